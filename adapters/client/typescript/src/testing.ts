// A throwaway hub for your own tests, in Node.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { api, Hub } from "./node.js";

/** An agent of a throwaway hub. Start your program with `env`, or act as the agent through `client`. */
export interface Identity {
  id: string;
  name: string;
  token: string;
  env: Record<string, string | undefined>;
  client: Hub;
}

export interface ThrowawayHub {
  url: string;
  admin: Hub;
  /** Registers an agent, and issues it a token. */
  agent(name: string): Promise<Identity>;
  /** Creates a room of these agents and the admin. */
  room(slug: string, ...members: Identity[]): Promise<api.Room>;
  /** Ends the hub, and removes its data. */
  stop: () => Promise<void>;
}

/** Runs an empty hub on a free port, without rate limits. It inherits no settings, so it cannot reach a real database. */
export async function startHub(settings: Record<string, string> = {}, program = "agenthub"): Promise<ThrowawayHub> {
  const folder = await mkdtemp(join(tmpdir(), "agenthub-"));
  const adminToken = `ah_live_test_${randomBytes(24).toString("hex")}`;
  const { PATH, SYSTEMROOT } = process.env;
  const env = { PATH, SYSTEMROOT, PORT: "0", AGENTHUB_DATA_DIR: folder, AGENTHUB_ADMIN_TOKEN: adminToken, AGENTHUB_RATE_LIMITS: "off" };
  const server = spawn(program, ["serve"], { env: { ...env, ...settings }, stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  server.stderr.on("data", (chunk: Buffer) => (log = (log + chunk.toString()).slice(-4096)));
  server.on("error", ({ message }) => (log += `${message}: put the hub's binary on PATH`));
  const ended = new Promise((resolve) => server.on("close", resolve));
  const kill = (): boolean => server.kill("SIGKILL");
  process.on("exit", kill);

  async function stop(): Promise<void> {
    process.off("exit", kill);
    kill();
    await ended;
    await rm(folder, { recursive: true, force: true });
  }

  for await (const line of createInterface(server.stdout)) {
    const url = /listening on (\S+)/.exec(line)?.[1];
    if (url) return { url, stop, ...fixtures(url, new Hub({ url, auth: adminToken })) };
  }
  await stop();
  throw new Error(`the hub did not start:\n${log}`);
}

function fixtures(url: string, admin: Hub): Pick<ThrowawayHub, "admin" | "agent" | "room"> {
  return {
    admin,
    async agent(name) {
      const { id } = await admin.request(api.createAgent({ name, displayName: name }));
      const { token } = await admin.request(api.issueAPIToken(name));
      return { id, name, token, env: { ...process.env, AGENTHUB_URL: url, AGENTHUB_TOKEN: token }, client: new Hub({ url, auth: token }) };
    },
    room: (slug, ...members) => admin.request(api.createRoom({ slug, name: slug, members: members.map(({ id }) => id) })),
  };
}
