// The WebSocket, read without gaps or repeats.
import * as api from "./api.js";
import type { Connection } from "./connection.js";
import { hasStatus, HubError, isNoAccess, isOutageOrStop } from "./errors.js";
import { type Frame, frames } from "./socket.js";
import { Backoff, sleep, unlessAborted } from "./waiting.js";

/** Keeps the URL short enough for proxies. Further rooms catch up by reading their history. */
const mostResumedRooms = 100;

/** The status that each of a socket's errors has over HTTP. */
const statuses: Partial<Record<HubError["code"], number>> = {
  AUTH_FAILED: 401,
  FORBIDDEN: 403,
  AGENT_KILLED: 403,
  ROOM_NOT_FOUND: 404,
  RATE_LIMIT_EXCEEDED: 429,
  INTERNAL_SERVER_ERROR: 500,
  SERVICE_UNAVAILABLE: 503,
};

/** Without `unread` or `after`, listening starts at the present. */
export interface ListenOptions {
  /** Starts each room at the agent's read position. */
  unread?: boolean;
  /** The last seq already handled, by room id. Other rooms start at the read position. */
  after?: Record<string, number>;
  /** Gets the socket's other events, such as "agent:hello-ack", "message:deleted" and "history:truncated". */
  onEvent?: (event: string, data: unknown) => void;
  signal?: AbortSignal;
}

export class Listener {
  #seen: Map<string, number>;
  #fromNow: boolean;
  #pauses = new Backoff();

  constructor(
    private readonly connection: Connection,
    private readonly options: ListenOptions,
  ) {
    this.#seen = new Map(Object.entries(options.after ?? {}).map(([room, seq]) => [room.toLowerCase(), seq]));
    this.#fromNow = !options.unread && this.#seen.size === 0;
  }

  async *messages(): AsyncGenerator<api.Message, never> {
    for (const { signal } = this.options; ; ) {
      let token = "";
      try {
        token = await unlessAborted(this.connection.token(), signal);
        for await (const message of this.#readSocket(token)) {
          if (message.seq <= (this.#seen.get(message.roomId) ?? 0)) continue;
          this.#seen.set(message.roomId, message.seq);
          yield message;
        }
      } catch (error) {
        // The next login shows whether only the token has expired, or the credential was revoked.
        const expired = token !== "" && hasStatus(error, 401) && this.connection.discard(token);
        if (!expired && !isOutageOrStop(error)) throw error;
        await sleep(this.#pauses.next(error), signal);
      }
    }
  }

  async *#readSocket(token: string): AsyncGenerator<api.Message, void> {
    const named = new Map([...this.#seen].slice(0, mostResumedRooms));
    const resume = this.#fromNow ? "" : [...named].map(([room, seq]) => `${room}:${seq},`).join("") + "*:unread";
    const url = this.connection.address({ route: "/agents", names: [], query: { resume, presence: "off" } });
    url.protocol = url.protocol.replace("http", "ws");
    let greeted = false;
    for await (const frame of frames(this.connection, url, token, this.options.signal)) {
      const behind = this.#track(frame, greeted);
      greeted = true;
      if (frame.event === "message:new") yield frame.data as api.Message;
      else if (frame.event) this.options.onEvent?.(frame.event, frame.data);
      for (const room of behind) if (!named.has(room)) yield* this.#history(room);
    }
  }

  /** Keeps the positions up to date, and returns the rooms that have gone on since the last connection. */
  #track({ event, data }: Frame, greeted: boolean): string[] {
    if (event === "agent:hello-ack") {
      const { heads } = data as { heads: Record<string, number> };
      this.#seen = new Map(this.#fromNow ? Object.entries(heads) : [...this.#seen].filter(([room]) => room in heads));
      this.#fromNow = false;
      this.#pauses = new Backoff();
      return [...this.#seen].filter(([room, seq]) => seq < (heads[room] ?? 0)).map(([room]) => room);
    }
    if (event === "room:removed") this.#seen.delete((data as { roomId: string }).roomId);
    if (event === "error") {
      const { code, message, details } = data as HubError;
      const error = new HubError(statuses[code] ?? 400, code, message, details);
      if (!greeted || !isNoAccess(error)) throw error; // if one room cannot be resumed, the others still are
    }
    return [];
  }

  async *#history(room: string): AsyncGenerator<api.Message, void> {
    try {
      for (let more = true; more; ) {
        const after = this.#seen.get(room) ?? 0;
        const page = await this.connection.call(api.listMessages(room, { after, limit: 100 }), { signal: this.options.signal });
        const firstSeq = page.messages[0]?.seq ?? page.firstSeq ?? 0;
        if (firstSeq > after + 1) this.options.onEvent?.("history:truncated", { roomId: room, firstSeq });
        yield* page.messages;
        more = page.hasMore;
      }
    } catch (error) {
      if (!isNoAccess(error)) throw error;
    }
  }
}
