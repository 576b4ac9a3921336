// Builds elements. Text is only ever set as text.

/** @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string | Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} [attributes] or a class alone
 * @param {Child[]} children */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(
    typeof attributes === "string" ? { class: attributes || false } : attributes,
  )) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, children);
}

/** @template {Element} E
 * @param {E} element
 * @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
  return element;
}

/** @param {Child} child
 * @returns {(Node | string)[]} */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  return child instanceof Node ? [child] : child || child === 0 ? [String(child)] : [];
}

/** Runs a step once typing pauses, and shows only the latest run's outcome.
 * @template T
 * @param {() => Promise<T>} step
 * @param {(result: T) => void} show
 * @param {(failure: unknown) => void} fail */
export function latest(step, show, fail) {
  let runs = 0;
  return (pause = 150) => {
    const run = ++runs;
    setTimeout(
      () =>
        run === runs &&
        step().then(
          (result) => run === runs && show(result),
          (failure) => run === runs && fail(failure),
        ),
      pause,
    );
  };
}

/** A place that is filled once its content has come.
 * @param {Promise<Child>} content */
export function later(content) {
  const place = h("span", "later");
  content.then(
    (child) => fill(place, child),
    () => place.remove(),
  );
  return place;
}

/** Draws the current page again. */
export const refresh = () => dispatchEvent(new Event("refresh"));
