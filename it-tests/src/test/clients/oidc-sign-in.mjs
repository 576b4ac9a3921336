// OpenID providers that sign in whoever a request's login_hint describes: the JSON of their claims.
// The arguments are the redirect URIs, with commas between, and then the issuers.
// POST /fault/NAME sets what is wrong with a provider: none, down, or moved.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import Provider from "oidc-provider";

const [redirectUris, ...issuers] = process.argv.slice(2);
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
const people = new Map();

function start(issuer) {
  const provider = new Provider(issuer, {
    jwks: { keys: [key] },
    clients: [{ client_id: "rolegate", client_secret: "the-client-secret", redirect_uris: redirectUris.split(",") }],
    claims: { email: ["email", "email_verified"], profile: ["groups", "hasgroups"] },
    conformIdTokenClaims: false,
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    findAccount: (context, accountId) => ({ accountId, claims: () => people.get(accountId) }),
  });
  let fault = "none";
  provider.use(async (context, next) => {
    if (context.path.startsWith("/fault/")) {
      fault = context.path.slice("/fault/".length);
      context.status = 204;
    } else if (fault === "down") {
      context.respond = false;
      context.socket.destroy();
    } else if (fault === "moved" && context.url === "/token") {
      // A client that followed this would get its tokens.
      context.status = 307;
      context.redirect("/token?moved");
    } else if (context.path.startsWith("/interaction/")) {
      const { params } = await provider.interactionDetails(context.req, context.res);
      const claims = JSON.parse(params.login_hint);
      people.set(claims.sub, claims);
      const grant = new provider.Grant({ accountId: claims.sub, clientId: params.client_id });
      grant.addOIDCScope(params.scope);
      const result = claims.error
        ? { error: claims.error }
        : { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } };
      context.redirect(await provider.interactionResult(context.req, context.res, result));
    } else await next();
  });
  return once(provider.listen(new URL(issuer).port, "127.0.0.1"), "listening");
}

await Promise.all(issuers.map(start));
console.log("ready");
