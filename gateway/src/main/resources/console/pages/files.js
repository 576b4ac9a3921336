// The files of a bucket, one folder at a time.
import { h } from "../dom.js";
import { listing } from "../tables.js";
import { address, empty, heading } from "../ui.js";

/** @type {PageMaker} */
export async function filesPage() {
  return [
    heading("Files", "Choose a bucket."),
    h(
      "section",
      "card",
      await listing(
        "buckets",
        { deleted: "false" },
        /** @type {Column<Bucket>[]} */ ([
          ["Bucket", ({ name }) => h("a", { href: address("files", name) }, name)],
        ]),
        empty("No buckets", "No permit or rule gives you a bucket. Ask an admin for access."),
        "buckets",
      ),
    ),
  ];
}
