import { at, get, post, put, remove, rights } from "../api.js";
import { fill, h, refresh } from "../dom.js";
import { ask, creator, dangerous, field, input, options, picker } from "../forms.js";
import { listing, table } from "../tables.js";
import {
  address,
  badge,
  button,
  card,
  code,
  counted,
  empty,
  heading,
  link,
  notice,
  when,
} from "../ui.js";
import { latestVerification, verificationCard } from "./verification.js";

const MEGA = 1000000;

/** @type {[string, string][]} */
const REPEATS = [
  ["once", "Once"],
  ["until-idle", "Until nothing is left"],
  ["forever", "Forever"],
];

/** @type {[string, string][]} */
const OVERWRITES = [
  ["if-newer", "If the source is newer"],
  ["if-different", "If they differ"],
  ["never", "Never"],
];

/** @param {string} name @param {boolean} value @param {string} yes @param {string} no */
const choice = (name, value, yes, no) =>
  h(
    "select",
    { name },
    options(
      [
        ["true", yes],
        ["false", no],
      ],
      String(value),
    ),
  );

/** @param {Transfer} transfer */
const stateOf = ({ state }) =>
  badge(state, state === "failed" ? "bad" : state === "done" || state === "running" ? "good" : "");

/** @param {number} bytes */
function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/** @param {Count} count */
const amount = ({ objects, bytes }) => [
  objects.toLocaleString("en"),
  h("small", "muted", size(bytes)),
];

/** @param {Partial<Transfer>} transfer */
function fields({
  from,
  to,
  account,
  overwrite,
  delete_extra = false,
  tags = true,
  repeat,
  idle_iterations = 1,
  interval_seconds = 60,
  bytes_per_second = 0,
  requests_per_second = 0,
  parallel = 16,
}) {
  /** @param {string} name @param {number} value */
  const number = (name, value) => input(name, { type: "number", min: 0, step: "any", value });
  const folder = "bucket, or bucket/folder";
  return [
    h(
      "div",
      "row",
      field("From", picker("from", { buckets: "" }, { value: from, placeholder: folder })),
      field("To", picker("to", { buckets: "" }, { value: to, placeholder: folder })),
    ),
    field(
      "Acts as",
      picker("account", { "service-accounts": "service-account/" }, { value: account }),
      "Both this account and you must be able to list and download the source, and to upload to the destination.",
    ),
    h(
      "div",
      "row",
      field("Overwrite", h("select", { name: "overwrite" }, options(OVERWRITES, overwrite))),
      field("Repeat", h("select", { name: "repeat" }, options(REPEATS, repeat))),
    ),
    h(
      "div",
      "row",
      field(
        "What the source lacks",
        choice("delete_extra", delete_extra, "Delete it from the destination", "Keep it"),
      ),
      field("Tags", choice("tags", tags, "Copy them", "Leave them out")),
    ),
    h(
      "details",
      "",
      h("summary", "", "Timing and limits"),
      h(
        "div",
        "row",
        field("Seconds between iterations", number("interval_seconds", interval_seconds)),
        field("Idle iterations before it ends", number("idle_iterations", idle_iterations)),
        field("MB a second (0: no limit)", number("megabytes", bytes_per_second / MEGA)),
        field(
          "Requests a second (0: no limit)",
          number("requests_per_second", requests_per_second),
        ),
        field("Objects at once", number("parallel", parallel)),
      ),
    ),
  ];
}

/** @param {Fields} values */
const orderOf = ({ megabytes, ...rest }) => ({
  ...rest,
  bytes_per_second: Math.round(Number(megabytes) * MEGA),
});

/** @type {PageMaker} */
export async function transfersPage({ may }) {
  return [
    heading(
      "Transfers",
      "Jobs that copy objects between buckets, on one store or across two. ",
      may("storage.transfers.create") &&
        creator("transfer", fields({}), async (values) => {
          await post("transfers", orderOf(values));
          return address("transfer", values.name);
        }),
    ),
    h(
      "section",
      "card",
      await listing(
        "transfers",
        {},
        /** @type {Column<Transfer>[]} */ ([
          ["Name", ({ name }) => link("transfer/" + name, name)],
          ["State", stateOf],
          ["From", ({ from }) => code(from)],
          ["To", ({ to }) => code(to)],
          ["Repeats", ({ repeat }) => new Map(REPEATS).get(repeat)],
        ]),
        empty(
          "No transfers",
          "A transfer can move a bucket to another store, or keep a copy up to date.",
        ),
        "transfers",
      ),
    ),
  ];
}

/** @type {PageMaker} */
export async function transferPage({ name }) {
  const path = at("transfers", name);
  /** @type {Transfer} */
  const transfer = await get(path);
  const may = await rights(transfer.project);
  const going = /^(running|waiting|stopping)$/.test(transfer.state);
  const comparison = transfer.verification ? await latestVerification(path) : null;
  const history = h("div");
  async function load() {
    /** @type {Page<Iteration>} */
    const { items } = await get(path + "/iterations", { limit: "20" });
    fill(history, iterations(items, transfer.state === "running"));
  }
  async function follow() {
    if (!history.isConnected) return;
    /** @type {Transfer} */
    const now = await get(path);
    if (now.state !== transfer.state && !document.querySelector("dialog")) return refresh();
    await load();
  }
  function poll() {
    setTimeout(
      () =>
        follow()
          .catch(() => "The next poll tries again.")
          .then(() => history.isConnected && poll()),
      1000,
    );
  }
  await load();
  if (going) poll();
  /** @param {string} verb */
  const act = (verb) => post(`${path}/${verb}`).then(refresh);
  return [
    heading(
      name,
      [code(transfer.from), " to ", code(transfer.to), " ", stateOf(transfer)],
      may("storage.transfers.modify") &&
        button("Edit", () =>
          ask(`Edit ${name}`, fields(transfer), "Save", async (values) => {
            await put(path, { ...orderOf(values), version: transfer.version });
            return "Saved.";
          }),
        ),
      may("storage.transfers.start") &&
        button("Verify", () =>
          ask(
            `Verify ${name}`,
            field(
              "Compare",
              choice("bytes", false, "Every byte, with metadata and tags", "The listings"),
              "You must be able to list and download both sides.",
            ),
            "Begin",
            async (values) => {
              await post(path + "/verify", values);
              return "The comparison has begun.";
            },
          ),
        ),
      may("storage.transfers.delete") &&
        dangerous(
          "Delete",
          name,
          "It stops, and what it has copied stays.",
          () => remove(path),
          address("transfers"),
        ),
      going
        ? may("storage.transfers.stop") && button("Stop", () => act("stop"), "primary")
        : may("storage.transfers.start") && button("Start", () => act("start"), "primary"),
    ),
    transfer.remark && notice(transfer.state === "failed" ? "bad" : "warn", transfer.remark),
    facts(transfer),
    comparison && verificationCard(path, comparison),
    card("Iterations", null, history),
  ];
}

/** @param {Transfer} transfer */
function facts({
  account,
  overwrite,
  delete_extra,
  tags,
  repeat,
  interval_seconds,
  next_at,
  bytes_per_second,
  requests_per_second,
  parallel,
}) {
  /** @type {[string, Child][]} */
  const entries = [
    ["Acts as", link(account)],
    ["Overwrites", new Map(OVERWRITES).get(overwrite)],
    ["Deletes", delete_extra ? "What the source lacks" : "Nothing"],
    ["Tags", tags ? "Copied" : "Left out"],
    [
      "Repeats",
      [
        new Map(REPEATS).get(repeat),
        repeat !== "once" && `, every ${counted(interval_seconds, "second")}`,
        next_at && [" · next ", when(next_at)],
      ],
    ],
    [
      "Limits",
      [
        `${parallel} at once`,
        bytes_per_second > 0 && `, ${bytes_per_second / MEGA} MB/s`,
        requests_per_second > 0 && `, ${requests_per_second} requests/s`,
      ],
    ],
  ];
  return h(
    "section",
    "card padded facts",
    entries.map(([label, value]) => h("div", "", h("small", "muted", label), value)),
  );
}

/** @param {Iteration[]} items @param {boolean} running */
function iterations(items, running) {
  /** @param {Iteration} iteration */
  function progress({ ended_at, copied, skipped, failed, expected, bytes_in_progress }) {
    if (ended_at || !running) return when(ended_at, "Not yet");
    return h("progress", {
      "aria-label": "Progress",
      max: (expected?.bytes ?? 0) + 1,
      value: expected ? copied.bytes + skipped.bytes + failed.bytes + bytes_in_progress : undefined,
    });
  }
  return [
    table(
      items,
      [
        ["#", ({ number }) => number],
        ["Started", ({ started_at }) => when(started_at)],
        ["Ended", progress],
        ["Copied", ({ copied }) => amount(copied)],
        ["Skipped", ({ skipped }) => amount(skipped)],
        ["Failed", ({ failed }) => amount(failed)],
        ["Deleted", ({ deleted }) => amount(deleted)],
        [
          "Reasons",
          ({ reasons }) =>
            Object.entries(reasons).map(([reason, count]) => h("small", "", `${count}: ${reason}`)),
        ],
      ],
      empty("None yet", "The first begins in a moment."),
    ),
    table(items[0]?.failures.filter(({ key }) => key !== null) ?? [], [
      ["Failed in the latest", ({ key }) => code(key ?? "")],
      ["Why", ({ reason }) => reason],
    ]),
  ];
}
