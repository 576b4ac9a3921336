// The files of a bucket, one folder at a time.
import { fill, h, latest, refresh } from "../dom.js";
import { folderOf, named } from "../file-names.js";
import { rightsIn, versioningOf } from "../file-rights.js";
import { addressIn, fileTable } from "../file-table.js";
import { field, form, input, modal } from "../forms.js";
import { listBuckets } from "../s3-listings.js";
import { S3Problem } from "../s3.js";
import { table } from "../tables.js";
import { address, button, empty, heading, notice, tabs, wordsOf } from "../ui.js";
import { uploadButtons } from "../upload-choice.js";
import { placeForUploads } from "../upload-panel.js";
import { uploadEvents } from "../upload-queue.js";

/** Lists the folder on the page again.
 * @type {WeakMap<Element, () => void>} */
const reloads = new WeakMap();

uploadEvents.addEventListener("idle", () => {
  for (const card of document.querySelectorAll(".files")) reloads.get(card)?.();
});

/** What follows the last slash of the address's prefix is the search text.
 * @type {PageMaker} */
export async function filesPage({ name: bucket, query }) {
  if (!bucket) return bucketChoice();
  const asked = query.get("prefix") ?? "";
  const prefix = folderOf(asked);
  const [rights, versioning] = await Promise.all([
    rightsIn(bucket, prefix),
    versioningOf(bucket, prefix),
  ]);
  /** @type {Folder} */
  const folder = {
    bucket,
    prefix,
    versioning,
    deleted: versioning !== null && query.has("deleted"),
  };
  const card = await folderCard(folder, asked.slice(prefix.length), rights);
  return [
    heading(
      bucket,
      "",
      rights.upload &&
        !folder.deleted && [button("New folder", () => newFolder(folder)), uploadButtons(folder)],
    ),
    trail(folder),
    placeForUploads(),
    versioning &&
      tabs(
        [
          ["Current files", addressIn({ ...folder, deleted: false }, prefix)],
          ["Deleted files", addressIn({ ...folder, deleted: true }, prefix)],
        ],
        folder.deleted ? "Deleted files" : "Current files",
      ),
    card,
  ];
}

/** @param {Folder} folder @param {string} typed @param {FolderRights} rights */
async function folderCard(folder, typed, rights) {
  const label = rights.list ? "Search by the start of a name" : "Name of a file or folder";
  /** @type {HTMLInputElement} */
  const search = input("search", {
    type: "search",
    required: false,
    dir: "auto",
    maxlength: 1024,
    value: typed,
    placeholder: label,
    "aria-label": label,
    oninput: () => {
      history.replaceState(null, "", addressIn(folder, folder.prefix + search.value));
      reload(250);
    },
    onkeydown: (event) => {
      if (event instanceof KeyboardEvent && event.key === "Enter" && search.value.endsWith("/"))
        refresh();
    },
  });
  const place = h("div");
  const load = async () => {
    const text = search.value;
    return fileTable(
      folder,
      text,
      text ? await rightsIn(folder.bucket, folder.prefix + text) : rights,
    );
  };
  /** @param {unknown} failure */
  const failed = (failure) => h("div", "padded", notice("bad", wordsOf(failure)));
  const reload = latest(
    load,
    (content) => fill(place, content),
    (failure) => fill(place, failed(failure)),
  );
  fill(place, await load().catch(failed));
  const card = h("section", "card files", h("div", "toolbar", search), place);
  reloads.set(card, () => reload(0));
  return card;
}

/** @param {Folder} folder */
function trail(folder) {
  const names = folder.prefix.split("/").slice(0, -1);
  /** @param {string} name @param {number} depth */
  const step = (name, depth) => {
    const prefix = names
      .slice(0, depth)
      .map((each) => each + "/")
      .join("");
    const current = depth === names.length && "location";
    return h(
      "li",
      "",
      h(
        "a",
        { href: addressIn(folder, prefix), "aria-current": current },
        named(name || "(no name)"),
      ),
    );
  };
  return h(
    "nav",
    { class: "trail", "aria-label": "Folders" },
    h(
      "ol",
      "",
      h("li", "", h("a", { href: address("files") }, "All buckets")),
      [folder.bucket, ...names].map(step),
    ),
  );
}

/** Asks for a name, and goes to the address that it gives.
 * @param {string} title @param {string} help @param {(name: string) => string} addressOf */
const goTo = (title, help, addressOf) =>
  modal(title, (close) =>
    form(
      field("Name", input("name", { dir: "auto" }), help),
      [button("Cancel", close), h("button", "primary", "Open")],
      async ({ name }) => {
        location.hash = addressOf(name);
        close();
      },
    ),
  );

/** @param {Folder} folder */
const newFolder = (folder) =>
  goTo("New folder", "The folder is kept once you upload a file into it.", (name) => {
    const parts = name.split("/").filter(Boolean);
    if (!parts.length || parts.some((part) => part === "." || part === ".."))
      throw new Error("a folder needs a name other than one or two dots");
    return addressIn(folder, folder.prefix + parts.join("/") + "/");
  });

async function bucketChoice() {
  const names = await listBuckets().catch((failure) => {
    // A boundary can allow a bucket's files, but not the list of buckets.
    if (failure instanceof S3Problem && failure.code === "AccessDenied") return null;
    throw failure;
  });
  return [
    heading(
      "Files",
      "Choose a bucket.",
      !names &&
        button(
          "Open a bucket",
          () => goTo("Open a bucket", "", (name) => address("files", name)),
          "primary",
        ),
    ),
    placeForUploads(),
    h(
      "section",
      "card",
      table(
        names ?? [],
        [
          [
            "Bucket",
            (name) => h("a", { class: "entry folder", href: address("files", name) }, name),
          ],
        ],
        names
          ? empty("No buckets", "No permit or rule gives you a bucket. Ask an admin for access.")
          : empty("You may not list buckets", "Open one by its name."),
      ),
    ),
  ];
}
