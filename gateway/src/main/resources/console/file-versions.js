// A file's versions. Restoring copies one on top of the others.
import { fill, h, refresh } from "./dom.js";
import { about, download } from "./file-actions.js";
import { isolated, lastPart, sizeText } from "./file-names.js";
import { modal } from "./forms.js";
import { listVersions } from "./s3-listings.js";
import { s3 } from "./s3.js";
import { growing } from "./tables.js";
import { badge, button, empty, notice, toast, wordsOf } from "./ui.js";

/** The listing also has the longer keys that start with this one. They come after it.
 * @param {string} bucket @param {string} key @param {string} [token]
 * @returns {Promise<Page<Entry>>} */
async function versionsOf(bucket, key, token) {
  const page = await listVersions(bucket, key, token);
  const items = page.items.filter((item) => item.key === key);
  // Some stores list the delete markers apart from the versions.
  items.sort((one, other) => Date.parse(other.modified ?? "") - Date.parse(one.modified ?? ""));
  return { items, next_page_token: items.length < page.items.length ? null : page.next_page_token };
}

/** @param {string} bucket @param {Entry} entry */
function restore(bucket, { key, version = "" }) {
  const path = [bucket, ...key.split("/")].map(encodeURIComponent).join("/");
  const source = `/${path}?versionId=${encodeURIComponent(version)}`;
  return s3({ method: "PUT", bucket, key, query: { "x-amz-copy-source": source } });
}

/** @param {Folder} folder @param {FileRow} row */
export async function showVersions({ bucket, versioning }, { key, may }) {
  const first = await versionsOf(bucket, key);
  const failure = h("div");
  /** @param {Entry} entry */
  const timeOf = ({ modified = "" }) => new Date(modified).toLocaleString();
  /** A toast would be behind the dialog.
   * @param {string} label @param {Entry} entry @param {() => Promise<unknown>} step */
  const act = (label, entry, step) =>
    about(
      button(label, async () => {
        if (dialog.ariaBusy) return;
        dialog.ariaBusy = "true";
        fill(failure);
        await step().catch((problem) => fill(failure, notice("bad", wordsOf(problem))));
        dialog.ariaBusy = null;
      }),
      "the version of " + timeOf(entry),
    );
  /** @type {Column<Entry>[]} */
  const columns = [
    [
      "Saved",
      (entry) => [
        h("time", { datetime: entry.modified }, timeOf(entry)),
        " ",
        entry.deleted ? badge("Deleted", "warn") : entry.latest && badge("Current", "good"),
      ],
    ],
    ["Size", ({ size }) => size !== undefined && sizeText(size)],
    [
      "",
      (entry) =>
        !entry.deleted && [
          may.download_version && act("Download", entry, () => download(bucket, entry)),
          may.restore &&
            !entry.latest &&
            act("Restore", entry, async () => {
              await restore(bucket, entry);
              dialog.close();
              toast(`Restored ${isolated(lastPart(key))}.`);
              refresh();
            }),
        ],
    ],
  ];
  /** @type {HTMLDialogElement} */
  const dialog = modal(`Versions of ${isolated(lastPart(key))}`, (close) => [
    may.restore &&
      h(
        "p",
        "muted",
        "Restoring saves a copy as the newest version. ",
        versioning === "Enabled"
          ? "The others stay."
          : "Versioning is suspended, so it replaces what was saved while it was not enabled.",
      ),
    first.items.length
      ? h(
          "div",
          "card files",
          growing(columns, first, (token) => versionsOf(bucket, key, token)),
        )
      : empty("No versions", "The store has none of this file."),
    failure,
    h("footer", "actions", button("Close", close)),
  ]);
}
