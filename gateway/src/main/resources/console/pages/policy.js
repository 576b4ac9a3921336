// The policy editor. The gateway checks each edit, and says what it would change.
import { Problem, at, get, post, put, rights } from "../api.js";
import { fill, h, latest, refresh } from "../dom.js";
import { field, options, picker } from "../forms.js";
import { RULE_ROLES, folderHint, inRule, literalHint } from "../granting.js";
import {
  address,
  badge,
  bare,
  button,
  card,
  code,
  counted,
  empty,
  heading,
  link,
  notice,
  toast,
  wordsOf,
} from "../ui.js";
import { pathLines, userPathsField } from "../user-paths.js";

/** @type {PageMaker} */
export async function policyPage({ name }) {
  const path = at("buckets", name, "/policy");
  const [{ version, rules }, may] = await Promise.all([
    /** @type {Promise<Policy>} */ (get(path)),
    rights("bucket/" + name),
  ]);
  const editable = may("storage.bucket-policies.modify");
  const stored = JSON.stringify(rules);
  const list = h("div", "rules");
  const effect = h("div", { class: "effect", "aria-live": "polite" });
  const save = button(
    "Save policy",
    async () => {
      await put(path, { version, rules });
      list.removeAttribute("data-unsaved");
      toast("The policy is saved.");
      location.hash = address("bucket", name);
    },
    "primary",
  );

  const check = latest(
    () => /** @type {Promise<PolicyEffect>} */ (post(path + "/preview", { rules, version })),
    (result) => {
      save.disabled = JSON.stringify(rules) === stored;
      blame(-1, "");
      fill(
        effect,
        save.disabled
          ? h("p", "muted", "Edit a rule to see who gains or loses what.")
          : describe(result),
      );
    },
    (failure) => {
      const index = Number(
        /^\/rules\/(\d+)/.exec(failure instanceof Problem ? failure.pointer : "")?.[1] ?? -1,
      );
      blame(index, wordsOf(failure));
      fill(
        effect,
        failure instanceof Problem && failure.status === 409
          ? notice(
              "warn",
              "Someone has changed this policy since you opened it. ",
              button("Load theirs, and drop my edits", refresh),
            )
          : index < 0
            ? notice("bad", wordsOf(failure))
            : h("p", "muted", `Rule ${index + 1} must be fixed before the policy can be saved.`),
      );
    },
  );
  function changed() {
    list.toggleAttribute("data-unsaved", JSON.stringify(rules) !== stored);
    save.disabled = true;
    check(250);
  }
  /** @param {number} index @param {string} words */
  function blame(index, words) {
    list
      .querySelectorAll(".fault")
      .forEach((place, each) => fill(place, each === index && notice("bad", words)));
  }
  function draw() {
    fill(
      list,
      rules.length
        ? rules.map((rule, index) =>
            ruleEditor(rule, index, editable, changed, () => {
              rules.splice(index, 1);
              draw();
              add.focus();
              changed();
            }),
          )
        : empty(
            "No rules",
            "Only permits give access to this bucket. A rule gives a group, or everyone, a role on some paths.",
          ),
    );
  }
  const add = button("Add rule", () => {
    rules.push({ paths: [], roles: ["storage.viewer"], group: "" });
    draw();
    list.lastElementChild?.querySelector("input")?.focus();
    changed();
  });
  draw();
  if (editable) changed();
  return [
    heading(`Policy of ${name}`, [
      "Rules add to the permits on ",
      link("bucket/" + name),
      ", and never take away.",
    ]),
    h(
      "div",
      editable ? "split" : "",
      card("Rules", editable && add, list),
      editable &&
        card(
          "Before you save",
          null,
          effect,
          h(
            "footer",
            "actions",
            h("a", { class: "button", href: address("bucket", name) }, "Cancel"),
            save,
          ),
        ),
    ),
  ];
}

/** @param {Rule} rule @param {number} index @param {boolean} editable @param {() => void} changed @param {() => void} drop */
function ruleEditor(rule, index, editable, changed, drop) {
  const whom = h(
    "select",
    {},
    options(
      [
        ["group", "A group"],
        ["everyone", "Everyone, without a key"],
      ],
      rule.anonymous ? "everyone" : "group",
    ),
  );
  const group = field("Group", picker("group", { groups: "" }, { value: rule.group }));
  const paths = pathLines("paths", "team-a/*", rule.paths);
  const userPaths = userPathsField(rule.user_paths, editable);
  const boxes = RULE_ROLES.map((role) =>
    h("input", { type: "checkbox", value: role, checked: rule.roles.includes(role) }),
  );
  const hints = () => [
    folderHint([...(rule.paths ?? []), ...(rule.user_paths ?? [])]),
    literalHint(rule.paths ?? []),
  ];
  const hint = h("div", "", hints());
  const element = h(
    "fieldset",
    {
      class: "rule",
      disabled: !editable,
      oninput: (event) => {
        const open = whom.value === "everyone";
        adapt(open);
        rule.group = open ? undefined : group.querySelector("input")?.value.trim();
        rule.anonymous = open ? {} : undefined;
        rule.paths = paths.read();
        rule.user_paths = open ? undefined : userPaths.read();
        if (!(event.target instanceof HTMLTextAreaElement))
          rule.roles = boxes.filter((box) => box.checked).map((box) => box.value);
        fill(hint, hints());
        changed();
      },
    },
    h("legend", "", `Rule ${index + 1}`),
    h("div", "row", field("For", whom), group),
    field(
      "Paths",
      paths.text,
      "One on each line: a whole key, or a prefix with * at its end. ? stands for one character.",
    ),
    userPaths.element,
    h(
      "div",
      "roles",
      boxes.map((box) =>
        h(
          "label",
          "choice",
          box,
          h("span", "", h("strong", "", box.value), h("small", "muted", inRule(box.value))),
        ),
      ),
    ),
    hint,
    h("div", "fault"),
    editable && button("Remove rule", drop, "risky"),
  );
  /** @param {boolean} open */
  function adapt(open) {
    group.hidden = userPaths.element.hidden = open;
    element.classList.toggle("public", open);
    for (const box of boxes.slice(3)) {
      box.checked &&= !open;
      box.parentElement?.toggleAttribute("hidden", open);
    }
  }
  adapt(Boolean(rule.anonymous));
  return element;
}

/** @param {PolicyEffect} effect */
function describe({ gains, losses, truncated }) {
  /** @param {Shift} shift @param {boolean} gain */
  const line = ({ group, members, path, per_user, can }, gain) =>
    h(
      "li",
      "",
      badge(gain ? "Gains" : "Loses", !gain ? "bad" : group ? "good" : "warn"),
      " ",
      h("strong", "", group ? bare(group) : "Everyone"),
      `: ${can.join(", ")} on `,
      code(path),
      per_user && ", each person their own",
      h(
        "small",
        "muted",
        !group
          ? "No key needed"
          : members &&
              (members.length
                ? members.slice(0, 3).map(bare).join(", ") +
                  (members.length > 3 ? ` and ${counted(members.length - 3, "other")}` : "")
                : "It has no members"),
      ),
    );
  return [
    gains.length + losses.length
      ? h(
          "ul",
          "",
          gains.map((shift) => line(shift, true)),
          losses.map((shift) => line(shift, false)),
        )
      : h("p", "muted", "No group gains or loses a right to list, download, upload or delete."),
    truncated && notice("warn", "More paths differ than are shown."),
  ];
}
