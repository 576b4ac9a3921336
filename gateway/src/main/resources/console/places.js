// The buckets and folders that the viewer reaches, as links to their files.
import { unlessForbidden } from "./api.js";
import { h } from "./dom.js";
import { folderOf } from "./file-names.js";
import { listing, table } from "./tables.js";
import { address, badge, bare, card, code, empty } from "./ui.js";

const VERBS = ["list", "download", "upload", "delete"];

/** @param {Reach[]} ways the viewer's own @param {Identity} me */
export async function places(ways, me) {
  const giving = ways.filter((way) => way.can.some((verb) => VERBS.includes(verb)));
  const direct = giving.filter((way) => way.resource.startsWith("bucket/"));
  const wide = giving.filter((way) => !direct.includes(way));
  const named = placesOf(direct);
  return [
    (named.length > 0 || wide.length === 0) &&
      card(
        "Your buckets and folders",
        null,
        table(
          named,
          [
            [
              "Where",
              ({ bucket, path }) => filesLink(bucket, folderOfPath(path), labelOf(bucket, path)),
            ],
            ["You can", ({ ways }) => verbs(ways)],
          ],
          empty("You have no buckets or folders yet", [
            "Ask an admin to add ",
            code(me.account),
            " to a group that reaches the files you need. If you have just joined a group at your company, sign out and in again.",
          ]),
        ),
      ),
    wide.length > 0 && card("Buckets of your projects", null, await bucketsBy(wide, direct)),
  ];
}

/** One for each bucket and path, where `*` is the whole bucket.
 * @param {Reach[]} ways */
function placesOf(ways) {
  /** @type {Map<string, {bucket: string, path: string, ways: Reach[]}>} */
  const found = new Map();
  for (const way of ways)
    for (const path of way.whole ? ["*"] : (way.paths ?? [])) {
      const bucket = bare(way.resource);
      const place = found.get(`${bucket}/${path}`) ?? { bucket, path, ways: [] };
      place.ways.push(way);
      found.set(`${bucket}/${path}`, place);
    }
  return [...found].sort(([one], [other]) => (one < other ? -1 : 1)).map(([, place]) => place);
}

/** The deepest folder that holds every key of the path.
 * @param {string} path */
const folderOfPath = (path) => folderOf(path.split(/[*?]/)[0]);

/** @param {string} bucket @param {string} path */
const labelOf = (bucket, path) =>
  path === "*" ? bucket : `${bucket}/${path.replace(/\/\*$/, "/")}`;

/** @param {string} bucket @param {string} prefix @param {string} label */
const filesLink = (bucket, prefix, label) =>
  h("a", { class: "place", href: address("files", bucket, { prefix }) }, label);

/** @param {Reach[]} ways */
const verbs = (ways) =>
  VERBS.filter((verb) => ways.some((way) => way.can.includes(verb))).map((verb) => [
    badge(verb),
    " ",
  ]);

/** A project can hold many buckets, so these come a page at a time.
 * @param {Reach[]} wide the permits on projects and on the tenant @param {Reach[]} direct */
async function bucketsBy(wide, direct) {
  /** @param {Bucket} bucket */
  function can({ name, project }) {
    const covering = [...wide, ...direct].filter(
      (way) => way.whole && ["tenant", project, "bucket/" + name].includes(way.resource),
    );
    return covering.length ? verbs(covering) : h("span", "muted", "Not on the whole bucket");
  }
  const buckets = listing(
    "buckets",
    { deleted: "false" },
    /** @type {Column<Bucket>[]} */ ([
      ["Bucket", ({ name }) => filesLink(name, "", name)],
      ["You can", can],
    ]),
    empty("No buckets to list", "Ask an admin for a bucket, or for the name of yours."),
    "buckets",
  );
  return (
    (await unlessForbidden(buckets)) ??
    empty("Your boundary hides this list", [
      `You have a role on ${[...new Set(wide.map((way) => way.resource))].join(", ")}. `,
      h("a", { href: address("files") }, "Open a bucket in Files"),
    ])
  );
}
