// Shows names and sizes. Anyone who may upload chooses a name, so none is trusted.
import { h } from "./dom.js";

/** Controls, line breaks, direction marks and invisible spaces. The two joiners stay, because
 * Persian, Indic scripts and emoji are spelled with them. */
const UNSEEN = /(?![\u200c\u200d])[\p{Cc}\p{Zl}\p{Zp}\p{Cf}]/gu;

/** The text with each such character spelled out, so that none can disguise a name.
 * @param {string} text */
export const visible = (text) =>
  text.replace(UNSEEN, (unseen) => {
    const point = unseen.codePointAt(0) ?? 0;
    return `[U+${point.toString(16).toUpperCase().padStart(4, "0")}]`;
  });

/** A name as an element, whose direction does not affect its neighbours.
 * @param {string} text */
export const named = (text) => h("bdi", "file-name", visible(text));

/** The same for a place that takes only text, such as a dialog's title.
 * @param {string} text */
export const isolated = (text) => `\u2068${visible(text)}\u2069`;

/** @param {string} key */
export const isFolder = (key) => key.endsWith("/");

/** All up to the last slash, with it.
 * @param {string} key */
export const folderOf = (key) => key.slice(0, key.lastIndexOf("/") + 1);

/** @param {string} key */
export const lastPart = (key) => key.slice(key.lastIndexOf("/") + 1);

/** The Content-Disposition that makes a browser save the file instead of showing it.
 * @param {string} key */
export const attachment = (key) =>
  "attachment; filename*=UTF-8''" +
  encodeURIComponent(lastPart(key).replace(UNSEEN, "_")).replace(
    /['()*]/g,
    (mark) => "%" + mark.charCodeAt(0).toString(16),
  );

/** @param {number} bytes */
export function sizeText(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
