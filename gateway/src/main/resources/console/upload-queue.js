// The uploads of this tab. They go on while the viewer opens other pages of the console.
import { signInToken } from "./api.js";
import { S3Problem } from "./s3.js";
import { wordsOf } from "./ui.js";
import { BODIES_AT_ONCE, sendFile } from "./upload.js";

export const MAX_UPLOADS = 10000;

/** @type {Upload[]} */
export let uploads = [];

/** Sends "change" often, and "idle" when the last running upload has ended. */
export const uploadEvents = new EventTarget();

let running = 0;
/** @type {string | null} */
let owner = null;

const changed = () => uploadEvents.dispatchEvent(new Event("change"));

export const isUploading = () => running > 0;

/** @param {Upload} upload */
export const isOpen = ({ state }) => state === "waiting" || state === "running";

/** @param {Folder} folder @param {ChosenFile[]} chosen */
export function enqueue({ bucket, prefix }, chosen) {
  if (!isUploading())
    uploads = uploads.filter(({ state }) => !["done", "cancelled"].includes(state));
  if (uploads.length + chosen.length > MAX_UPLOADS) throw tooMany();
  owner = signInToken();
  for (const { path, file } of chosen)
    uploads.push({
      bucket,
      key: prefix + path,
      file,
      state: "waiting",
      sent: 0,
      replace: false,
      failure: "",
      stop: new AbortController(),
    });
  startMore();
}

export const tooMany = () =>
  new Error(`the console takes at most ${MAX_UPLOADS.toLocaleString("en")} files at a time`);

/** Tries again those that failed, and lets those whose name is taken replace the file.
 * @param {Upload[]} some */
export function resume(some) {
  for (const upload of some.filter(({ state }) => state === "exists" || state === "failed")) {
    upload.replace ||= upload.state === "exists";
    upload.state = "waiting";
    upload.stop = new AbortController();
  }
  startMore();
}

/** @param {Upload[]} some */
export function cancel(some) {
  for (const upload of some)
    if (upload.state === "running") upload.stop.abort();
    else if (upload.state !== "done") upload.state = "cancelled";
  changed();
}

/** Cancels what is left, and forgets everything. */
export function clear() {
  cancel(uploads);
  uploads = [];
  changed();
}

function startMore() {
  for (const upload of uploads) {
    if (running === BODIES_AT_ONCE) break;
    if (upload.state === "waiting") run(upload);
  }
  changed();
}

/** @param {Upload} upload */
async function run(upload) {
  running++;
  upload.state = "running";
  try {
    await sendFile(upload, changed);
    upload.state = "done";
    upload.sent = upload.file.size;
  } catch (failure) {
    const taken = failure instanceof S3Problem && failure.status === 412;
    upload.state = upload.stop.signal.aborted ? "cancelled" : taken ? "exists" : "failed";
    upload.failure = wordsOf(failure);
    upload.sent = 0;
  }
  running--;
  startMore();
  if (!isUploading()) uploadEvents.dispatchEvent(new Event("idle"));
}

// One sign-in's uploads must neither show nor go on under the next.
for (const type of ["session", "storage", "refresh", "hashchange"])
  addEventListener(type, () => uploads.length && owner !== signInToken() && clear());
addEventListener("beforeunload", (event) => isUploading() && event.preventDefault());
addEventListener("pagehide", () => {
  for (const { abortUrl } of uploads)
    if (abortUrl)
      fetch(abortUrl, { method: "DELETE", keepalive: true }).catch(() => "The page is gone.");
});
