// Users and service accounts.
import { at, get, post, put, remove, rights } from "../api.js";
import { boundaryBadge, boundaryButton } from "../boundaries.js";
import { h, refresh } from "../dom.js";
import { creator, dangerous, projectField } from "../forms.js";
import { memberships } from "../memberships.js";
import { ownKeys } from "../own-keys.js";
import { linkSetting } from "../providers.js";
import { reachTable } from "../reach.js";
import { listing } from "../tables.js";
import {
  address,
  badge,
  bare,
  button,
  card,
  code,
  copier,
  empty,
  heading,
  link,
  notice,
  setting,
} from "../ui.js";
import { authorizedKeys, trusts } from "../ways-in.js";
import { keyTable, newKey } from "./keys.js";

/** @type {PageMaker} */
export async function usersPage() {
  const may = await rights("tenant");
  return [
    heading(
      "Users",
      "People, who sign in through a provider or act with their access keys.",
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
          [
            "Status",
            (user) => [
              user.blocked ? badge("Blocked", "bad") : badge("Active", "good"),
              user.link && badge("Company account", "provided"),
              boundaryBadge(user),
            ],
          ],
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
      [
        "Name",
        (account) => [
          link("service-account/" + account.name, bare(account.name)),
          boundaryBadge(account),
        ],
      ],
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
  /** @type {Partial<User & ServiceAccount>} */
  const {
    blocked,
    version,
    role_arn,
    link: person,
  } = account === me.account && !may(`iam.${kind}.view`) ? {} : await get(at(kind, account));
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
              "They are signed out, and cannot sign in or use their keys until they are unblocked.",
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
    blocked &&
      notice("warn", "This user is blocked, so they cannot sign in, and none of their keys works."),
    await settings(account, role_arn, person, may),
    account === me.account && me.self_service_keys
      ? await ownKeys(me)
      : may("iam.access-keys.view") &&
        card(
          "Keys",
          may("iam.access-keys.create") && newKey(account),
          await keyTable({ account }, me),
        ),
    !isUser && may("iam.access-keys.view") && (await trusts(account, may)),
    !isUser && may("iam.authorized-keys.view") && (await authorizedKeys(account, may)),
    mayAnywhere("iam.groups.view") && (await memberships({ account }, mayAnywhere)),
    card(
      "What it can reach",
      null,
      await reachTable({ account }, "Add it to a group that has a role."),
    ),
  ];
}

/** @param {string} account
 * @param {string | undefined} roleArn
 * @param {User["link"] | undefined} person undefined unless it is a user whom the viewer may view
 * @param {May} may */
async function settings(account, roleArn, person, may) {
  const arn = roleArn && code(roleArn);
  /** @type {Bounded | false} */
  const holder = may("iam.access-keys.view") && (await get(at("boundaries", account)));
  const lines = [
    arn && setting("Role ARN", arn, copier(arn)),
    person !== undefined && (await linkSetting(account, person, may)),
    holder &&
      setting(
        "Boundary",
        holder.boundary
          ? [boundaryBadge(holder), "It limits all of this account's keys and sessions."]
          : "None. A boundary narrows what this account's roles allow.",
        boundaryButton(account, holder, may),
      ),
    may("iam.access-keys.modify") &&
      setting(
        "Sessions",
        "Temporary credentials from STS, and bearer tokens.",
        dangerous(
          "End sessions",
          "of " + bare(account),
          "Its sessions end at once, with those that it made as other accounts. Its keys keep working and can make new sessions, and a console sign-in by key goes on. One through a provider ends.",
          () => post("sessions/revoke", { account }),
        ),
      ),
  ];
  return lines.some(Boolean) && h("section", "card", lines);
}
