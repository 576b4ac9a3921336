// One bucket: who can do what, and where each right comes from.
import { all, at, get, post, put, rights } from "../api.js";
import { h } from "../dom.js";
import { ask, dangerous, field, options } from "../forms.js";
import { ROLES, VERBS, grant, revoke } from "../granting.js";
import { table } from "../tables.js";
import {
  address,
  badge,
  bare,
  button,
  card,
  counted,
  empty,
  heading,
  link,
  notice,
  setting,
  when,
} from "../ui.js";
import { pathsOf } from "../reach.js";
import { afterlife, purgeOf } from "./buckets.js";

/** @type {PageMaker} */
export async function bucketPage({ name }) {
  const resource = "bucket/" + name;
  const [bucket, may] = await Promise.all([
    /** @type {Promise<Bucket>} */ (get(at("buckets", name))),
    rights(resource),
  ]);
  const lead = [
    "In ",
    (await rights(bucket.project))("iam.projects.view") ? link(bucket.project) : bucket.project,
    ` · on the store ${bucket.store} · created `,
    when(bucket.created_at),
  ];
  if (bucket.state !== "active")
    return [
      heading(name, lead, afterlife(bucket, may)),
      notice("warn", "This bucket is deleted, and hidden from S3. Its purge: ", purgeOf(bucket)),
    ];

  /** @type {Reach[]} */
  const ways = await all(at("buckets", name, "/access"));
  const open = ways
    .filter((way) => !way.group)
    .sort((one, other) => Number(other.whole) - Number(one.whole));
  return [
    heading(
      name,
      lead,
      h("a", { class: "button", href: address("files", name) }, "Files"),
      h("a", { class: "button", href: address("check", "", { resource }) }, "Check access"),
      may("storage.bucket-policies.view") &&
        h(
          "a",
          { class: "button", href: address("policy", name) },
          may("storage.bucket-policies.modify") ? "Edit policy" : "View policy",
        ),
      (may("iam.permits.create") || may("storage.bucket-policies.modify")) &&
        button("Grant access", () => grant({ resource }), "primary"),
    ),
    open.length > 0 &&
      notice(
        "warn",
        h("strong", "", "Public. "),
        open
          .slice(0, 5)
          .map((way) => [
            `Anyone can ${way.can.join(" and ")} `,
            way.whole ? "the whole bucket" : (pathsOf(way) ?? "some paths"),
            " without a key. ",
          ]),
        open.length > 5 &&
          `Public access also comes from ${counted(open.length - 5, "more rule")}.`,
      ),
    card(
      may("iam.permits.view") ? "Who can do what" : "Who can do what, as far as you may see",
      h("span", "legend muted", badge("whole bucket", "good"), badge("some paths", "partial")),
      grid(ways),
    ),
    notes(ways),
    card("Permits and rules", null, await grants(ways, name, may)),
    await settings(bucket, may),
  ];
}

/** @param {Reach} way */
const isRule = (way) => way.source.startsWith("rule");

/** @param {Reach} way */
const originOf = (way) => (isRule(way) ? way.source : way.resource.split("/")[0]);

/** @param {Reach} way */
const whom = (way) =>
  way.group
    ? way.members
      ? link(way.group, bare(way.group))
      : bare(way.group)
    : badge("Everyone", "warn");

/** @param {Reach[]} ways */
function grid(ways) {
  /** @type {Map<string | null, Reach[]>} */
  const groups = new Map();
  for (const way of ways) groups.set(way.group, [...(groups.get(way.group) ?? []), way]);
  /** @param {Reach} way */
  const source = (way) =>
    badge(
      originOf(way),
      !way.group ? "warn" : !way.whole ? "partial" : "good",
      `${way.roles.join(", ")} on ${[...(way.paths ?? []), ...(way.user_paths ?? [])].join(", ") || way.resource}`,
    );
  /** @type {Column<Reach[]>[]} */
  const verbs = Object.keys(VERBS).map((verb) => [
    verb[0].toUpperCase() + verb.slice(1),
    (own) => {
      const giving = own.filter((way) => way.can.includes(verb));
      return giving.length
        ? [giving.slice(0, 4).map(source), giving.length > 4 && badge(`+${giving.length - 4}`)]
        : [h("span", { class: "muted", "aria-hidden": "true" }, "–"), h("span", "unseen", "No")];
    },
  ]);
  return h(
    "div",
    "grid",
    table(
      [...groups.values()],
      [
        [
          "Group",
          ([way]) => [
            whom(way),
            h(
              "small",
              { class: "muted", title: way.members?.slice(0, 30).join("\n") },
              !way.group ? "No key needed" : way.members && counted(way.members.length, "member"),
            ),
          ],
        ],
        ...verbs,
      ],
      empty(
        "Nothing that you may see",
        "None of your groups reaches its objects, and nothing in it is public.",
      ),
    ),
  );
}

/** What the grid does not show: who else can act as a group's members, and what narrows them.
 * @param {Reach[]} ways */
function notes(ways) {
  /** @type {Map<string, {way: Reach, note: Child}>} */
  const distinct = new Map();
  for (const way of ways) {
    for (const text of way.ways_in)
      distinct.set(`${way.group} ${text}`, { way, note: [badge("Way in"), " ", text] });
    for (const text of way.boundaries)
      distinct.set(`${way.group} ${text}`, { way, note: [badge("Boundary", "warn"), " ", text] });
  }
  return (
    distinct.size > 0 &&
    card(
      "Other ways in, and boundaries",
      null,
      table(
        [...distinct.values()],
        [
          ["Group", ({ way }) => whom(way)],
          ["About its members", ({ note }) => note],
        ],
      ),
    )
  );
}

/** @param {Reach[]} ways @param {string} name @param {May} may */
async function grants(ways, name, may) {
  const resources = [...new Set(ways.map((way) => way.resource))];
  const revocable = await Promise.all(
    resources.map(async (resource) => (await rights(resource))("iam.permits.delete") && resource),
  );
  /** The four groups that a tenant starts with keep their roles.
   * @param {Reach} way */
  const isDefault = (way) => way.resource === "tenant" && way.group === `group/${way.roles[0]}s`;
  return table(
    ways,
    [
      ["Group", whom],
      ["Role", (way) => way.roles.map((role) => h("div", { title: ROLES[role] }, role))],
      [
        "On",
        (way) =>
          isRule(way)
            ? [pathsOf(way), h("small", "muted", "By " + way.source)]
            : way.resource === "bucket/" + name
              ? "This bucket"
              : way.resource === "tenant"
                ? "The whole tenant"
                : way.resource,
      ],
      [
        "",
        (way) =>
          isRule(way)
            ? may("storage.bucket-policies.modify") && revokeRule(way, name)
            : revocable.includes(way.resource) &&
              !isDefault(way) &&
              revoke({
                id: way.source,
                group: way.group ?? "",
                role: way.roles[0],
                resource: way.resource,
              }),
      ],
    ],
    empty("None", "No permit or rule that you may view reaches its objects."),
  );
}

/** @param {Reach} way @param {string} name */
function revokeRule(way, name) {
  return dangerous(
    "Revoke",
    way.source,
    [
      way.group ? bare(way.group) : "Everyone",
      " loses what only this rule gives on ",
      pathsOf(way),
      ".",
    ],
    async () => {
      /** @type {Policy} */
      const { version, rules } = await get(at("buckets", name, "/policy"));
      const [rule] = rules.splice(Number(way.source.slice("rule ".length)) - 1, 1);
      if (
        JSON.stringify([
          rule?.group ?? null,
          rule?.roles,
          rule?.paths ?? [],
          rule?.user_paths ?? [],
        ]) !==
        JSON.stringify([
          way.group && bare(way.group),
          way.roles,
          way.paths ?? [],
          way.user_paths ?? [],
        ])
      )
        throw new Error("someone has changed the policy: reload the page");
      await put(at("buckets", name, "/policy"), { version, rules });
    },
  );
}

/** @type {[string, string][]} */
const AUDIT_MODES = [
  ["none", "Changes and refusals"],
  ["writes", "Changes, refusals and writes"],
  ["all", "Changes, refusals, writes and reads"],
];

/** @param {Bucket} bucket @param {May} may */
async function settings({ id, name }, may) {
  /** @type {{mode: string, version: string}} */
  const { mode, version } = await get(at("buckets", id, "/audit"));
  return card(
    "Settings",
    null,
    setting(
      "The audit log records",
      new Map(AUDIT_MODES).get(mode),
      may("audit.events.view") &&
        h(
          "a",
          { class: "button", href: address("audit", "", { resource: "bucket/" + name }) },
          "View events",
        ),
      may("audit.settings.modify") &&
        button("Change", () =>
          ask(
            "What the audit log records",
            field("Record", h("select", { name: "mode" }, options(AUDIT_MODES, mode))),
            "Save",
            async (values) => {
              await put(at("buckets", id, "/audit"), { ...values, version });
              return "Saved.";
            },
          ),
        ),
    ),
    may("storage.buckets.delete") &&
      setting(
        "Delete this bucket",
        "It can be brought back for 7 days.",
        dangerous(
          "Delete",
          name,
          "It is hidden from S3 at once, and purged with all its objects after 7 days.",
          () => post(at("buckets", id, "/delete"), {}),
          address("buckets", "", { deleted: "1" }),
        ),
      ),
  );
}
