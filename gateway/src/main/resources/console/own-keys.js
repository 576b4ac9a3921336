// The card with the viewer's own keys.
import { post, rights, unlessForbidden } from "./api.js";
import { h } from "./dom.js";
import { ask, expiryOf, field, options } from "./forms.js";
import { keyTable, newKey, showOnce } from "./pages/keys.js";
import { button, card, counted, empty } from "./ui.js";

/** @type {Record<string, [noun: string, inADay: number]>} */
const UNITS = { d: ["day", 1], h: ["hour", 24], m: ["minute", 1440], s: ["second", 86400] };

/** @param {Identity} me */
export async function ownKeys(me) {
  const may = await rights(me.account);
  const keys =
    (me.self_service_keys || may("iam.access-keys.view")) &&
    (await unlessForbidden(keyTable({ account: me.account }, me)));
  if (!keys)
    return card(
      "Your keys",
      null,
      empty("An admin makes your keys", "Ask for one if your client cannot use a login."),
    );
  return card(
    "Your keys",
    me.self_service_keys && !me.may_create_own_key
      ? h("span", "muted", "A key that you made yourself cannot make another.")
      : may("iam.access-keys.create")
        ? newKey(me.account)
        : me.self_service_keys && newOwnKey(me.account, me.self_service_keys),
    keys,
  );
}

/** @param {string} account @param {string} life the longest, such as 30d */
function newOwnKey(account, life) {
  const [noun, inADay] = UNITS[life.slice(-1)];
  const count = parseInt(life);
  /** @type {[string, string][]} */
  const shorter = [1, 7, 30, 90, 365]
    .filter((days) => days < count / inADay)
    .map((days) => [String(days), "In " + counted(days, "day")]);
  return button(
    "New key",
    () =>
      ask(
        "New key",
        field(
          "Expires",
          h(
            "select",
            { name: "days" },
            options([...shorter, ["", `In ${counted(count, noun)}, the longest allowed`]], ""),
          ),
          "The key has your access. Keep it as you keep a password.",
        ),
        "Create",
        async (values) =>
          showOnce(
            await post("access-keys", { account, expires_at: expiryOf(values) ?? undefined }),
          ),
      ),
    "primary",
  );
}
