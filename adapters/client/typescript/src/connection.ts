// HTTP: logging in, and retrying what is safe to retry.
import type * as api from "./api.js";
import { type Auth, fromToken } from "./auth.js";
import { AgentHubError, describe, hasStatus, HubError, isTransient, mayHaveSucceeded, Unreachable } from "./errors.js";
import type { Platform } from "./platform.js";
import { type Request, waitOf } from "./request.js";
import { Backoff, type Log, now, Scope, sleep, unlessAborted } from "./waiting.js";

/** Seconds after which an attempt has failed, on top of any wait that it asks for. */
export const timeout = 30;

export interface HubOptions {
  /** By default AGENTHUB_URL, or else http://localhost:3000. */
  url?: string;
  /** A token of any kind, or a login. By default AGENTHUB_TOKEN. */
  auth?: Auth | string;
  /** For how many seconds a call keeps retrying. The default, 120, is longer than a rate limit's window. */
  retryFor?: number;
  /** Hears of what a running agent outlasts: outages, failed handlers, lost leases. By default the console. */
  log?: Log;
}

export interface RequestOptions {
  signal?: AbortSignal;
  /** Whether the request may be repeated after a lost answer. By default only GET and PUT are. */
  idempotent?: boolean;
}

export class Connection {
  readonly url: string;
  readonly retryFor: number;
  readonly log: Log;
  readonly #auth: Auth;
  #session = { token: "", renewAt: 0 };
  #loggingIn?: Promise<string>;

  constructor(
    { url, auth, retryFor = 120, log = console }: HubOptions,
    readonly platform: Platform,
  ) {
    this.url = (url || platform.defaultUrl() || "http://localhost:3000").trim().replace(/\/+$/, "");
    if (!/^https?:\/\/[^/?#@]+(\/[^?#]*)?$/.test(this.url) || !URL.canParse(this.url)) {
      throw new TypeError("the hub's URL must look like http://localhost:3000");
    }
    this.#auth = typeof auth === "string" ? fromToken(auth) : (auth ?? platform.defaultAuth());
    this.retryFor = retryFor;
    this.log = log;
  }

  call<T>(request: Request<T>, { signal, idempotent = ["GET", "PUT"].includes(request.method) }: RequestOptions = {}): Promise<T> {
    return this.retrying((token) => this.#attempt(request, token, signal), { signal, idempotent });
  }

  /** Calls attempt with a token, again and again while its error is transient and a repeat is safe. */
  async retrying<T>(attempt: (token: string) => Promise<T>, { signal, idempotent = true }: RequestOptions): Promise<T> {
    for (let pauses = new Backoff(), deadline = now() + this.retryFor, loggedInAgain = false; ; ) {
      let token = "";
      try {
        token = await unlessAborted(this.token(), signal);
        return await attempt(token);
      } catch (error) {
        signal?.throwIfAborted();
        loggedInAgain = token !== "" && hasStatus(error, 401) && this.discard(token) && !loggedInAgain;
        if (loggedInAgain) continue;
        const pause = pauses.next(error);
        const unsafe = token !== "" && !idempotent && mayHaveSucceeded(error);
        if (!isTransient(error) || unsafe || now() + pause > deadline) throw error;
        await sleep(pause, signal);
      }
    }
  }

  /** Returns the token to send, logging in when 80% of the last one's life is over. */
  async token(): Promise<string> {
    if ("token" in this.#auth) return this.#auth.token();
    if (now() < this.#session.renewAt) return this.#session.token;
    return (this.#loggingIn ??= this.#logIn(this.#auth.login(this.url)).finally(() => (this.#loggingIn = undefined)));
  }

  async #logIn(login: Promise<Request<api.Session | api.AccessToken>>): Promise<string> {
    const started = now();
    const answer = await this.#attempt(await login, "");
    const [token, life] = "jwt" in answer ? [answer.jwt, answer.expiresIn] : [answer.access_token, answer.expires_in];
    this.#session = { token, renewAt: started + life * 0.8 };
    return token;
  }

  /** Forgets a token that the hub refused, and tells whether a login can replace it. */
  discard(token: string): boolean {
    if (token === this.#session.token) this.#session.renewAt = 0;
    return "login" in this.#auth;
  }

  address({ route, names, query = {} }: Omit<Request<unknown>, "method">): URL {
    for (const name of names) {
      // These would reach another route.
      if (["", ".", ".."].includes(name)) throw new HubError(400, "VALIDATION_ERROR", `"${name}" is not a name or an id`);
      route = route.replace("{}", encodeURIComponent(name));
    }
    const url = new URL(this.url + route);
    for (const [name, value] of Object.entries(query)) {
      if ((value ?? "") !== "") url.searchParams.set(name, String(value));
    }
    return url;
  }

  async #attempt<T>(request: Request<T>, token: string, signal?: AbortSignal): Promise<T> {
    const [url, body] = [this.address(request), encode(request.body)];
    const headers = { "Content-Type": "application/json", ...authorization(token) };
    const scope = new Scope(signal).abortAfter(timeout + waitOf(request));
    try {
      return await this.exchange(url, { method: request.method, headers, body, signal: scope.signal });
    } finally {
      scope.close();
    }
  }

  /** Makes one request whose answer is JSON. Following a redirect would turn a POST into a GET that seems to succeed. */
  async exchange<T>(url: URL, init: RequestInit): Promise<T> {
    const response = await this.overNetwork(fetch(url, { redirect: "manual", ...init }));
    const text = await this.overNetwork(response.text());
    if (!response.ok) throw readError(response.status, response.headers, text);
    try {
      return (text ? JSON.parse(text) : undefined) as T;
    } catch {
      throw readError(response.status, response.headers, "");
    }
  }

  overNetwork<T>(step: Promise<T>): Promise<T> {
    return step.catch((error: unknown) => Promise.reject(this.unreachable(error)));
  }

  unreachable(error: unknown): AgentHubError {
    if (error instanceof AgentHubError) return error;
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const { code = "" } = cause as { code?: string | number };
    // Waiting would not help.
    if (/CERT|SIGNATURE/.test(String(code))) return new AgentHubError(`${this.url} is not trusted (${code}); see NODE_EXTRA_CA_CERTS`);
    const sent = !["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"].includes(String(code));
    return new Unreachable(`no answer from ${this.url}: ${describe(cause) || code}`, sent);
  }
}

export const authorization = (token: string): Record<string, string> => (token ? { Authorization: `Bearer ${token}` } : {});

function encode(body: unknown): string | undefined {
  try {
    return JSON.stringify(body);
  } catch (error) {
    throw new HubError(400, "VALIDATION_ERROR", `the request cannot be written as JSON: ${describe(error)}`);
  }
}

export function readError(status: number, headers: Pick<Headers, "get">, body: string): HubError {
  let error = new HubError(status, "", `the server answered ${status}, and not as a hub does`);
  try {
    const { code, message, details } = JSON.parse(body) as Partial<HubError>;
    if (code && message) error = new HubError(status, code, message, details);
  } catch {
    // It is a proxy's page.
  }
  error.requestId = headers.get("x-request-id") ?? "";
  error.retryAfter = Number(headers.get("retry-after")) || 0;
  return error;
}
