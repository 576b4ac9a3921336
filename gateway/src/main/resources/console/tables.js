import { get } from "./api.js";
import { fill, h, latest } from "./dom.js";
import { button, empty, notice, wordsOf } from "./ui.js";

const ROWS = 50;

/** @template T
 * @param {Column<T>[]} columns
 * @param {T} item */
const row = (columns, item) =>
  h(
    "tr",
    "",
    columns.map(([title, cell]) => h("td", title ? "" : "row-actions", cell(item))),
  );

/** @template T
 * @param {Column<T>[]} columns
 * @param {HTMLElement} body */
const frame = (columns, body) =>
  h(
    "div",
    { class: "scroll", tabindex: 0 },
    h(
      "table",
      "",
      h(
        "thead",
        "",
        h(
          "tr",
          "",
          columns.map(([title]) =>
            h("th", { scope: "col" }, title || h("span", "unseen", "Actions")),
          ),
        ),
      ),
      body,
    ),
  );

/** A table that grows a page at a time.
 * @template T
 * @param {Column<T>[]} columns
 * @param {Page<T>} first
 * @param {(token: string) => Promise<Page<T>>} next */
export function growing(columns, first, next) {
  const body = h("tbody");
  const foot = h("div", "more");
  /** @param {Page<T>} page */
  function add({ items, next_page_token: token }) {
    body.append(...items.map((item) => row(columns, item)));
    if (!token) return foot.remove();
    let asked = false;
    const more = button("Show more", async () => {
      if (asked) return;
      asked = true;
      try {
        add(await next(token));
        foot.querySelector("button")?.focus({ preventScroll: true });
      } finally {
        asked = false;
      }
    });
    fill(foot, more);
  }
  const whole = h("div", "", frame(columns, body), foot);
  add(first);
  return whole;
}

/** A table of items that are at hand.
 * @template T
 * @param {T[]} items
 * @param {Column<T>[]} columns
 * @param {Child} [ifEmpty] */
export function table(items, columns, ifEmpty) {
  /** @param {number} from */
  const page = (from) => ({
    items: items.slice(from, from + ROWS),
    next_page_token: from + ROWS < items.length ? String(from + ROWS) : null,
  });
  return items.length ? growing(columns, page(0), async (token) => page(Number(token))) : ifEmpty;
}

/** A table of one of the API's lists. With a noun, it can be searched.
 * @template T
 * @param {string} path
 * @param {Query} query
 * @param {Column<T>[]} columns
 * @param {Child} ifEmpty
 * @param {string} [noun] */
export async function listing(path, query, columns, ifEmpty, noun) {
  /** @type {HTMLInputElement} */
  const search = h("input", {
    type: "search",
    placeholder: `Search ${noun}`,
    "aria-label": `Search ${noun}`,
    oninput: () => reload(),
  });
  const place = h("div");
  async function load() {
    const asked = { ...query, search: search.value.trim(), limit: String(ROWS) };
    /** @type {Page<T>} */
    const first = await get(path, asked);
    if (!first.items.length)
      return asked.search
        ? empty("Nothing matches", `No ${noun} have “${asked.search}” in their name.`)
        : ifEmpty;
    return growing(columns, first, (token) => get(path, { ...asked, page_token: token }));
  }
  const reload = latest(
    load,
    (content) => fill(place, content),
    (failure) => fill(place, notice("bad", wordsOf(failure))),
  );
  fill(place, await load());
  return h("div", "", noun && place.querySelector("table") && h("div", "toolbar", search), place);
}
