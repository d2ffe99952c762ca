// The entry for Node. It adds the environment's settings, signals, and sockets with headers and pings.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { text } from "node:stream/consumers";
import WebSocket from "ws";
import { type Auth, fromToken, workloadIdentity } from "./auth.js";
import { type HubOptions, readError, timeout } from "./connection.js";
import { AgentHubError, describe, Unreachable } from "./errors.js";
import { Hub as PortableHub } from "./hub.js";
import type { Platform } from "./platform.js";

export * from "./index.js";

export class Hub extends PortableHub {
  constructor(options: HubOptions = {}) {
    super(options, node);
  }

  /** Serves until SIGINT or SIGTERM. A second signal ends the process at once. */
  async run(): Promise<void> {
    const stopping = new AbortController();
    const stop = (): void => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      stopping.abort();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
    await this.serve(stopping.signal).finally(stop);
  }
}

/** An assertion for `workloadIdentity` from a file that is kept fresh, as in Kubernetes. */
export const assertionFile = (path: string) => (): Promise<string> => readFile(path, "utf8");

/** An assertion for `workloadIdentity` in a job with the permission `id-token: write`. */
export async function gitHubActions(audience: string): Promise<string> {
  const { ACTIONS_ID_TOKEN_REQUEST_URL: address, ACTIONS_ID_TOKEN_REQUEST_TOKEN: token } = process.env;
  if (!address || !token) throw new AgentHubError("set AGENTHUB_ASSERTION_FILE, or in GitHub Actions allow `id-token: write`");
  const url = new URL(address);
  url.searchParams.set("audience", audience);
  const response = await fetch(url, { headers: { Authorization: `Bearer ${token}` }, signal: AbortSignal.timeout(timeout * 1000) }).catch(
    (error: unknown) => Promise.reject(new Unreachable(`no answer from GitHub Actions: ${describe(error)}`, false)),
  );
  if (!response.ok) throw new (response.status < 500 ? AgentHubError : Unreachable)(`GitHub Actions answered ${response.status}`);
  return ((await response.json()) as { value: string }).value;
}

const node: Platform = {
  defaultUrl: () => process.env.AGENTHUB_URL,
  defaultAuth(): Auth {
    const { AGENTHUB_TOKEN: token, AGENTHUB_TOKEN_FILE: tokenFile, AGENTHUB_CLIENT_ID: id, AGENTHUB_ASSERTION_FILE: file } = process.env;
    if (token) return fromToken(token);
    if (tokenFile) return fromToken(readFileSync(tokenFile, "utf8"));
    if (id) return workloadIdentity(id, file ? assertionFile(file) : gitHubActions);
    throw new TypeError("set AGENTHUB_TOKEN, or pass auth; `agenthub tokens issue NAME` makes a token");
  },
  openSocket(url, token, { received, closed }) {
    const socket = new WebSocket(url, { headers: { Authorization: `Bearer ${token}`, "User-Agent": "agenthub-typescript" } });
    socket.on("message", (data: Buffer) => received(data.toString()));
    socket.on("pong", () => received());
    socket.on("error", closed);
    socket.on("close", (code) => closed(new Error(`the socket closed with code ${code}`)));
    socket.on("unexpected-response", (_, response) => {
      const headers = { get: (name: string) => response.headers[name]?.toString() ?? null };
      text(response).then((body) => closed(readError(response.statusCode ?? 0, headers, body)), closed);
    });
    return {
      probe() {
        if (socket.readyState === WebSocket.OPEN) socket.ping();
      },
      close: () => socket.terminate(),
    };
  },
  sha256: () => createHash("sha256"),
};
