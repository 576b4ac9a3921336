import { signIn } from "../api.js";
import { h, refresh } from "../dom.js";
import { field, form, input } from "../forms.js";
import { code, notice } from "../ui.js";

/** @param {string} remark */
export function signInPage(remark) {
  return h(
    "main",
    "sign-in",
    h(
      "section",
      "card",
      h("img", { src: "/assets/logo.svg", alt: "" }),
      h("h1", "", "Sign in to Rolegate"),
      remark && notice("", remark),
      !isSecureContext &&
        notice("warn", "This is plain HTTP: others on the network can read what you type."),
      form(
        [
          field("Access key ID", input("id", { autocomplete: "username", autofocus: true })),
          field(
            "Secret access key",
            input("secret", { type: "password", autocomplete: "current-password" }),
          ),
        ],
        h("button", "primary", "Sign in"),
        async ({ id, secret }) => {
          await signIn({ access_key_id: id.trim(), secret_access_key: secret.trim() });
          refresh();
        },
      ),
      h("p", "muted", "Or run ", code("rolegate console"), " for a one-time link."),
    ),
  );
}
