// Calls to the admin API. The session is a cookie together with a token that is kept here.

const TOKEN = "rolegate-token";

export class Problem extends Error {
  /** @param {number} status @param {string} detail @param {string} [pointer] */
  constructor(status, detail, pointer = "") {
    super(detail);
    this.status = status;
    this.pointer = pointer;
  }
}

/** @param {string} method @param {string} path @param {unknown} [body] */
export async function send(method, path, body) {
  const response = await fetch("/console" + path, {
    method,
    headers: {
      "X-Rolegate-Console": signInToken() ?? "none",
      "Content-Type": "application/json",
    },
    body: body === undefined ? undefined : JSON.stringify(body),
  }).catch(() => {
    throw new Problem(0, "the gateway cannot be reached: check your connection");
  });
  const json = await response.json().catch(() => ({}));
  if (response.ok) return json;
  if (response.status === 401 && path !== "/session") forget();
  throw new Problem(
    response.status,
    json.detail ?? `the gateway answered ${response.status}`,
    json.pointer,
  );
}

function forget() {
  localStorage.removeItem(TOKEN);
  dispatchEvent(new Event("session"));
}

/** The half of the sign-in that the page keeps. Null if nobody is signed in. */
export const signInToken = () => localStorage.getItem(TOKEN);

export const isSignedIn = () => signInToken() !== null;

/** @param {Fields} proof a link's token, a key and its secret, or a provider's answer */
export async function signIn(proof) {
  const { token } = await send("POST", "/session", proof);
  if (isSignedIn()) await send("DELETE", "/session").catch(() => "It had ended already.");
  localStorage.setItem(TOKEN, token);
}

export async function signOut() {
  await send("DELETE", "/session").catch((problem) => {
    if (problem.status !== 401) throw problem;
  });
  forget();
}

/** Leaves out what is empty.
 * @param {Query} query */
export function queryText(query) {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value ? [`${name}=${encodeURIComponent(value)}`] : [],
  );
  return pairs.length ? "?" + pairs.join("&") : "";
}

/** @param {string} collection @param {string} name @param {string} [rest] */
export const at = (collection, name, rest = "") =>
  `${collection}/${encodeURIComponent(name)}${rest}`;

/** @template T
 * @param {string} path
 * @param {Query} [query]
 * @returns {Promise<T>} */
export const get = (path, query = {}) => send("GET", "/v1/" + path + queryText(query));

/** @template T
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<T>} */
export const post = (path, body) => send("POST", "/v1/" + path, body);

/** @param {string} path @param {object} body */
export const put = (path, body) => send("PUT", "/v1/" + path, body);

/** @param {string} path */
export const remove = (path) => send("DELETE", "/v1/" + path);

/** The items of every page.
 * @template T
 * @param {string} path
 * @param {Query} [query]
 * @returns {Promise<T[]>} */
export async function all(path, query = {}) {
  const items = [];
  /** @type {Page<T>} */
  let page = { items: [], next_page_token: null };
  do {
    page = await get(path, { ...query, limit: "1000", page_token: page.next_page_token });
    items.push(...page.items);
  } while (page.next_page_token);
  return items;
}

/** Null if the gateway forbids it, as it does most calls under a boundary.
 * @template T
 * @param {Promise<T>} call */
export const unlessForbidden = (call) =>
  call.catch((failure) => {
    if (failure instanceof Problem && failure.status === 403) return null;
    throw failure;
  });

/** What the viewer may do on a resource, or without one on anything.
 * @param {string} [resource]
 * @returns {Promise<May>} */
export async function rights(resource) {
  /** @type {{permissions: string[]}} */
  const held = await get("whoami/permissions", { resource });
  return (permission) => held.permissions.includes(permission);
}
