import { h, refresh } from "../dom.js";
import { ACCOUNTS, field, form, input, modal, options, picker } from "../forms.js";
import { listing } from "../tables.js";
import { address, badge, button, code, empty, heading, link, when } from "../ui.js";

/** @type {PageMaker} */
export async function auditPage({ query }) {
  const { hours, account, resource, action, outcome, key, request_id } = Object.fromEntries(query);
  const since = Number(hours) ? new Date(Date.now() - Number(hours) * 3600000).toISOString() : null;
  /** @param {string | undefined} value */
  const optional = (value) => ({ value, required: false, placeholder: "Any" });
  return [
    heading("Audit log", "Changes, refusals, and the requests that each bucket is set to record."),
    h(
      "section",
      "card padded",
      form(
        h(
          "div",
          "row",
          field(
            "Outcome",
            h(
              "select",
              { name: "outcome" },
              options(
                [
                  ["", "Any"],
                  ["allowed", "Allowed"],
                  ["refused", "Refused"],
                  ["failed", "Failed"],
                ],
                outcome,
              ),
            ),
          ),
          field(
            "Time",
            h(
              "select",
              { name: "hours" },
              options(
                [
                  ["", "Any"],
                  ["1", "The last hour"],
                  ["24", "The last day"],
                  ["168", "The last week"],
                ],
                hours,
              ),
            ),
          ),
          field(
            "Account",
            picker("account", ACCOUNTS, optional(account), [
              "anonymous",
              "unverified",
              "outsider",
              "system",
            ]),
          ),
          field(
            "Resource",
            picker(
              "resource",
              { buckets: "bucket/", groups: "group/", projects: "project/" },
              optional(resource),
            ),
          ),
          field(
            "Action",
            picker("action", {}, optional(action), [
              "s3",
              "permit",
              "membership",
              "access-key",
              "bucket",
              "sign-in",
              "provider-group",
              "user-link",
              "sts",
              "token",
              "session",
              "trust",
              "boundary",
              "authorized-key",
              "api",
            ]),
          ),
          field("Key starts with", input("key", optional(key))),
          field("Request ID", input("request_id", optional(request_id))),
        ),
        [
          h("a", { class: "button", href: address("audit") }, "Clear"),
          h("button", "primary", "Filter"),
        ],
        async (values) => {
          history.pushState(null, "", address("audit", "", values));
          refresh();
        },
      ),
    ),
    h(
      "section",
      "card",
      await listing(
        "audit-events",
        { since, account, resource, action, outcome, key, request_id },
        /** @type {Column<AuditEvent>[]} */ ([
          [
            "Time",
            ({ time }) =>
              h(
                "time",
                { datetime: time, title: time },
                new Date(time).toLocaleString(undefined, {
                  month: "short",
                  day: "numeric",
                  hour: "2-digit",
                  minute: "2-digit",
                  second: "2-digit",
                  hourCycle: "h23",
                }),
              ),
          ],
          [
            "Action",
            ({ data }) => [
              data.action,
              data.outcome !== "allowed" && [
                " ",
                badge(data.outcome, data.outcome === "refused" ? "bad" : "warn"),
              ],
              h("small", "muted", "by " + data.account),
              data.session && h("small", "muted", "in " + sessionOf(data.session)),
            ],
          ],
          [
            "On",
            ({ data }) => [
              link(data.resource),
              h("small", "muted", data.key ? code(data.key) : (data.route ?? summary(data))),
            ],
          ],
          ["", (event) => [explanation(event), button("Details", () => details(event))]],
        ]),
        empty(
          "No events",
          query.size
            ? "Nothing matches these filters."
            : "Changes and refusals appear here as they happen.",
        ),
      ),
    ),
  ];
}

/** @param {SessionOrigin} session */
const sessionOf = ({ name, made_by }) => `the session “${name}”, made by ${made_by}`;

/** @param {AuditEvent["data"]} data */
function summary({ action, before, after, new_session, role }) {
  if (new_session)
    return ["Began " + sessionOf(new_session), ". Expiry: ", when(new_session.expires_at)];
  const thing = after ?? before;
  if (!thing) return role;
  switch (action.split(".")[0]) {
    case "trust":
      return thing.group
        ? "A trust in group/" + thing.group
        : [
            `A trust in ${thing.subject} of ${thing.provider}`,
            Object.entries(thing.claims ?? {}).map((claim) => ", with " + claim.join("=")),
          ];
    case "boundary":
      return `${!after ? "Lifted from" : before ? "Replaced on" : "Set on"} ${thing.holder ?? "the account"}`;
    case "session":
      return `Ended the sessions of ${thing.holder ?? "the account"}`;
    case "provider-group":
      return `${thing.provider_group} of ${thing.provider}`;
    case "user-link":
      return `${thing.subject} at ${thing.issuer}`;
    case "sign-in":
      return thing.client ?? thing.access_key_id ?? thing.account;
    case "authorized-key":
      return thing.id;
    default:
      return [
        thing.role,
        thing.access_key_id ?? thing.account,
        thing.role && thing.group,
        thing.provider && `by ${thing.provider_group} of ${thing.provider}`,
      ]
        .filter(Boolean)
        .join(" · ");
  }
}

/** A refusal for want of a right leads to its check. Any other has its reason in the details.
 * @param {AuditEvent} event */
function explanation(event) {
  const { outcome, action, account, resource, key, reason = "", copy_source } = event.data;
  if (outcome !== "refused") return null;
  const lacking = / lacks (\S+) on ([^\s;]+)/.exec(reason);
  if (!lacking || /^(unverified|outsider)$/.test(account))
    return button("Why?", () => details(event));
  const asked =
    action.startsWith("s3.") && lacking[2] === resource
      ? { action: action.slice(3), resource, key, source: copy_source }
      : { action: lacking[1], resource: lacking[2] };
  return h(
    "a",
    { class: "button", href: address("check", "", { account, ...asked, run: "1" }) },
    "Why?",
  );
}

/** @param {AuditEvent} event */
function details(event) {
  modal(event.data.action, (close) => [
    event.data.reason && h("p", "", event.data.reason),
    h("pre", { tabindex: 0 }, JSON.stringify(event, null, 2)),
    h("footer", "actions", button("Close", close)),
  ]);
}
