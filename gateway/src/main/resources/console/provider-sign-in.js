// Leaves for an identity provider, and ends the sign-in when the provider sends the person back.
import { send, signIn } from "./api.js";

// Kept for this tab alone, so that a sign-in that began elsewhere cannot end here.
const FLOW = "rolegate-flow";
const PAGE = "rolegate-page";

/** The providers that sign people in. If they cannot be read, a key must still work.
 * @returns {Promise<string[]>} */
export const signInProviders = () =>
  send("GET", "/providers").then(
    ({ providers }) => providers,
    () => [],
  );

/** @param {string} provider */
export async function leaveFor(provider) {
  const { url, flow } = await send("POST", "/provider-sign-in", { provider });
  sessionStorage.setItem(FLOW, flow);
  sessionStorage.setItem(PAGE, location.hash);
  location.assign(url);
}

/** Does nothing, unless this page is a provider's answer. */
export async function returnFromProvider() {
  if (location.pathname !== "/console/callback") return;
  const response = location.search.slice(1);
  const flow = take(FLOW);
  const page = take(PAGE);
  history.replaceState(null, "", "/" + (page.startsWith("#/") ? page : "#/"));
  await signIn({ flow, response });
}

/** @param {string} name */
function take(name) {
  const value = sessionStorage.getItem(name) ?? "";
  sessionStorage.removeItem(name);
  return value;
}
