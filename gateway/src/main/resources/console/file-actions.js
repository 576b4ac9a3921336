// Downloading, sharing and deleting.
import { post } from "./api.js";
import { fill, h, refresh } from "./dom.js";
import { attachment, isolated, lastPart, named } from "./file-names.js";
import { dangerous, field, form, modal, options } from "./forms.js";
import { listFiles } from "./s3-listings.js";
import { inParallel, presign, retried, s3, send } from "./s3.js";
import { button, copier, counted, notice, toast } from "./ui.js";
import { isUploading } from "./upload-queue.js";

const DELETES_AT_ONCE = 4;

/** Adds to a button's name which row it is for.
 * @param {HTMLElement} control @param {string} what */
export function about(control, what) {
  control.ariaLabel = `${control.textContent} ${what}`;
  return control;
}

/** The browser saves the file straight from the S3 port.
 * @param {string} bucket @param {Entry} entry */
export async function download(bucket, { key, version }) {
  const query = { versionId: version };
  const [check, url] = await presign([
    { method: "HEAD", bucket, key, query },
    {
      method: "GET",
      bucket,
      key,
      query: { ...query, "response-content-disposition": attachment(key) },
    },
  ]);
  // Without this check, S3's error document would replace the console.
  await send("HEAD", check);
  // A download in this tab counts as leaving the page, which could end the uploads.
  h("a", { href: url, rel: "noopener noreferrer", target: isUploading() && "_blank" }).click();
}

/** @param {string} bucket @param {string} key */
export function share(bucket, key) {
  const result = h("div", "shared-link");
  const lives = options(
    [
      ["900", "In 15 minutes"],
      ["3600", "In an hour"],
      ["86400", "In a day"],
      ["604800", "In 7 days"],
    ],
    "3600",
  );
  modal(`Link to ${isolated(lastPart(key))}`, (close) =>
    form(
      [
        h(
          "p",
          "",
          "Anyone who has the link can download this file in your name. ",
          "The link stops working early if you lose access to the file.",
        ),
        field("Expires", h("select", { name: "seconds", onchange: () => fill(result) }, lives)),
        result,
      ],
      [button("Close", close), h("button", "primary", "Make a link")],
      async ({ seconds }) => {
        /** @type {{url: string, expires_at: string, cut_short: boolean}} */
        const link = await post("files/link", { bucket, key, expires_in: seconds });
        const url = h("pre", { tabindex: 0 }, link.url);
        const copy = copier(url);
        const end = new Date(link.expires_at).toLocaleString();
        fill(
          result,
          url,
          link.cut_short
            ? notice("warn", `It works only until ${end}, when your access key expires.`)
            : h("p", "muted", `It works until ${end}.`),
          h("div", "actions", copy),
        );
        copy.focus();
      },
    ),
  );
}

/** @param {Folder} folder */
function afterDeletion({ versioning }) {
  if (versioning === "Enabled") return "You can find it under Deleted files afterwards.";
  return versioning
    ? "Versioning is suspended, so only what was saved while it was enabled can be restored."
    : "This cannot be undone.";
}

/** @param {Folder} folder @param {string} key */
export const deleteFileButton = (folder, key) =>
  dangerous("Delete", isolated(lastPart(key)), afterDeletion(folder), () =>
    s3({ method: "DELETE", bucket: folder.bucket, key }),
  );

/** Deletes a page of files at a time, until none is left or the dialog is closed.
 * @param {Folder} folder @param {string} prefix */
export function deleteFolder(folder, prefix) {
  const { bucket } = folder;
  const progress = h("p", { class: "muted", role: "status" });
  const stop = new AbortController();
  let count = 0;
  async function deleteAll() {
    /** @type {string | undefined} */
    let token;
    do {
      const page = await retried(() => listFiles(bucket, prefix, token, true), stop.signal);
      // A folder's own marker goes after its files.
      await inParallel(page.items.reverse(), DELETES_AT_ONCE, async ({ key }) => {
        await retried(() => s3({ method: "DELETE", bucket, key }), stop.signal);
        fill(progress, `Deleted ${counted(++count, "file")} so far.`);
      });
      token = page.next_page_token ?? undefined;
    } while (token);
  }
  const dialog = modal("Delete this folder?", (close) =>
    form(
      [
        h("p", "", "This deletes ", named(prefix), " with all that is in it. "),
        h("p", "", afterDeletion(folder)),
        progress,
      ],
      [button("Cancel", close), h("button", "danger", "Delete")],
      () => deleteAll().then(close),
    ),
  );
  dialog.addEventListener("close", () => {
    stop.abort();
    if (!count) return;
    toast(`Deleted ${counted(count, "file")}.`);
    refresh();
  });
}
