// Shows the uploads' progress, and asks what to do about a name that is taken.
import { fill, h } from "./dom.js";
import { about } from "./file-actions.js";
import { named, sizeText, visible } from "./file-names.js";
import { button, counted, toast } from "./ui.js";
import { cancel, clear, isOpen, resume, uploadEvents, uploads } from "./upload-queue.js";

const MAX_LINES = 8;
const REDRAW_MILLIS = 150;

/** Those that need an answer come first. */
const ORDER = ["exists", "failed", "running", "waiting", "cancelled", "done"];

const title = h("h2", { tabindex: -1 }, "Uploads");
const summary = h("span", { class: "muted", role: "status" });
const total = h("progress", { "aria-label": "All uploads" });
const list = h("ul");
const rest = h("p", "muted");
const replaceAll = button("Replace all", () => resume(inState("exists")));
const skipAll = button("Skip all", () => cancel(inState("exists")));
const retryAll = button("Try all again", () => resume(inState("failed")));
const cancelAll = button("Cancel all", () => cancel(uploads));
const dismiss = button("Dismiss", clear);

const uploadPanel = h(
  "section",
  { class: "card uploads", hidden: true },
  h(
    "header",
    "",
    h("div", "actions", title, summary),
    h("div", "actions", replaceAll, skipAll, retryAll, cancelAll, dismiss),
  ),
  h("div", "padded", total, list, rest),
);

/** There is one panel. It moves here once the page is shown, because an outdated page never is. */
export const placeForUploads = () => h("div", "place-for-uploads");

addEventListener("shown", () =>
  document.querySelector(".place-for-uploads")?.replaceWith(uploadPanel),
);

uploadEvents.addEventListener("idle", () => {
  const left = inState("exists").length + inState("failed").length;
  const outOfSight = !uploadPanel.isConnected || title.getBoundingClientRect().top < 0;
  if (left && outOfSight)
    toast(`${counted(left, "file")} not uploaded: see the top of the Files page.`, "bad");
});

/** A line is drawn anew only when its state changes, so that its buttons keep the focus.
 * @type {WeakMap<Upload, {state: string, element: HTMLElement}>} */
const lines = new WeakMap();

/** @param {string} state */
const inState = (state) => uploads.filter((upload) => upload.state === state);

/** @param {Upload} upload
 * @returns {[status: Child, buttons: HTMLElement[]]} */
function partsOf(upload) {
  const again = () => resume([upload]);
  const stop = () => cancel([upload]);
  switch (upload.state) {
    case "exists":
      return [
        h("small", "needs-answer", "A file with this name exists."),
        [button("Replace", again, "risky"), button("Skip", stop)],
      ];
    case "failed":
      return [h("small", "has-failed", visible(upload.failure)), [button("Try again", again)]];
    case "running":
      return [
        h("progress", { max: upload.file.size || 1, "aria-label": visible(upload.key) }),
        [button("Cancel", stop)],
      ];
    case "waiting":
      return [h("small", "muted", "Waiting"), [button("Cancel", stop)]];
    case "cancelled":
      return [h("small", "muted", "Not uploaded"), []];
    case "done":
      return [h("small", "muted", `Uploaded to ${upload.bucket}`), []];
  }
}

/** @param {Upload} upload */
function lineOf(upload) {
  let line = lines.get(upload);
  if (line?.state !== upload.state) {
    const [status, buttons] = partsOf(upload);
    const size = h("span", "muted", " · " + sizeText(upload.file.size));
    const element = h(
      "li",
      "",
      h("div", "", named(upload.key), size, status),
      h(
        "div",
        "row-actions",
        buttons.map((each) => about(each, visible(upload.key))),
      ),
    );
    lines.set(upload, (line = { state: upload.state, element }));
  }
  line.element.querySelector("progress")?.setAttribute("value", String(upload.sent));
  return line.element;
}

function draw() {
  const focused = uploadPanel.contains(document.activeElement) && document.activeElement;
  const [taken, failed, done] = ["exists", "failed", "done"].map((state) => inState(state).length);
  const open = uploads.some(isOpen);
  const words = [
    `${done.toLocaleString("en")} of ${counted(uploads.length, "file")} uploaded`,
    taken && `${taken} waiting for your answer`,
    failed && `${failed} failed`,
  ]
    .filter(Boolean)
    .join(", ");
  if (summary.textContent !== words) summary.textContent = words;
  const moving = uploads.filter((upload) => isOpen(upload) || upload.state === "done");
  total.max = moving.reduce((sum, { file }) => sum + file.size, 0) || 1;
  total.value = moving.reduce((sum, { sent }) => sum + sent, 0);
  total.hidden = !open || moving.length < 2;
  replaceAll.hidden = skipAll.hidden = taken < 2;
  retryAll.hidden = failed < 2;
  cancelAll.hidden = !open;
  dismiss.hidden = open;
  uploadPanel.hidden = !uploads.length;
  const shown = ORDER.flatMap(inState).slice(0, MAX_LINES).map(lineOf);
  if (shown.length !== list.children.length || shown.some((line, i) => line !== list.children[i]))
    fill(list, shown);
  const unshown = uploads.length - shown.length;
  fill(rest, unshown > 0 && `And ${unshown.toLocaleString("en")} more.`).hidden = !unshown;
  if (focused instanceof HTMLElement) {
    const fallback = uploadPanel.hidden ? document.querySelector("h1") : title;
    (focused.offsetParent ? focused : fallback)?.focus({ preventScroll: true });
  }
}

let due = false;
uploadEvents.addEventListener("change", () => {
  if (due) return;
  due = true;
  // An emptied panel goes at once: the next page may be another account's.
  if (!uploads.length) uploadPanel.hidden = true;
  setTimeout(() => {
    due = false;
    draw();
  }, REDRAW_MILLIS);
});
