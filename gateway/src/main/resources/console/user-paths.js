// The policy editor's field for the paths that differ for each person.
import { fill, h } from "./dom.js";
import { field, textarea } from "./forms.js";
import { button, code, notice } from "./ui.js";

/** A field with a path on each line.
 * @param {string} name @param {string} placeholder @param {string[]} [paths] */
export function pathLines(name, placeholder, paths = []) {
  const rows = Math.min(6, Math.max(2, paths.length));
  const text = textarea(name, { required: false, rows, placeholder }, paths.join("\n"));
  // A path that holds a line break would fall apart in this field.
  text.readOnly = paths.some((path) => /[\r\n]/.test(path));
  return {
    text,
    /** An empty list is left out of a rule. */
    read() {
      const lines = text.readOnly ? paths : text.value.split("\n").filter((line) => line);
      return lines.length ? lines : undefined;
    },
  };
}

/** @param {string[] | undefined} paths @param {boolean} editable */
export function userPathsField(paths, editable) {
  const { text, read } = pathLines("user_paths", "{user}/*", paths);
  const hint = h("div");
  function useIds() {
    text.value = text.value.replaceAll("{user}", "{user_id}");
    text.focus();
    text.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const advise = () =>
    fill(
      hint,
      text.value.includes("{user}") &&
        notice(
          "",
          h(
            "p",
            "",
            "A new user under an old name gets the old ",
            code("{user}"),
            " folder. An id is never used again.",
          ),
          editable && !text.readOnly && button("Use {user_id} instead", useIds),
        ),
    );
  text.addEventListener("input", advise);
  advise();
  return {
    element: h(
      "div",
      "user-paths",
      field(
        "Paths of each person",
        text,
        "{user} stands for a member's name, and {user_id} for their id. Service accounts get nothing from these.",
      ),
      hint,
    ),
    read,
  };
}
