import { signIn } from "../api.js";
import { h, refresh } from "../dom.js";
import { field, form, input } from "../forms.js";
import { leaveFor, signInProviders } from "../provider-sign-in.js";
import { code, notice } from "../ui.js";

/** @param {Child} remark */
export async function signInPage(remark) {
  const providers = await signInProviders();
  const keysOnly = providers.length === 0;
  return h(
    "main",
    "sign-in",
    h(
      "section",
      "card",
      h("img", { src: "/assets/logo.svg", alt: "" }),
      h("h1", "", "Sign in to Rolegate"),
      remark,
      !isSecureContext &&
        notice("warn", "This is plain HTTP: others on the network can read what you type."),
      providers.map((name, index) =>
        form(
          null,
          h("button", { class: "primary", autofocus: index === 0 }, `Sign in with ${name}`),
          () => leaveFor(name),
        ),
      ),
      !keysOnly && h("p", "or muted", "or with a key"),
      form(
        [
          field("Access key ID", input("id", { autocomplete: "username", autofocus: keysOnly })),
          field(
            "Secret access key",
            input("secret", { type: "password", autocomplete: "current-password" }),
          ),
        ],
        h("button", keysOnly ? "primary" : "", "Sign in"),
        async ({ id, secret }) => {
          await signIn({ access_key_id: id.trim(), secret_access_key: secret.trim() });
          refresh();
        },
      ),
      h("p", "muted", "Or run ", code("rolegate console"), " for a one-time link."),
    ),
  );
}
