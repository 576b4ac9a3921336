// Signs in, and shows the page that the address names.
import { get, isSignedIn, rights, signIn, signOut } from "./api.js";
import { fill, h } from "./dom.js";
import { ask } from "./forms.js";
import { accountPage, serviceAccountsPage, usersPage } from "./pages/accounts.js";
import { auditPage } from "./pages/audit.js";
import { bucketPage } from "./pages/bucket.js";
import { bucketsPage } from "./pages/buckets.js";
import { checkPage } from "./pages/check.js";
import { filesPage } from "./pages/files.js";
import { groupPage, groupsPage } from "./pages/groups.js";
import { keysPage } from "./pages/keys.js";
import { loginPage } from "./pages/login.js";
import { policyPage } from "./pages/policy.js";
import { projectPage, projectsPage } from "./pages/projects.js";
import { rolesPage } from "./pages/roles.js";
import { signInPage } from "./pages/sign-in.js";
import { startPage } from "./pages/start.js";
import { transferPage, transfersPage } from "./pages/transfers.js";
import { returnFromProvider } from "./provider-sign-in.js";
import { address, bare, button, heading, link, notice, toast, wordsOf } from "./ui.js";

/** Each entry of the menu: its label, the permission that it is shown for, and its pages.
 * @type {[string, string, Record<string, PageMaker>][]} */
const MENU = [
  ["Start page", "", { start: startPage, login: loginPage }],
  [
    "Buckets",
    "",
    { buckets: bucketsPage, bucket: bucketPage, files: filesPage, policy: policyPage },
  ],
  ["Check access", "", { check: checkPage }],
  ["Transfers", "storage.transfers.view", { transfers: transfersPage, transfer: transferPage }],
  ["Projects", "iam.projects.view", { projects: projectsPage, project: projectPage }],
  ["Groups", "iam.groups.view", { groups: groupsPage, group: groupPage }],
  ["Users", "iam.users.view", { users: usersPage }],
  [
    "Service accounts",
    "iam.service-accounts.view",
    { "service-accounts": serviceAccountsPage, account: accountPage },
  ],
  ["Keys", "iam.access-keys.view", { keys: keysPage }],
  ["Audit log", "audit.events.view", { audit: auditPage }],
  ["Roles", "", { roles: rolesPage }],
];

/** Whoever has one of these on anything begins on the buckets, and everyone else on the start page. */
const ADMINISTERING = [
  "iam.permits.view",
  "iam.groups.view",
  "storage.buckets.create",
  "storage.bucket-policies.modify",
  "audit.events.view",
];

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
const root = document.documentElement;
let renders = 0;
let wasSignedIn = false;
/** Why the sign-in through a provider failed. It is shown until someone signs in. */
let refusal = "";

/** Under a boundary, the gateway refuses what the menu's other pages need.
 * @param {Identity} me */
const isBounded = (me) => Boolean(me.boundaries?.length);

/** @param {string} theme */
function setTheme(theme) {
  root.dataset.theme = theme;
}

function switchTheme() {
  setTheme(root.dataset.theme === "dark" ? "light" : "dark");
  localStorage.setItem("rolegate-theme", root.dataset.theme ?? "");
}

/** @param {PageContext} context @param {string} page @param {Child} content */
function shell({ me, may, name }, page, content) {
  const section = page === "account" && name.startsWith("user/") ? "users" : page;
  const entries = isBounded(me)
    ? MENU.slice(0, 1)
    : MENU.filter(([, permission]) => !permission || may(permission));
  const main = h("main", { tabindex: -1 }, content);
  return h(
    "div",
    "shell",
    button("Skip to the page", () => main.focus(), "skip"),
    h(
      "aside",
      "",
      h(
        "a",
        { class: "brand", href: "#/" },
        h("img", { src: "/assets/logo.svg", alt: "" }),
        "Rolegate",
      ),
      h(
        "nav",
        { "aria-label": "Main" },
        entries.map(([label, , pages]) =>
          h(
            "a",
            {
              href: address(Object.keys(pages)[0]),
              "aria-current": Object.hasOwn(pages, section) && "page",
            },
            label,
          ),
        ),
      ),
      h(
        "footer",
        "",
        h(
          "div",
          "",
          isBounded(me) ? bare(me.account) : link(me.account, bare(me.account)),
          h("small", "muted", "Tenant " + me.tenant),
        ),
        h("div", "actions", button("Theme", switchTheme), button("Sign out", signOut)),
      ),
    ),
    main,
  );
}

/** @param {unknown} failure */
const failurePage = (failure) => [
  heading("This page cannot be shown", ""),
  notice("bad", wordsOf(failure)),
  h(
    "div",
    "actions",
    button("Try again", render),
    h("a", { class: "button", href: "#/" }, "Go to the first page"),
  ),
];

/** @returns {Promise<Child>} */
async function content() {
  if (location.hash.startsWith("#link=")) {
    const link = location.hash.slice("#link=".length);
    history.replaceState(null, "", "#/");
    /** @type {Identity | null} */
    const current = isSignedIn() ? await get("whoami").catch(() => null) : null;
    // Anyone can send a link, so one must not change accounts unasked.
    if (current)
      ask(
        "Sign in by this link?",
        h(
          "p",
          "",
          `That ends your sign-in as ${current.account} of the tenant ${current.tenant}. Go on only if you made the link.`,
        ),
        "Sign in",
        () => signIn({ link }),
      );
    else
      try {
        await signIn({ link });
      } catch (failure) {
        return signInPage(notice("", wordsOf(failure)));
      }
  }
  if (!isSignedIn())
    return signInPage(
      refusal ? notice("bad", refusal) : wasSignedIn && notice("", "You are signed out."),
    );
  refusal = "";
  const [, page = "", name = "", query] = /^#\/([^/?]*)\/?([^?]*)\??(.*)/.exec(location.hash) ?? [];
  const [me, may] = await Promise.all([/** @type {Promise<Identity>} */ (get("whoami")), rights()]);
  wasSignedIn = true;
  const context = { name: decodeURIComponent(name), query: new URLSearchParams(query), me, may };
  const id = page || (!isBounded(me) && ADMINISTERING.some(may) ? "buckets" : "start");
  const make = MENU.map(([, , pages]) => pages).find((pages) => Object.hasOwn(pages, id))?.[id];
  return shell(
    context,
    id,
    make ? await make(context).catch(failurePage) : failurePage("there is no such page"),
  );
}

/** @param {Event} [event] */
async function render(event) {
  if (
    event instanceof HashChangeEvent &&
    app.querySelector("[data-unsaved]") &&
    !confirm("Leave without saving your changes?")
  )
    return history.replaceState(null, "", event.oldURL);
  if (event?.type !== "refresh")
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  const current = ++renders;
  app.ariaBusy = "true";
  const next = await content().catch((failure) => h("main", "", failurePage(failure)));
  if (current !== renders) return;
  const inPlace = event?.type === "refresh";
  const top = inPlace ? scrollY : 0;
  fill(app, next).ariaBusy = null;
  dispatchEvent(new Event("shown"));
  const title = app.querySelector("h1");
  document.title = `${title?.textContent} · Rolegate`;
  /** @type {HTMLElement | null} */ (app.querySelector("[autofocus]") ?? title)?.focus({
    preventScroll: true,
  });
  scrollTo(0, top);
}

setTheme(
  localStorage.getItem("rolegate-theme") ??
    (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
);
await returnFromProvider().catch((failure) => {
  refusal = wordsOf(failure);
  if (isSignedIn()) toast(refusal, "bad");
});
for (const type of ["hashchange", "refresh", "session", "storage"])
  addEventListener(type, (event) => {
    if (!(event instanceof StorageEvent) || event.key !== "rolegate-theme") render(event);
  });
addEventListener(
  "beforeunload",
  (event) => app.querySelector("[data-unsaved]") && event.preventDefault(),
);
render();
