// What a person has, and how they use it.
import { all, get } from "../api.js";
import { h } from "../dom.js";
import { ownKeys } from "../own-keys.js";
import { places } from "../places.js";
import { address, bare, card, code, copier, heading, notice, setting } from "../ui.js";

/** @type {PageMaker} */
export async function startPage({ me }) {
  const [files, keys, endpoint] = await Promise.all([
    /** @type {Promise<Reach[]>} */ (all("what-can", { account: me.account })).then((ways) =>
      places(ways, me),
    ),
    ownKeys(me),
    /** @type {Promise<Endpoint>} */ (get("s3-endpoint")),
  ]);
  return [
    heading("Start", `You are ${bare(me.account)}, in the tenant ${me.tenant}.`),
    Boolean(me.boundaries?.length) &&
      notice("warn", "A boundary limits your account, so it may refuse some of what is listed."),
    files,
    card("Connect a client", null, connecting(endpoint)),
    keys,
  ];
}

/** @param {string} title @param {string} text @param {Child} [help] */
function copyable(title, text, help) {
  const source = code(text);
  const copy = copier(source);
  copy.title = "Copy " + text;
  return setting(title, [source, help && h("div", "", help)], copy);
}

/** @param {Endpoint} endpoint */
const connecting = (endpoint) => [
  copyable("1. Log in from a terminal", `rolegate login ${location.origin} --profile rolegate`, [
    "It shows a code. ",
    h("a", { href: address("login") }, "Approve the code"),
    " here, and you need no key.",
  ]),
  copyable("2. Use the profile in aws-cli or an SDK", "aws s3 ls --profile rolegate"),
  copyable("Or give any S3 client a key and this endpoint", endpoint.url, [
    "The region is ",
    code(endpoint.region),
    ". Turn on path-style addressing.",
  ]),
];
