import * as api from "./api.js";
import type { Request } from "./request.js";

/** How a client logs in. Secrets stay inside the function, so that printing a client does not show them. */
export type Auth =
  | { token: () => string }
  | { login: (hubUrl: string) => Promise<Request<api.Session | api.AccessToken>> };

function checked(secret: string): string {
  if (!/^[!-~]+$/.test(secret.trim())) throw new TypeError("the token or secret is empty, or has a space or a character outside ASCII");
  return secret.trim();
}

/** Sends a token of any kind unchanged, and never renews it. */
export function bearer(token: string): Auth {
  const secret = checked(token);
  return { token: () => secret };
}

/** Trades an API token for session tokens. */
export function apiToken(token: string): Auth {
  const request = api.createSession({ apiToken: checked(token) });
  return { login: () => Promise.resolve(request) };
}

/** Gets access tokens with a client secret. Without a scope, they carry all that the agent's role allows. */
export function clientCredentials(clientId: string, clientSecret: string, scope?: string): Auth {
  const grant: api.Grant = { grant_type: "client_credentials", client_id: clientId, client_secret: checked(clientSecret), scope };
  return { login: () => Promise.resolve(api.issueAccessToken(grant)) };
}

/** Gets access tokens with a JWT of an issuer that the agent trusts. Each login asks `assertion` for one. */
export function workloadIdentity(clientId: string, assertion: (hubUrl: string) => Promise<string> | string, scope?: string): Auth {
  const grant = { grant_type: "urn:ietf:params:oauth:grant-type:jwt-bearer", client_id: clientId, scope } as const;
  return { login: async (hubUrl) => api.issueAccessToken({ ...grant, assertion: checked(await assertion(hubUrl)) }) };
}

/** Takes a bare token by its form. */
export const fromToken = (token: string): Auth => (/^(ah_live|agt)_/.test(token.trim()) ? apiToken(token) : bearer(token));
