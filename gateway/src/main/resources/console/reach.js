// What an account or a group can reach, and by which permits, rules and trusts.
import { h } from "./dom.js";
import { listing } from "./tables.js";
import { badge, bare, code, empty, link, wordsOf } from "./ui.js";

/** @param {string[]} paths */
const firstOf = (paths) => [
  paths.slice(0, 4).map((path, index) => [index > 0 && " ", code(path)]),
  paths.length > 4 && ` and ${paths.length - 4} more`,
];

/** Null if the viewer may not see them.
 * @param {Reach} way */
export function pathsOf({ paths, user_paths, whole }) {
  if (!paths && !user_paths) return null;
  if (whole) return code("*");
  return [
    firstOf(paths ?? []),
    user_paths?.length
      ? [paths?.length ? " · " : "", firstOf(user_paths), " for each person"]
      : null,
  ];
}

/** The permits, rules and trusts that serve an account or a group.
 * @param {Query} of @param {string} help */
export const reachTable = (of, help) =>
  listing(
    "what-can",
    of,
    /** @type {Column<Reach>[]} */ ([
      [
        "Resource",
        (way) => [
          link(way.resource),
          way.source.startsWith("rule") &&
            h(
              "small",
              "",
              pathsOf(way) ?? (way.whole ? "The whole bucket" : "Some paths"),
              " by ",
              way.source,
            ),
        ],
      ],
      ["Role", (way) => way.roles.join(", ") || h("span", "muted", "By a trust")],
      ["Through", (way) => bare(way.group ?? "")],
      [
        "Can",
        (way) => [
          way.can.map((verb) => badge(verb === "assume" ? "act as it" : verb)),
          way.boundaries.map((note) => h("small", "muted", wordsOf(note))),
        ],
      ],
    ]),
    empty("Nothing that you may view", help),
  );
