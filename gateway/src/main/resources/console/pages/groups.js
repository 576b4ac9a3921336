import { at, get, post, remove, rights } from "../api.js";
import { h } from "../dom.js";
import { creator, dangerous, field, picker, projectField } from "../forms.js";
import { grant, permitTable } from "../granting.js";
import { memberships } from "../memberships.js";
import { providerGroups } from "../providers.js";
import { reachTable } from "../reach.js";
import { listing } from "../tables.js";
import { address, button, card, empty, heading, link } from "../ui.js";

/** @type {PageMaker} */
export async function groupsPage({ me, may }) {
  const inTenant = (await rights("tenant"))("iam.groups.create");
  return [
    heading(
      "Groups",
      "Roles go to groups, and accounts get them by being members.",
      may("iam.groups.create") &&
        creator(
          "group",
          !inTenant
            ? await projectField(me, "iam.groups.create")
            : field(
                "Project (optional)",
                picker("project", { projects: "" }, { required: false }),
                "A project's group is managed by its admins, and reaches nothing outside it.",
              ),
          async ({ name, project }) => {
            await post("groups", { name, project: project || null });
            return address("group", name);
          },
        ),
    ),
    h(
      "section",
      "card",
      await listing(
        "groups",
        {},
        /** @type {Column<Group>[]} */ ([
          ["Name", (group) => link("group/" + group.name, group.name)],
          ["Belongs to", (group) => group.project ?? "The tenant"],
          ["Members", (group) => group.members],
        ]),
        empty("No groups", "You may view none of this tenant's groups."),
        "groups",
      ),
    ),
  ];
}

/** @type {PageMaker} */
export async function groupPage({ name, may: mayAnywhere }) {
  const [group, may] = await Promise.all([
    /** @type {Promise<Group>} */ (get(at("groups", name))),
    rights("group/" + name),
  ]);
  const isDefault = /^(admin|editor|viewer|auditor)s$/.test(name);
  return [
    heading(
      name,
      `A group of ${group.project ?? "the tenant"}`,
      may("iam.groups.delete") &&
        !isDefault &&
        dangerous(
          "Delete",
          name,
          "Its memberships, permits and policy rules go with it.",
          () => remove(at("groups", group.id)),
          address("groups"),
        ),
    ),
    await memberships({ group: name }, may),
    await providerGroups(name, may),
    card(
      "Permits",
      mayAnywhere("iam.permits.create") && button("Grant a role", () => grant({ group: name })),
      await permitTable(
        { group: name },
        mayAnywhere,
        empty(
          "No permits that you may view",
          "Grant it a role on the tenant, a project or a bucket.",
        ),
      ),
    ),
    card(
      "What its members can reach, by permits, rules and trusts",
      null,
      await reachTable({ group: name }, "No permit or rule that you may view names this group."),
    ),
  ];
}
