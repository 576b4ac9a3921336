// Asks the gateway what the viewer may do. No path is matched in the page.
import { post } from "./api.js";

/** @param {string} bucket @param {string} prefix
 * @returns {Promise<FolderRights>} */
export const rightsIn = async (bucket, prefix) =>
  (await post("files/rights", { bucket, prefix, keys: [] })).folder;

/** At most 200 entries.
 * @param {Folder} folder @param {Entry[]} entries
 * @returns {Promise<FileRow[]>} */
export async function withRights({ bucket, prefix }, entries) {
  if (!entries.length) return [];
  /** @type {{keys: KeyRights[]}} */
  const { keys } = await post("files/rights", {
    bucket,
    prefix,
    keys: entries.map((entry) => entry.key),
  });
  return entries.map((entry, i) => ({ ...entry, may: keys[i] }));
}

/** @param {string} bucket @param {string} prefix
 * @returns {Promise<string | null>} */
export const versioningOf = async (bucket, prefix) =>
  (await post("files/versioning", { bucket, prefix })).status;
