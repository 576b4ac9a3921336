// Reads S3's listings, one bounded page at a time.
import { s3, textIn } from "./s3.js";

const PAGE = "100";

/** Asks for encoded names, because XML cannot hold every character that a key can.
 * @param {string} bucket @param {S3Request["query"]} query */
async function list(bucket, query) {
  const root = await rootOf({
    method: "GET",
    bucket,
    query: { ...query, "max-keys": PAGE, "encoding-type": "url" },
  });
  /** @param {string} [text] */
  const decode = (text = "") => (textIn(root, "EncodingType") === "url" ? formDecoded(text) : text);
  /** @type {Entry[]} */
  const items = [];
  for (const element of root.children) {
    const kind = element.localName;
    if (kind === "CommonPrefixes") items.push({ key: decode(textIn(element, "Prefix")) });
    else if (["Contents", "Version", "DeleteMarker"].includes(kind))
      items.push({
        key: decode(textIn(element, "Key")),
        size: kind === "DeleteMarker" ? undefined : Number(textIn(element, "Size")),
        modified: textIn(element, "LastModified"),
        version: textIn(element, "VersionId"),
        latest: textIn(element, "IsLatest") === "true",
        deleted: kind === "DeleteMarker",
      });
  }
  return { root, items, decode, more: textIn(root, "IsTruncated") === "true" };
}

/** Some stores leave a name as it is, although they say that they encode.
 * @param {string} text */
function formDecoded(text) {
  try {
    return decodeURIComponent(text.replaceAll("+", " "));
  } catch {
    return text;
  }
}

/** @param {S3Request} request */
async function rootOf(request) {
  const root = (await s3(request)).responseXML?.documentElement;
  if (!root) throw new Error("the store's listing is not valid XML");
  return root;
}

/** @param {string} bucket @param {string} prefix @param {string} [token]
 * @param {boolean} [deep] gives the files in every subfolder instead of the subfolders
 * @returns {Promise<Page<Entry>>} */
export async function listFiles(bucket, prefix, token, deep) {
  const { root, items, more } = await list(bucket, {
    "list-type": "2",
    prefix,
    delimiter: deep ? undefined : "/",
    "continuation-token": token,
  });
  return { items, next_page_token: (more && textIn(root, "NextContinuationToken")) || null };
}

/** @param {string} bucket @param {string} prefix @param {string} [token]
 * @returns {Promise<Page<Entry>>} */
export async function listVersions(bucket, prefix, token) {
  const { root, items, decode, more } = await list(bucket, {
    versions: "",
    prefix,
    delimiter: "/",
    ...JSON.parse(token ?? "{}"),
  });
  /** @param {string} key */
  const listed = (key) => items.some((item) => item.key === key);
  // Ceph RGW encodes the keys, but not the marker.
  const marker = textIn(root, "NextKeyMarker") ?? "";
  const next = {
    "key-marker": listed(marker) && !listed(decode(marker)) ? marker : decode(marker),
    "version-id-marker": textIn(root, "NextVersionIdMarker") || undefined,
  };
  return { items, next_page_token: more && marker ? JSON.stringify(next) : null };
}

/** The buckets in which the viewer may do anything. */
export async function listBuckets() {
  const root = await rootOf({ method: "GET" });
  return [...root.getElementsByTagName("Bucket")].map((bucket) => textIn(bucket, "Name") ?? "");
}
