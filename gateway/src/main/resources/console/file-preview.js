// Shows a file without running it. An image is loaded from the S3 port, and text is set as text.
import { fill, h } from "./dom.js";
import { download } from "./file-actions.js";
import { attachment, isolated, lastPart, sizeText, visible } from "./file-names.js";
import { modal } from "./forms.js";
import { presign, s3 } from "./s3.js";
import { button, empty, notice, wordsOf } from "./ui.js";

const MAX_TEXT_BYTES = 256 * 1024;
const MAX_IMAGE_BYTES = 32 * 1024 * 1024;

/** By a name's ending, because many clients upload every file with one type. */
const IMAGES = new Map([
  ["avif", "image/avif"],
  ["bmp", "image/bmp"],
  ["gif", "image/gif"],
  ["ico", "image/x-icon"],
  ["jpeg", "image/jpeg"],
  ["jpg", "image/jpeg"],
  ["png", "image/png"],
  ["svg", "image/svg+xml"],
  ["webp", "image/webp"],
]);

/** @param {string} bucket @param {string} key */
export function preview(bucket, key) {
  const place = h("div", { class: "preview", "aria-busy": "true" }, h("p", "muted", "Loading…"));
  modal(isolated(lastPart(key)), (close) => [
    place,
    h(
      "footer",
      "actions",
      button("Close", close),
      button(
        "Download",
        () =>
          download(bucket, { key }).catch((failure) =>
            fill(place, notice("bad", wordsOf(failure))),
          ),
        "primary",
      ),
    ),
  ]).classList.add("wide");
  contentOf(bucket, key)
    .catch((failure) => notice("bad", wordsOf(failure)))
    .then((content) => (fill(place, content).ariaBusy = null));
}

/** @param {string} bucket @param {string} key
 * @returns {Promise<Child>} */
async function contentOf(bucket, key) {
  const head = await s3({ method: "HEAD", bucket, key });
  const length = head.getResponseHeader("content-length");
  if (length === null) return noPreview("The store does not give this file's size.");
  const size = Number(length);
  const stated = head.getResponseHeader("content-type") ?? "";
  const image =
    [...IMAGES.values()].find((type) => type === stated) ??
    IMAGES.get(key.slice(key.lastIndexOf(".") + 1).toLowerCase());
  if (size === 0) return empty("This file is empty", "");
  return [
    h("p", "muted", sizeText(size), stated && " · " + visible(stated)),
    await (image ? imageOf(bucket, key, image, size) : textOf(bucket, key, size)),
  ];
}

/** @param {string} cause */
const noPreview = (cause) => empty("No preview", `${cause} Download it to open it.`);

/** A browser runs no script of an SVG file that is an img element.
 * @param {string} bucket @param {string} key @param {string} type @param {number} size */
async function imageOf(bucket, key, type, size) {
  if (size > MAX_IMAGE_BYTES) return noPreview(`This image is over ${sizeText(MAX_IMAGE_BYTES)}.`);
  const query = { "response-content-type": type, "response-content-disposition": attachment(key) };
  const [src] = await presign([{ method: "GET", bucket, key, query }]);
  /** @type {HTMLImageElement} */
  const image = h("img", {
    crossorigin: "anonymous",
    src,
    alt: visible(lastPart(key)),
    onerror: () => image.replaceWith(noPreview("Your browser cannot show this image.")),
  });
  return image;
}

/** @param {string} bucket @param {string} key @param {number} size */
async function textOf(bucket, key, size) {
  const { responseText: text } = await s3(
    { method: "GET", bucket, key },
    {
      headers: { Range: `bytes=0-${Math.min(size, MAX_TEXT_BYTES) - 1}` },
      maxText: MAX_TEXT_BYTES,
    },
  );
  const undecoded = text.split("\ufffd").length - 1;
  if (text.includes("\0") || undecoded > 1 + text.length / 20)
    return noPreview("This file is neither text nor an image.");
  return [
    h("pre", { tabindex: 0, dir: "auto" }, text.slice(0, MAX_TEXT_BYTES)),
    size > MAX_TEXT_BYTES && h("p", "muted", `This is the first ${sizeText(MAX_TEXT_BYTES)}.`),
  ];
}
