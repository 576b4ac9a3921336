// What ties groups and users to an identity provider: mapped groups, and a user's link.
import { all, at, post, put, remove } from "./api.js";
import { h } from "./dom.js";
import { ask, dangerous, field, input, options } from "./forms.js";
import { table } from "./tables.js";
import { bare, button, card, code, empty, setting } from "./ui.js";

const providers = async () =>
  /** @type {Provider[]} */ (await all("providers")).filter((provider) => provider.signs_in);

/** @param {Provider[]} choices */
const providerField = (choices) =>
  field(
    "Provider",
    h("select", { name: "provider" }, options(choices.map(({ name }) => [name, name]))),
  );

/** The card of a group's mappings. A gateway that signs nobody in shows none.
 * @param {string} group @param {May} may */
export async function providerGroups(group, may) {
  const [choices, mappings] = await Promise.all([
    providers(),
    /** @type {Promise<ProviderGroup[]>} */ (all("provider-groups", { group })),
  ]);
  if (choices.length + mappings.length === 0) return null;
  const map = () =>
    ask(
      "Map a provider's group",
      [
        providerField(choices),
        field(
          "Its group",
          input("provider_group"),
          `As the provider's token names it. Whoever can add people to it can then add them to ${group}.`,
        ),
      ],
      "Map",
      async ({ provider, provider_group }) => {
        await post("provider-groups", { group, provider, provider_group: provider_group.trim() });
        return "Mapped. Its people join when they next sign in.";
      },
    );
  return card(
    "Mapped groups",
    choices.length > 0 && may("iam.groups.add-members") && button("Map a group", map),
    table(
      mappings,
      [
        ["Provider", (mapping) => mapping.provider],
        ["Its group", (mapping) => code(mapping.provider_group)],
        [
          "",
          ({ id, provider, provider_group }) =>
            may("iam.groups.remove-members") &&
            dangerous(
              "Unmap",
              `${provider_group} of ${provider}`,
              `Its people lose the memberships in ${group} that it gave them.`,
              () => remove(at("provider-groups", id)),
            ),
        ],
      ],
      empty("No mapped groups", "The people in a mapped group become members when they sign in."),
    ),
  );
}

/** The line of settings that says which person at a provider signs in as the user.
 * @param {string} account @param {User["link"]} link @param {May} may */
export async function linkSetting(account, link, may) {
  const choices = await providers();
  if (!link && choices.length === 0) return null;
  const path = at("users", account, "/link");
  const create = () =>
    ask(
      `Link ${bare(account)} to a person`,
      [
        providerField(choices),
        field(
          "Subject",
          input("subject"),
          "The sub claim, which a refused sign-in shows. That person gets all of this user's access.",
        ),
      ],
      "Link",
      async ({ provider, subject }) => {
        await put(path, { provider, subject: subject.trim() });
        return "Linked.";
      },
    );
  return setting(
    "Company account",
    link
      ? [
          code(link.subject),
          " at ",
          choices.find(({ issuer }) => issuer === link.issuer)?.name ?? link.issuer,
        ]
      : "None. A link lets a person sign in as this user through a provider.",
    link
      ? may("iam.access-keys.delete") &&
          dangerous(
            "Unlink",
            bare(account),
            "That person is signed out, and the user loses the memberships from the provider.",
            () => remove(path),
          )
      : may("iam.access-keys.create") && button("Link", create),
  );
}
