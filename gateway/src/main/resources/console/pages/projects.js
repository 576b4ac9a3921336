import { at, get, post, put, remove, rights } from "../api.js";
import { h } from "../dom.js";
import { ask, creator, dangerous, field, input } from "../forms.js";
import { grant, permitTable } from "../granting.js";
import { listing } from "../tables.js";
import { address, button, card, empty, heading, link } from "../ui.js";
import { serviceAccountTable } from "./accounts.js";
import { bucketsOf } from "./buckets.js";

/** @type {PageMaker} */
export async function projectsPage() {
  const may = await rights("tenant");
  return [
    heading(
      "Projects",
      "A project holds buckets and service accounts. A role on it covers them all.",
      may("iam.projects.create") &&
        creator("project", null, async ({ name }) => {
          await post("projects", { name });
          return address("project", name);
        }),
    ),
    h(
      "section",
      "card",
      await listing(
        "projects",
        {},
        /** @type {Column<Project>[]} */ ([
          ["Name", (project) => link("project/" + project.name, project.name)],
          ["ID", (project) => h("span", "muted", project.id)],
        ]),
        empty("No projects", "You may view none of this tenant's projects."),
        "projects",
      ),
    ),
  ];
}

/** @type {PageMaker} */
export async function projectPage({ name }) {
  const resource = "project/" + name;
  const [{ id, version }, may] = await Promise.all([
    /** @type {Promise<Project>} */ (get(at("projects", name))),
    rights(resource),
  ]);
  const rename = () =>
    ask(
      `Rename ${name}`,
      field("Name", input("name", { value: name })),
      "Rename",
      async (values) => {
        await put(at("projects", id), { ...values, version });
        location.hash = address("project", values.name);
      },
    );
  return [
    heading(
      name,
      "A project",
      name !== "default" && [
        may("iam.projects.modify") && button("Rename", rename),
        may("iam.projects.delete") &&
          dangerous(
            "Delete",
            name,
            "Only an empty project can be deleted.",
            () => remove(at("projects", id)),
            address("projects"),
          ),
      ],
      may("iam.permits.create") && button("Grant access", () => grant({ resource }), "primary"),
    ),
    may("iam.permits.view") &&
      card(
        "Permits on this project",
        null,
        await permitTable(
          { resource },
          may,
          empty("No permits", "Roles on the tenant still apply here."),
        ),
      ),
    await bucketsOf(name),
    card("Service accounts", null, await serviceAccountTable({ project: name })),
  ];
}
