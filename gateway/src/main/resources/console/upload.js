// Sends one file to the S3 port: whole if it is small, and else in parts.
import { inParallel, presign, retried, s3, send, textIn } from "./s3.js";

const PART_BYTES = 16 * 1024 * 1024;
const MAX_PARTS = 10000;

/** For all files together. Browsers open 6 connections to a host, and listings need one too. */
export const BODIES_AT_ONCE = 4;

let sending = 0;
/** @type {((value?: unknown) => void)[]} */
const waiting = [];

/** @template T
 * @param {() => Promise<T>} step */
async function inTurn(step) {
  if (sending < BODIES_AT_ONCE) sending++;
  else await new Promise((resolve) => waiting.push(resolve));
  try {
    return await step();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else sending--;
  }
}

/** Unless the upload is to replace a file, S3 answers 412 if one has its name. That also works for
 * someone who may not list, and when two people upload at once.
 * @param {Upload} upload @param {() => void} onProgress */
export function sendFile(upload, onProgress) {
  const { bucket, key, file } = upload;
  const { signal } = upload.stop;
  /** @type {Fields} */
  const condition = upload.replace ? {} : { "If-None-Match": "*" };
  const headers = { ...condition, "Content-Type": file.type || "application/octet-stream" };
  /** @param {number} bytes */
  const count = (bytes) => {
    upload.sent = bytes;
    onProgress();
  };
  if (file.size > PART_BYTES) return sendParts(upload, headers, condition, count);
  const options = { body: file, headers, signal, onProgress: count };
  return retried(() => inTurn(() => s3({ method: "PUT", bucket, key }, options)), signal);
}

/** @param {Upload} upload @param {Fields} headers @param {Fields} condition
 * @param {(bytes: number) => void} count */
async function sendParts(upload, headers, condition, count) {
  const { bucket, key, file, stop } = upload;
  const { signal } = stop;
  // This request is never cancelled: without its response, nobody could abort the upload.
  const begun = await retried(
    () => s3({ method: "POST", bucket, key, query: { uploads: "" } }, { headers }),
    signal,
  );
  const uploadId = textIn(begun.responseXML?.documentElement, "UploadId");
  if (!uploadId) throw new Error("the store did not begin the upload");
  const abort = { method: "DELETE", bucket, key, query: { uploadId } };
  const size = Math.max(PART_BYTES, Math.ceil(file.size / MAX_PARTS));
  const parts = Array.from({ length: Math.ceil(file.size / size) }, (_, i) => ({
    number: String(i + 1),
    body: file.slice(i * size, (i + 1) * size),
    sent: 0,
    etag: "",
  }));

  /** @param {typeof parts[0]} part */
  async function sendPart(part) {
    const query = { uploadId, partNumber: part.number };
    // A fresh request to abort stays at hand, for when the page is closed or signed out.
    const [url, abortUrl] = await presign([{ method: "PUT", bucket, key, query }, abort]);
    upload.abortUrl = abortUrl;
    /** @param {number} bytes */
    const onProgress = (bytes) => {
      count(upload.sent + bytes - part.sent);
      part.sent = bytes;
    };
    const call = await send("PUT", url, { body: part.body, signal, onProgress });
    part.etag = call.getResponseHeader("etag") ?? "";
  }

  try {
    await inParallel(parts, BODIES_AT_ONCE, (part) =>
      retried(() => inTurn(() => sendPart(part)), signal),
    );
    const options = {
      body: completion(parts),
      headers: { ...condition, "Content-Type": "application/xml" },
    };
    // Nor is this one cancelled, because the store may already have completed the file.
    await retried(() => s3({ method: "POST", bucket, key, query: { uploadId } }, options), signal);
  } catch (failure) {
    const { abortUrl } = upload;
    await s3(abort)
      .catch(() => (abortUrl ? send("DELETE", abortUrl) : null))
      .catch(() => "The first failure is the one to show.");
    throw failure;
  } finally {
    upload.abortUrl = undefined;
  }
}

/** @param {{number: string, etag: string}[]} parts */
function completion(parts) {
  const lines = parts.map(({ number, etag }) => {
    const escaped = etag.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
    return `<Part><PartNumber>${number}</PartNumber><ETag>${escaped}</ETag></Part>`;
  });
  return `<CompleteMultipartUpload>${lines.join("")}</CompleteMultipartUpload>`;
}
