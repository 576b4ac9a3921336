// The card that lists, adds and removes memberships.
import { at, post, remove } from "./api.js";
import { h } from "./dom.js";
import { ACCOUNTS, ask, dangerous, expiryField, expiryOf, field, picker } from "./forms.js";
import { listing } from "./tables.js";
import { badge, bare, button, card, code, empty, link, when } from "./ui.js";

/** @param {Membership} member */
const sourceOf = ({ provider, provider_group }) =>
  provider
    ? [
        badge(provider, "provided"),
        " ",
        code(provider_group ?? ""),
        h("small", "muted", "Renewed at each sign-in"),
      ]
    : h("span", "muted", "Added here");

/** The members of a group, or the groups of an account.
 * @param {{group?: string, account?: string}} of @param {May} may */
export async function memberships(of, may) {
  const verb = of.group ? "Add member" : "Add to a group";
  const add = () =>
    ask(
      verb,
      [
        of.group
          ? field("Account", picker("account", ACCOUNTS))
          : field("Group", picker("group", { groups: "" })),
        expiryField(""),
      ],
      "Add",
      async (values) => {
        await post("memberships", {
          group: values.group,
          account: values.account,
          ...of,
          expires_at: expiryOf(values),
        });
        return "Added.";
      },
    );
  return card(
    of.group ? "Members" : "Groups",
    may("iam.groups.add-members") && button(verb, add),
    await listing(
      "memberships",
      of,
      /** @type {Column<Membership>[]} */ ([
        of.group
          ? ["Account", (member) => link(member.account)]
          : ["Group", (member) => link(member.group, bare(member.group))],
        ["From", sourceOf],
        [
          "Expires",
          (member) => (member.expired ? badge("Expired", "bad") : when(member.expires_at)),
        ],
        [
          "",
          (member) =>
            may("iam.groups.remove-members") &&
            dangerous(
              "Remove",
              `${bare(member.account)} from ${bare(member.group)}` +
                (member.provider ? `, by ${member.provider_group} of ${member.provider}` : ""),
              member.provider
                ? `This lasts only until their next sign-in. To keep them out, remove them from that group at ${member.provider}, or block the user.`
                : "The account loses what only this group gives it, at once.",
              () => remove(at("memberships", member.id)),
            ),
        ],
      ]),
      of.group
        ? empty("No members", "Add a user or a service account to give it this group's roles.")
        : empty("No groups that you may view", "An account gets its roles from its groups."),
    ),
  );
}
