// Requests to the S3 port. The gateway presigns them, so the page holds no secret.
import { Problem, post } from "./api.js";

const TRIES = 4;
const SILENCE_MILLIS = 120000;

export class S3Problem extends Problem {
  /** @param {number} status @param {string} code @param {string} detail */
  constructor(status, code, detail) {
    super(status, detail);
    this.code = code;
  }
}

/** At most 100 requests. Each must begin within 5 minutes.
 * @param {S3Request[]} requests
 * @returns {Promise<string[]>} */
export const presign = async (requests) => (await post("files/presign", { requests })).urls;

/** @param {S3Request} request @param {SendOptions} [options] */
export const s3 = async (request, options) =>
  send(request.method, (await presign([request]))[0], options);

/** The text of an element's first child with that name.
 * @param {Element | null | undefined} parent @param {string} name */
export const textIn = (parent, name) =>
  [...(parent?.children ?? [])].find((child) => child.localName === name)?.textContent ?? undefined;

/** Unlike fetch, XMLHttpRequest reports an upload's progress, and parses XML under Trusted Types.
 * @param {string} method @param {string} url @param {SendOptions} [options]
 * @returns {Promise<XMLHttpRequest>} */
export function send(method, url, { body, headers = {}, signal, onProgress, maxText } = {}) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const call = new XMLHttpRequest();
    let silence = 0;
    /** @param {unknown} failure */
    const giveUp = (failure) => {
      reject(failure);
      call.abort();
    };
    const cancel = () => giveUp(signal?.reason);
    call.open(method, url);
    call.overrideMimeType(maxText ? "text/plain; charset=utf-8" : "application/xml");
    for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
    if (onProgress) {
      const heard = () => {
        clearTimeout(silence);
        silence = setTimeout(() => giveUp(unreachable(url)), SILENCE_MILLIS);
      };
      heard();
      call.upload.onprogress = ({ loaded }) => {
        heard();
        onProgress(loaded);
      };
    }
    call.onprogress = ({ loaded }) =>
      maxText && loaded > 4 * maxText && giveUp(new Error("the file is too large to show here"));
    call.onerror = () => reject(unreachable(url));
    call.onload = () => {
      const failure = failureOf(call, method);
      return failure ? reject(failure) : resolve(call);
    };
    call.onloadend = () => {
      clearTimeout(silence);
      signal?.removeEventListener("abort", cancel);
    };
    signal?.addEventListener("abort", cancel);
    call.send(body);
  });
}

/** A browser does not tell a page why a request got no response.
 * @param {string} url */
function unreachable(url) {
  const { origin } = new URL(url);
  return new S3Problem(
    0,
    "Unreachable",
    `your browser cannot reach the S3 port at ${origin}. If that is the wrong address, the ` +
      `operator must set --public-url. If it uses HTTPS, your browser must trust its ` +
      `certificate: open ${origin} once to check`,
  );
}

/** A copy or a completion can fail after its status of 200. A HEAD has its cause in headers.
 * @param {XMLHttpRequest} call @param {string} method */
function failureOf(call, method) {
  const { status } = call;
  const reads = method === "GET" || method === "HEAD";
  if (status < 300 && (reads || !/<Error[\s>]/.test(call.responseText))) return null;
  const root = call.responseXML?.documentElement;
  const code = textIn(root, "Code") ?? call.getResponseHeader("x-amz-error-code") ?? "";
  const detail =
    code === "NoSuchKey" || (status === 404 && !code)
      ? "there is no such file"
      : (textIn(root, "Message") ?? call.getResponseHeader("x-amz-error-message"));
  return new S3Problem(status < 300 ? 500 : status, code, detail || `S3 answered ${status}`);
}

/** Runs a step again after a failure that may pass, with a growing pause.
 * @template T
 * @param {() => Promise<T>} step @param {AbortSignal} [signal] */
export async function retried(step, signal) {
  for (let tries = 1; ; tries++) {
    signal?.throwIfAborted();
    try {
      return await step();
    } catch (failure) {
      if (tries === TRIES || !mayPass(failure)) throw failure;
      signal?.throwIfAborted();
      await new Promise((resolve) => {
        setTimeout(resolve, 500 * 2 ** tries);
        signal?.addEventListener("abort", resolve, { once: true });
      });
    }
  }
}

/** @param {unknown} failure */
const mayPass = (failure) =>
  failure instanceof Problem &&
  ([0, 408, 429, 500, 502, 503, 504].includes(failure.status) ||
    (failure instanceof S3Problem && failure.code === "RequestTimeout"));

/** Runs the step for each item, a few at a time. After a failure it starts no more, and throws
 * once those that are running have ended.
 * @template T
 * @param {T[]} items @param {number} atOnce @param {(item: T) => Promise<unknown>} step */
export async function inParallel(items, atOnce, step) {
  /** @type {unknown[]} */
  const failures = [];
  let next = 0;
  const work = async () => {
    while (next < items.length && !failures.length)
      await step(items[next++]).catch((failure) => failures.push(failure));
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  if (failures.length) throw failures[0];
}
