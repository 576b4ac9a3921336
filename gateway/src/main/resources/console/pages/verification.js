import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { table } from "../tables.js";
import { badge, card, code, counted, when } from "../ui.js";

/** @param {string} path the transfer's
 * @returns {Promise<Verification>} */
export const latestVerification = (path) => get(path + "/verification");

/** The latest comparison of a transfer's two sides, which follows one that is running.
 * @param {string} path @param {Verification} first */
export function verificationCard(path, first) {
  const content = h("div");
  /** @param {Verification} verification */
  function show(verification) {
    const { state, remark, bytes, started_at, equal, different, differences } = verification;
    const look = state === "equal" ? "good" : /^(different|failed)$/.test(state) ? "bad" : "";
    fill(content, [
      h(
        "p",
        "padded",
        badge(state, look),
        ` ${counted(equal.objects, "object")} equal and ${different.objects} different, by ${bytes ? "content" : "listing"}. Begun `,
        when(started_at),
        remark && `: ${remark}`,
      ),
      table(
        differences.filter(({ key }) => key !== null),
        [
          ["Differs", ({ key }) => code(key ?? "")],
          ["How", ({ reason }) => reason],
        ],
      ),
    ]);
    if (/^(running|waiting)$/.test(state)) {
      setTimeout(
        () => content.isConnected && latestVerification(path).then(show, () => show(verification)),
        1000,
      );
    }
  }
  show(first);
  return card("Verification", null, content);
}
