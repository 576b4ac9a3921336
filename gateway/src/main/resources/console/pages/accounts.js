// Users and service accounts.
import { at, get, post, put, remove, rights } from "../api.js";
import { h, refresh } from "../dom.js";
import { creator, dangerous, projectField } from "../forms.js";
import { memberships } from "../memberships.js";
import { reachTable } from "../reach.js";
import { listing } from "../tables.js";
import { address, badge, bare, button, card, empty, heading, link, notice } from "../ui.js";
import { keyTable, newKey } from "./keys.js";

/** @type {PageMaker} */
export async function usersPage() {
  const may = await rights("tenant");
  return [
    heading(
      "Users",
      "People, who act with their access keys.",
      may("iam.users.create") &&
        creator("user", null, async ({ name }) => {
          await post("users", { name });
          return address("account", "user/" + name);
        }),
    ),
    h(
      "section",
      "card",
      await listing(
        "users",
        {},
        /** @type {Column<User>[]} */ ([
          ["Name", (user) => link("user/" + user.name, user.name)],
          ["Status", (user) => (user.blocked ? badge("Blocked", "bad") : badge("Active", "good"))],
        ]),
        empty("No users", "Make a user for each person, add them to a group, and give them a key."),
        "users",
      ),
    ),
  ];
}

/** @type {PageMaker} */
export async function serviceAccountsPage({ me, may }) {
  return [
    heading(
      "Service accounts",
      "Programs and jobs. Each belongs to a project.",
      may("iam.service-accounts.create") &&
        creator(
          "service account",
          await projectField(me, "iam.service-accounts.create"),
          async (values) => {
            const name = `${values.project}/${values.name}`;
            await post("service-accounts", { name });
            return address("account", "service-account/" + name);
          },
        ),
    ),
    h("section", "card", await serviceAccountTable({})),
  ];
}

/** @param {Query} query */
export const serviceAccountTable = (query) =>
  listing(
    "service-accounts",
    query,
    /** @type {Column<ServiceAccount>[]} */ ([
      ["Name", (account) => link("service-account/" + account.name, bare(account.name))],
      ["Project", (account) => bare(account.project)],
    ]),
    empty("No service accounts", "Make one for each program, so that each has only what it needs."),
    "service accounts",
  );

/** @type {PageMaker} */
export async function accountPage({ name: account, me, may: mayAnywhere }) {
  const isUser = account.startsWith("user/");
  const kind = isUser ? "users" : "service-accounts";
  const may = await rights(account);
  /** @type {Partial<User>} */
  const { blocked, version } =
    account === me.account && !may(`iam.${kind}.view`) ? {} : await get(at(kind, account));
  const block = () => put(at(kind, account), { blocked: !blocked, version });
  return [
    heading(
      bare(account),
      isUser ? "A user" : "A service account",
      h("a", { class: "button", href: address("check", "", { account }) }, "Check access"),
      isUser &&
        may("iam.users.modify") &&
        (blocked
          ? button("Unblock", () => block().then(refresh))
          : dangerous(
              "Block",
              bare(account),
              "Their keys stop working until they are unblocked.",
              block,
            )),
      may(`iam.${kind}.delete`) &&
        dangerous(
          "Delete",
          bare(account),
          "Its keys and memberships go with it.",
          () => remove(at(kind, account)),
          address(kind),
        ),
    ),
    blocked && notice("warn", "This user is blocked, so none of their keys works."),
    may("iam.access-keys.view") &&
      card(
        "Keys",
        may("iam.access-keys.create") && newKey(account),
        await keyTable({ account }, me),
      ),
    mayAnywhere("iam.groups.view") && (await memberships({ account }, mayAnywhere)),
    card(
      "What it can reach",
      null,
      await reachTable({ account }, "Add it to a group that has a role."),
    ),
  ];
}
