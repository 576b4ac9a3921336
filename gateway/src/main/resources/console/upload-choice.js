// The ways to choose what to upload: the buttons, and dropping files or folders on the page.
import { h } from "./dom.js";
import { button, toast, wordsOf } from "./ui.js";
import { MAX_UPLOADS, enqueue, tooMany } from "./upload-queue.js";

/** The folder that takes dropped files, as long as its buttons are on the page.
 * @type {WeakMap<Element, Folder>} */
const targets = new WeakMap();

/** @param {Folder} folder */
export function uploadButtons(folder) {
  /** @param {string} label @param {boolean} whole @param {string} look */
  function chooser(label, whole, look) {
    /** @type {HTMLInputElement} */
    const input = h("input", {
      type: "file",
      hidden: true,
      multiple: true,
      webkitdirectory: whole,
      onchange: () => {
        const files = [...(input.files ?? [])];
        input.value = "";
        take(
          folder,
          Promise.resolve(
            files.map((file) => ({ path: file.webkitRelativePath || file.name, file })),
          ),
        );
      },
    });
    return [input, button(label, () => input.click(), look)];
  }
  const controls = [
    ...chooser("Upload a folder", true, ""),
    ...chooser("Upload files", false, "primary"),
  ];
  targets.set(controls[0], folder);
  return controls;
}

/** @param {Folder} folder @param {Promise<ChosenFile[]>} chosen */
const take = (folder, chosen) =>
  chosen
    .then((files) =>
      files.length ? enqueue(folder, files) : toast("There is no file in that.", "warn"),
    )
    .catch((failure) => toast(wordsOf(failure), "bad"));

/** @param {FileSystemEntry[]} entries @param {string} parent @param {ChosenFile[]} found */
async function collect(entries, parent, found) {
  for (const entry of entries) {
    const path = parent + entry.name;
    if (entry.isDirectory) {
      const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
      for (;;) {
        /** @type {FileSystemEntry[]} */
        const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
        if (!batch.length) break;
        await collect(batch, path + "/", found);
      }
    } else {
      if (found.length === MAX_UPLOADS) throw tooMany();
      const source = /** @type {FileSystemFileEntry} */ (entry);
      /** @type {File} */
      const file = await new Promise((resolve, reject) => source.file(resolve, reject));
      found.push({ path, file });
    }
  }
  return found;
}

/** @param {DragEvent} event */
function folderFor(event) {
  const anchor = document.querySelector("input[webkitdirectory]");
  const wanted =
    event.dataTransfer?.types.includes("Files") && !document.querySelector("dialog[open]");
  return wanted && anchor ? targets.get(anchor) : undefined;
}

/** @param {boolean} on */
const highlight = (on) => document.body.classList.toggle("dropping", on);

addEventListener(
  "dragover",
  (event) => highlight(Boolean(folderFor(event))) && event.preventDefault(),
);
addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
addEventListener("drop", (event) => {
  highlight(false);
  const folder = folderFor(event);
  if (!folder) return;
  event.preventDefault();
  // The items can be read only during the event.
  const entries = [...(event.dataTransfer?.items ?? [])].flatMap(
    (item) => item.webkitGetAsEntry() ?? [],
  );
  take(folder, collect(entries, "", []));
});
