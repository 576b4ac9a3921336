// A folder's table. Each page of it is one listing, and one question about its keys.
import { h } from "./dom.js";
import { about, deleteFileButton, deleteFolder, download, share } from "./file-actions.js";
import { isFolder, isolated, named, sizeText, visible } from "./file-names.js";
import { preview } from "./file-preview.js";
import { withRights } from "./file-rights.js";
import { showVersions } from "./file-versions.js";
import { listFiles, listVersions } from "./s3-listings.js";
import { growing } from "./tables.js";
import { address, button, empty, when } from "./ui.js";

/** @param {Folder} folder @param {string} prefix */
export const addressIn = ({ bucket, deleted }, prefix) =>
  address("files", bucket, { prefix, deleted: deleted ? "1" : "" });

/** @param {Folder} folder @param {FileRow} row */
function nameCell(folder, { key, may, deleted }) {
  const name = named(key.slice(folder.prefix.length));
  if (isFolder(key)) return h("a", { class: "entry folder", href: addressIn(folder, key) }, name);
  return may.download && !deleted
    ? h(
        "button",
        { type: "button", class: "entry", onclick: () => preview(folder.bucket, key) },
        name,
      )
    : h("span", "entry", name);
}

/** @param {Folder} folder @param {FileRow} row */
function actionsCell(folder, row) {
  const { bucket } = folder;
  const { key, may } = row;
  const present = !folder.deleted;
  const controls = isFolder(key)
    ? [present && may.delete && button("Delete", () => deleteFolder(folder, key), "risky")]
    : [
        present && may.download && button("Download", () => download(bucket, { key })),
        present && may.download && button("Link", () => share(bucket, key)),
        folder.versioning !== null &&
          may.list_versions &&
          button("Versions", () => showVersions(folder, row)),
        present && may.delete && deleteFileButton(folder, key),
      ];
  return controls.map(
    (control) => control && about(control, visible(key.slice(folder.prefix.length))),
  );
}

/** @param {Folder} folder
 * @returns {Column<FileRow>[]} */
const columnsOf = (folder) => [
  ["Name", (row) => nameCell(folder, row)],
  ["Size", ({ key, size }) => size !== undefined && !isFolder(key) && sizeText(size)],
  [folder.deleted ? "Deleted" : "Modified", ({ modified }) => modified && when(modified)],
  ["", (row) => actionsCell(folder, row)],
];

/** What starts with the search text, in a folder that the viewer may list or not.
 * @param {Folder} folder @param {string} search @param {FolderRights} rights */
export async function fileTable(folder, search, rights) {
  const { bucket, deleted } = folder;
  const prefix = folder.prefix + search;
  const places = new Set(deleted ? [] : rights.places);

  /** @param {string} [token]
   * @returns {Promise<Page<Entry>>} */
  async function listed(token) {
    if (!rights.list) return { items: search ? [{ key: prefix }] : [], next_page_token: null };
    if (!deleted) return listFiles(bucket, prefix, token);
    const page = await listVersions(bucket, prefix, token);
    const items = page.items.filter((item) => !item.modified || (item.deleted && item.latest));
    return { ...page, items };
  }

  /** The places that the viewer's rules name are on the first page, and on no later one.
   * @param {string} [token]
   * @returns {Promise<Page<FileRow>>} */
  async function pageOf(token) {
    const page = await listed(token);
    const keys = new Set(page.items.map((item) => item.key));
    const entries = token
      ? page.items.filter(({ key }) => !(isFolder(key) && places.has(key)))
      : [
          ...[...places]
            .filter((key) => !keys.has(key) && (isFolder(key) || !rights.list))
            .map((key) => ({ key })),
          ...page.items,
        ];
    const rows = (await withRights(folder, entries)).filter(
      ({ key, may }) => key !== folder.prefix && (rights.list || isFolder(key) || may.download),
    );
    const folders = rows.filter(({ key }) => isFolder(key));
    folders.sort((one, other) => (one.key < other.key ? -1 : 1));
    return { ...page, items: [...folders, ...rows.filter(({ key }) => !isFolder(key))] };
  }

  const first = await pageOf();
  return first.items.length || first.next_page_token
    ? growing(columnsOf(folder), first, pageOf)
    : nothing(folder, search, rights);
}

/** @param {Folder} folder @param {string} search @param {FolderRights} rights */
function nothing({ deleted }, search, { list, upload, download }) {
  const drop = upload ? "Drop files here to upload them. " : "";
  if (search)
    return list
      ? empty("Nothing matches", `No name here starts with “${isolated(search)}”.`)
      : empty(
          "Nothing to open",
          "You may not download a file of that name. End a folder's name with a slash.",
        );
  if (list)
    return deleted
      ? empty("No deleted files", "Nothing in this folder is deleted.")
      : empty("This folder is empty", drop);
  if (upload || download)
    return empty(
      "You may not list this folder",
      drop + (download ? "To download a file, type its whole name above." : ""),
    );
  return empty(
    "You have no access here",
    "If you were given a folder, type its path above, with a slash at the end. Otherwise check the bucket's name, or ask an admin for access.",
  );
}
