// Approves or refuses a `rolegate login`. The code is always typed, and never read from the
// address, so that nobody can get an approval by sending a link.
import { at, get, post, remove } from "../api.js";
import { fill, h, refresh } from "../dom.js";
import { field, form, input } from "../forms.js";
import { button, card, code, heading, notice, setting, when } from "../ui.js";

/** @type {PageMaker} */
export async function loginPage({ me }) {
  const place = h("div", "approval");
  /** @param {string} title @param {Child} content */
  function show(title, content) {
    const step = card(title, null, content);
    step.tabIndex = -1;
    fill(place, step);
    // On the card, so that a second press of Enter approves nothing.
    step.focus();
  }
  /** @param {LoginRequest} request */
  const decide = (request) =>
    show("Is this your login?", [
      facts(request, me),
      h(
        "div",
        "padded",
        form(
          warning(request),
          [
            button(
              "Refuse",
              async () => {
                await remove(at("login-requests", request.code));
                show("Refused", outcome("That terminal got no access."));
              },
              "risky",
            ),
            h("button", "primary", "Approve"),
          ],
          async () => {
            await post(at("login-requests", request.code, "/approve"));
            show("Approved", outcome("Go back to your terminal. You can close this page."));
          },
        ),
      ),
    ]);
  return [
    heading("Approve a login", ["Let ", code("rolegate login"), " in a terminal act as you."]),
    fill(place, h("section", "card padded", codeForm(decide))),
  ];
}

/** @param {(request: LoginRequest) => void} found */
const codeForm = (found) =>
  form(
    field(
      "Code",
      input("code", {
        class: "login-code",
        placeholder: "XXXX-XXXX",
        maxlength: 20,
        autocapitalize: "characters",
        autofocus: true,
      }),
      "Type only a code that your own terminal shows. Never type one that someone sent you.",
    ),
    h("button", "primary", "Continue"),
    async (typed) => {
      const letters = /^(\w{4})(\w{4})$/.exec(typed.code.toUpperCase().replace(/[\s-]/g, ""));
      if (!letters) throw new Error("a code has eight letters, such as BCDF-GHJK");
      found(await get(at("login-requests", `${letters[1]}-${letters[2]}`)));
    },
  );

/** @param {LoginRequest} request @param {Identity} me */
const facts = (request, me) => [
  setting("Code", [code(request.code), " · expires ", when(request.expires_at)]),
  setting("What is asking", [code(request.client), " These are its own words, and not verified."]),
  setting("From where", [code(request.address), " · asked ", when(request.created_at)]),
  setting("It will act as", [
    code(me.account),
    ` of the tenant ${me.tenant}, with your access, for 12 hours.`,
  ]),
];

/** @param {LoginRequest} request */
const warning = ({ address, approver_address }) =>
  address !== approver_address &&
  notice(
    "warn",
    h("strong", "", "It asks from another address than yours. "),
    "This browser is at ",
    code(approver_address),
    ". Approve only if you ran the command yourself on another machine, such as over SSH.",
  );

/** @param {string} words */
const outcome = (words) =>
  h("div", "padded actions", h("p", "", words), button("Type another code", refresh));
