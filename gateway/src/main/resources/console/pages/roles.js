import { all } from "../api.js";
import { h } from "../dom.js";
import { modal } from "../forms.js";
import { ROLES, VERBS } from "../granting.js";
import { table } from "../tables.js";
import { button, heading } from "../ui.js";

const ABILITIES = Object.entries({
  List: VERBS.list,
  Download: VERBS.download,
  Upload: VERBS.upload,
  Delete: VERBS.delete,
  Settings: "storage.bucket-settings.modify",
  Policies: VERBS.manage,
  Grants: "iam.permits.create",
});

/** @type {PageMaker} */
export async function rolesPage() {
  const order = Object.keys(ROLES);
  const roles = /** @type {Role[]} */ (await all("roles")).sort(
    (one, other) => order.indexOf(one.name) - order.indexOf(other.name),
  );
  /** @type {Column<Role>[]} */
  const abilities = ABILITIES.map(([title, permission]) => [
    title,
    (role) =>
      role.permissions.includes(permission)
        ? h("span", { class: "yes", role: "img", "aria-label": "Yes" }, "✓")
        : h("span", { class: "muted", role: "img", "aria-label": "No" }, "–"),
  ]);
  return [
    heading(
      "Roles",
      "A permit gives a group one of these on the tenant, a project or a bucket. Roles only allow, and they add up.",
    ),
    h(
      "section",
      "card",
      table(roles, [
        ["Role", (role) => [h("strong", "", role.name), h("small", "muted", ROLES[role.name])]],
        ...abilities,
        [
          "",
          (role) =>
            button(`All ${role.permissions.length}`, () =>
              modal(role.name, (close) => [
                h("pre", { tabindex: 0 }, role.permissions.join("\n")),
                h("footer", "actions", button("Close", close)),
              ]),
            ),
        ],
      ]),
    ),
  ];
}
