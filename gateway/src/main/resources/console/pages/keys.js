import { at, post, put, remove, rights } from "../api.js";
import { boundaryBadge, boundaryButton, boundaryField } from "../boundaries.js";
import { fill, h, later, refresh } from "../dom.js";
import {
  ACCOUNTS,
  ask,
  dangerous,
  expiryField,
  expiryOf,
  field,
  modal,
  options,
  picker,
} from "../forms.js";
import { listing } from "../tables.js";
import { badge, bare, button, code, copier, empty, heading, link, notice, when } from "../ui.js";

/** @type {PageMaker} */
export async function keysPage({ me, may }) {
  return [
    heading(
      "Keys",
      "A key does what its account's groups allow, within any boundary.",
      may("iam.access-keys.create") && newKey(),
    ),
    h("section", "card", await keyTable({}, me)),
  ];
}

/** @param {Query} query @param {Identity} me */
export const keyTable = (query, me) =>
  listing(
    "access-keys",
    query,
    /** @type {Column<AccessKey>[]} */ ([
      [
        "Key",
        (key) => [code(key.access_key_id), !query.account && h("small", "", link(key.account))],
      ],
      [
        "Status",
        (key) => [
          badge(key.status, key.status === "active" ? "good" : "bad"),
          key.self_service && [" ", badge("Self-made")],
          boundaryBadge(key),
        ],
      ],
      ["Created", (key) => when(key.created_at)],
      ["Expires", (key) => when(key.expires_at)],
      ["Last used", (key) => when(key.last_used_at)],
      ["", (key) => later(rights(key.account).then((may) => actions(key, may, me)))],
    ]),
    empty("No keys", "An access key lets an account sign its requests."),
    query.account ? undefined : "keys",
  );

/** @param {AccessKey} key @param {May} may @param {Identity} me */
function actions(
  { id, access_key_id: name, account, active, expires_at, version, boundary },
  may,
  me,
) {
  const selfServed = account === me.account && Boolean(me.self_service_keys);
  const ending =
    name === me.access_key_id ? " You are signed in with it, and admin.env may hold it." : "";
  const toggle = () => put(at("access-keys", id), { active: !active, expires_at, version });
  const rotate = () =>
    ask(
      `Rotate ${name}`,
      field(
        "The old key works for at most",
        h(
          "select",
          { name: "overlap_seconds" },
          options(
            [
              ["3600", "An hour"],
              ["86400", "A day"],
              ["604800", "A week"],
            ],
            "86400",
          ),
        ),
        "Move its clients to the new key within that time." + ending,
      ),
      "Rotate",
      async (values) => showOnce(await post(at("access-keys", id, "/rotate"), values)),
    );
  return [
    boundaryButton(name, { boundary }, may),
    may("iam.access-keys.create") && button("Rotate", rotate),
    may("iam.access-keys.modify") &&
      (active
        ? dangerous(
            "Deactivate",
            name,
            "Requests with it are refused until it is activated again." + ending,
            toggle,
          )
        : button("Activate", () => toggle().then(refresh))),
    (selfServed || may("iam.access-keys.delete")) &&
      dangerous(
        "Delete",
        name,
        "Requests with it are refused from now on. This cannot be undone." + ending,
        () => remove(at("access-keys", id)),
      ),
  ];
}

/** @param {string} [account] */
export const newKey = (account) =>
  button(
    "New key",
    () =>
      ask(
        "New key",
        [
          !account && field("Account", picker("account", ACCOUNTS)),
          expiryField("90"),
          boundaryField("Boundary (optional)", { required: false }),
        ],
        "Create",
        async (values) =>
          showOnce(
            await post("access-keys", {
              account: account ?? values.account,
              expires_at: expiryOf(values),
              boundary: values.boundary.trim() ? values.boundary : null,
            }),
          ),
      ),
    "primary",
  );

/** @param {IssuedKey} key */
function settingsOf({
  access_key_id: id,
  secret_access_key: secret,
  account,
  endpoint_url,
  region,
}) {
  // A gateway that listens on every address knows only its loopback one.
  const endpoint = endpoint_url.replace("//127.0.0.1:", `//${location.hostname}:`);
  const profile = bare(account).replace(/[^\w-]/g, "-");
  return new Map([
    [
      "Shell",
      [
        `export AWS_ACCESS_KEY_ID=${id}`,
        `export AWS_SECRET_ACCESS_KEY=${secret}`,
        `export AWS_ENDPOINT_URL=${endpoint}`,
        `export AWS_DEFAULT_REGION=${region}`,
      ],
    ],
    [
      "~/.aws/config",
      [
        `[profile ${profile}]`,
        `aws_access_key_id = ${id}`,
        `aws_secret_access_key = ${secret}`,
        `endpoint_url = ${endpoint}`,
        `region = ${region}`,
        "s3 =",
        "  addressing_style = path",
        "  signature_version = s3v4",
      ],
    ],
    [
      "rclone.conf",
      [
        `[${profile}]`,
        "type = s3",
        "provider = Other",
        `access_key_id = ${id}`,
        `secret_access_key = ${secret}`,
        `endpoint = ${endpoint}`,
        `region = ${region}`,
      ],
    ],
  ]);
}

/** @param {IssuedKey} key */
export function showOnce(key) {
  const settings = settingsOf(key);
  const text = h("pre", { tabindex: 0 });
  const format = h(
    "select",
    { onchange: () => show() },
    options([...settings.keys()].map((name) => [name, name])),
  );
  const copy = copier(text, "\n", "primary");
  function show() {
    fill(text, settings.get(format.value)?.join("\n"));
    copy.textContent = "Copy";
  }
  show();
  modal(`A key for ${bare(key.account)}`, (close) => [
    notice("warn", "Save the secret now. It cannot be shown again."),
    h(
      "p",
      "",
      "It expires: ",
      when(key.expires_at),
      key.replaces && [". The old key expires: ", when(key.replaces.expires_at)],
      ".",
    ),
    field("Settings for", format),
    text,
    h("footer", "actions", button("Done", close), copy),
  ]).setAttribute("closedby", "none");
}
