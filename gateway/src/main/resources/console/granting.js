// Roles in words, and the dialogs that grant and revoke them.
import { at, get, post, put, remove, rights } from "./api.js";
import { fill, h } from "./dom.js";
import { ask, dangerous, field, input, picker } from "./forms.js";
import { bare, code, link, notice } from "./ui.js";
import { listing } from "./tables.js";

/** @type {Record<string, string>} */
export const ROLES = {
  "storage.object-viewer": "Downloads objects whose keys it knows. Cannot list them.",
  "storage.object-lister": "Lists objects. Cannot download them.",
  "storage.viewer": "Lists and downloads objects.",
  "storage.uploader": "Uploads and overwrites objects. Cannot list, download or delete them.",
  "storage.object-editor": "Lists, downloads, uploads and deletes objects.",
  "storage.editor": "Edits objects, changes bucket settings, and creates and deletes buckets.",
  "storage.bucket-policy-editor": "Edits bucket policies, and so can give objects to anyone.",
  auditor: "Views resources and their settings, and no objects. Viewer is recommended instead.",
  viewer: "Views resources, and lists and downloads objects.",
  editor: "Changes resources and objects. Cannot grant access.",
  admin: "Does everything, and grants access.",
  "auditlogs.audit-event-viewer": "Reads the audit log.",
  "auditlogs.audit-event-exporter": "Exports the audit log to a bucket.",
  "mysterybox.payload-viewer": "For another service: reads the contents of secrets.",
  "dsr.admin": "For another service: administers it.",
};

/** Those that a rule can give to a group; the first three, also to everyone. */
export const RULE_ROLES = Object.keys(ROLES).slice(0, 6);

/** A rule gives a role's rights on objects, and none on the bucket.
 * @param {string} role */
export const inRule = (role) =>
  role === "storage.editor" ? "In a rule, the same as storage.object-editor." : ROLES[role];

/** @param {string[]} paths */
export function folderHint(paths) {
  const folder = paths.find((path) => path.endsWith("/"));
  return (
    folder &&
    notice(
      "warn",
      code(folder),
      " is that one key. For everything in the folder, write ",
      code(folder + "*"),
      ".",
    )
  );
}

/** @param {string[]} paths */
export const literalHint = (paths) =>
  paths.some((path) => /\{user(_id)?\}/.test(path)) &&
  notice(
    "warn",
    "Braces are part of the key here. For a folder for each person, use “Paths of each person” in the policy editor.",
  );

/** @type {Record<string, string>} */
export const VERBS = {
  list: "storage.objects.list",
  download: "storage.objects.download",
  upload: "storage.objects.upload",
  delete: "storage.objects.delete",
  manage: "storage.bucket-policies.modify",
};

/** Gives a role by a permit, or on a path of a bucket by a rule.
 * @param {{resource?: string, group?: string, role?: string, path?: string | null}} given
 * @param {string[]} [groups] the only ones to suggest */
export async function grant({ resource, group, role = "storage.viewer", path }, groups) {
  const hint = h("div");
  const may = await rights(resource);
  const onBucket = resource?.startsWith("bucket/");
  const where = input("path", {
    value: path ?? "",
    placeholder: "team-a/*",
    required: !may("iam.permits.create"),
    oninput: () => narrow(),
  });
  const choices = Object.entries(ROLES)
    .filter(([name]) => !onBucket || !/^(mysterybox|dsr)/.test(name))
    .map(([name, words]) =>
      h(
        "label",
        "choice",
        h("input", {
          type: "radio",
          name: "role",
          value: name,
          checked: name === role,
          required: true,
        }),
        h("span", "", h("strong", "", name), h("small", "muted", words)),
      ),
    );
  function narrow() {
    fill(hint, folderHint([where.value]), literalHint([where.value]));
    for (const choice of choices) {
      const radio = /** @type {HTMLInputElement} */ (choice.firstChild);
      choice.hidden = radio.disabled =
        where.value !== "" && !RULE_ROLES.slice(0, -1).includes(radio.value);
      if (choice.hidden) radio.checked = false;
    }
  }
  narrow();
  ask(
    resource ? `Grant access to ${resource}` : `Grant a role to ${group}`,
    [
      !group &&
        field(
          "Group",
          groups ? picker("group", {}, {}, groups) : picker("group", { groups: "" }),
          "Roles go to groups, never to single accounts.",
        ),
      !resource &&
        field(
          "On",
          picker("resource", { projects: "project/", buckets: "bucket/" }, {}, ["tenant"]),
          "A role on the tenant or a project covers everything in it.",
        ),
      onBucket &&
        may("storage.bucket-policies.modify") &&
        field(
          where.required ? "Path" : "Only on a path (optional)",
          where,
          "A whole key, or a prefix with * at its end. It becomes a rule of the policy.",
        ),
      hint,
      h("fieldset", "choices", h("legend", "", "Role"), choices),
    ],
    "Grant",
    async (values) => {
      const permit = {
        group: group ?? values.group.trim(),
        role: values.role,
        resource: resource ?? values.resource.trim(),
      };
      if (values.path) {
        const policyPath = at("buckets", permit.resource, "/policy");
        /** @type {Policy} */
        const { version, rules } = await get(policyPath);
        await put(policyPath, {
          version,
          rules: [...rules, { paths: [values.path], roles: [permit.role], group: permit.group }],
        });
      } else await post("permits", permit);
      return `${bare(permit.group)} now has ${permit.role} on ${values.path || permit.resource}.`;
    },
  );
}

/** @param {Omit<Permit, "warnings">} permit */
export const revoke = ({ id, group, role, resource }) =>
  dangerous(
    "Revoke",
    `${role} from ${bare(group)}`,
    [
      "Its members lose what only this permit gives them on ",
      code(resource),
      resource.startsWith("bucket/") ? "." : " and on everything in it.",
      role === "admin" && " If you are one of them, you may be unable to grant it again.",
    ],
    () => remove(at("permits", id)),
  );

/** @param {Query} query @param {May} may @param {Child} ifEmpty */
export const permitTable = (query, may, ifEmpty) =>
  listing(
    "permits",
    query,
    /** @type {Column<Permit>[]} */ ([
      query.group
        ? ["On", (permit) => link(permit.resource)]
        : ["Group", (permit) => link(permit.group, bare(permit.group))],
      ["Role", (permit) => [permit.role, h("small", "muted", ROLES[permit.role])]],
      ["", (permit) => may("iam.permits.delete") && revoke(permit)],
    ]),
    ifEmpty,
  );
