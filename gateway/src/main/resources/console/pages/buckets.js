import { all, at, post, rights } from "../api.js";
import { h, later, refresh } from "../dom.js";
import { ask, creator, field, input, options, projectField } from "../forms.js";
import { listing } from "../tables.js";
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
  tabs,
  toast,
  when,
} from "../ui.js";

/** @type {PageMaker} */
export async function bucketsPage({ query, me, may }) {
  const deleted = query.has("deleted");
  /** @type {Store[]} */
  const stores = may("storage.buckets.create") ? await all("stores") : [];
  return [
    heading(
      "Buckets",
      "Open a bucket to see who can reach it.",
      may("storage.buckets.create") &&
        creator(
          "bucket",
          [
            await projectField(me, "storage.buckets.create"),
            stores.length > 1 &&
              field(
                "Store",
                h(
                  "select",
                  { name: "store" },
                  options(
                    stores.map(({ name }) => [name, name]),
                    stores.find((store) => store.is_default)?.name,
                  ),
                ),
              ),
          ],
          async ({ name, project, store }) => {
            await post("buckets", { name, project, store });
            return address("bucket", name);
          },
        ),
    ),
    tabs(
      [
        ["In use", address("buckets")],
        ["Scheduled for deletion", address("buckets", "", { deleted: "1" })],
      ],
      deleted ? "Scheduled for deletion" : "In use",
    ),
    h(
      "section",
      "card",
      deleted
        ? await deletedTable()
        : await bucketTable(
            {},
            may("storage.buckets.create")
              ? "Create one, or adopt your store's existing buckets with `rolegate bucket adopt`."
              : "No permit or rule gives you a bucket. Ask an admin to add you to a group.",
          ),
    ),
  ];
}

/** @param {Query} query @param {string} help */
const bucketTable = (query, help) =>
  listing(
    "buckets",
    { ...query, deleted: "false" },
    /** @type {Column<Bucket>[]} */ ([
      ["Name", (bucket) => link("bucket/" + bucket.name, bucket.name)],
      ["Project", (bucket) => bare(bucket.project)],
      ["Store", (bucket) => bucket.store],
      ["Created", (bucket) => when(bucket.created_at)],
      [
        "",
        ({ name }) =>
          h("a", { href: address("files", name), "aria-label": `Files of ${name}` }, "Files"),
      ],
    ]),
    empty("No buckets", help),
    "buckets",
  );

/** @param {string} project */
export const bucketsOf = async (project) =>
  card("Buckets", null, await bucketTable({ project }, "This project has none yet."));

const deletedTable = () =>
  listing(
    "buckets",
    { deleted: "true" },
    /** @type {Column<Bucket>[]} */ ([
      ["Name", (bucket) => bucket.name],
      ["Project", (bucket) => bare(bucket.project)],
      ["Purged", purgeOf],
      [
        "",
        (bucket) => later(rights("bucket/" + bucket.name).then((may) => afterlife(bucket, may))),
      ],
    ]),
    empty(
      "Nothing is scheduled for deletion",
      "A deleted bucket waits here, and can be brought back until it is purged.",
    ),
    "buckets",
  );

/** @param {Bucket} bucket */
export const purgeOf = ({ purged, purge_at }) =>
  purged
    ? [
        badge("Purging", "bad"),
        " ",
        counted(purged.objects, "object") + " removed",
        purged.obstacle && h("small", "muted", "Held up: " + purged.obstacle),
      ]
    : when(purge_at);

/** What can be done with a deleted bucket.
 * @param {Bucket} bucket @param {May} may */
export function afterlife({ id, name, state, purged }, may) {
  const heldUp = Boolean(purged?.obstacle);
  return [
    (state === "deleted" || heldUp) &&
      may("storage.buckets.undelete") &&
      button(heldUp ? "Call off the purge" : "Undelete", async () => {
        await post(at("buckets", id, "/undelete"));
        toast(heldUp ? `What was left of ${name} is back.` : `${name} is back.`);
        refresh();
      }),
    state === "deleted" &&
      may("storage.buckets.purge") &&
      button(
        "Purge",
        () =>
          ask(
            `Purge ${name}?`,
            [
              h(
                "p",
                "",
                "This destroys every object, version and upload in it. It cannot be undone.",
              ),
              field("Type its name to go on", input("name")),
            ],
            "Purge",
            async (typed) => {
              if (typed.name !== name) throw new Error("that is not the bucket's name");
              await post(at("buckets", id, "/purge"));
              location.hash = address("buckets", "", { deleted: "1" });
              return `${name} is being purged.`;
            },
            "danger",
          ),
        "risky",
      ),
  ];
}
