// Hands unread messages to a handler. It reads the inbox, since only the hub knows what is addressed to an agent.
import * as api from "./api.js";
import type { Client } from "./client.js";
import { describe, hasCode, HubError, isInvalid, isNoAccess, isOutage, isOutageOrStop, Permanent } from "./errors.js";
import { Group, type Slots } from "./group.js";
import { Backoff, finish, type Log, longestWait, outlast, sleep } from "./waiting.js";

export interface Message extends api.Message {
  /**
   * Answers in the room. A handler's first, second and later replies are each posted once, however often it runs.
   * It returns undefined if an earlier run has posted this reply in other words.
   */
  reply(message: string | api.SendMessageBody): Promise<api.Message | undefined>;
}

/** The signal is aborted when the agent stops, and by the kill switch. */
export type MessageHandler = (message: Message, signal: AbortSignal) => unknown;

export interface MessageOptions {
  /** Keeps to mentions, direct messages and replies. */
  addressed?: boolean;
  /** How many rooms are handled at once; 1 by default. */
  parallel?: number;
}

interface Setup {
  client: Client;
  log: Log;
  handler: MessageHandler;
  addressed?: boolean;
  slots: Slots;
}

/** The kill switch ends a run together with its handlers. The next run finds their messages unread. */
export function answer(setup: Setup, signal: AbortSignal): Promise<void> {
  return outlast(isOutageOrStop, setup.log, signal, () => new Run(setup, new Group(signal)).watch());
}

class Run {
  readonly #handled = new Map<string, number>();
  /** The rooms that are being served, and whether more has come for each. It waits at the hub, not in memory. */
  readonly #hasMore = new Map<string, boolean>();

  constructor(
    private readonly setup: Setup,
    private readonly group: Group,
  ) {}

  watch(): Promise<void> {
    return this.group.run(this.#poll());
  }

  #patiently<T>(call: (signal: AbortSignal) => Promise<T>, signal = this.group.signal): Promise<T> {
    return outlast(isOutage, this.setup.log, signal, () => call(signal));
  }

  #read(query: api.GetInboxQuery): Promise<api.GetInboxAnswer> {
    return this.#patiently((signal) => this.setup.client.inbox({ ...query, addressed: this.setup.addressed }, { signal }));
  }

  async #poll(): Promise<void> {
    for (let cursor = ""; ; ) {
      try {
        const { messages, nextCursor } = await this.#read({ cursor, wait: longestWait });
        cursor = nextCursor;
        for (const room of new Set(messages.map(({ roomId }) => roomId))) {
          const served = this.#hasMore.has(room);
          this.#hasMore.set(room, served);
          if (!served) this.group.start(this.#serve(room, messages.filter(({ roomId }) => roomId === room)));
        }
      } catch (error) {
        if (!(error instanceof HubError && error.details.cursor)) throw error;
        cursor = ""; // the hub has forgotten it
      }
    }
  }

  async #serve(room: string, messages: api.Message[]): Promise<void> {
    try {
      for (;;) {
        for (const message of messages.filter(({ seq }) => seq > (this.#handled.get(room) ?? 0))) {
          await this.#handle(message);
          this.#handled.set(room, message.seq);
        }
        if (!this.#hasMore.get(room)) return;
        this.#hasMore.set(room, false);
        const page = await this.#read({ roomId: room });
        messages = page.messages;
        if (page.hasMore) this.#hasMore.set(room, true);
      }
    } catch (error) {
      if (!isNoAccess(error)) throw error;
    } finally {
      this.#hasMore.delete(room);
    }
  }

  async #handle(message: api.Message): Promise<void> {
    const { client, slots } = this.setup;
    const room = (): Promise<api.Room> => this.#patiently((signal) => client.request(api.getRoom(message.roomId), { signal }));
    for (const pauses = new Backoff(1, 300); !(await slots.use(() => this.#attempt(message))); ) {
      await sleep(pauses.next(), this.group.signal);
      for (const checks = new Backoff(0.5); (await room()).paused; ) await sleep(checks.next(), this.group.signal);
    }
    const markRead = (signal: AbortSignal): Promise<void> => client.markRead(message.roomId, message.seq, { signal });
    await finish(this.group.signal, (signal) => this.#patiently(markRead, signal));
  }

  /** Runs the handler, and tells whether the message is dealt with. */
  async #attempt(message: api.Message): Promise<boolean> {
    const { client, handler, log } = this.setup;
    const { signal } = this.group;
    try {
      signal.throwIfAborted();
      await handler(withReply(client, message, signal), signal);
      return true;
    } catch (error) {
      if (signal.aborted || hasCode(error, "AGENT_KILLED")) throw error;
      const hopeless = error instanceof Permanent || isInvalid(error) || hasCode(error, "AGENT_NOT_ACTIVE");
      log.error(`Message ${message.id} ${hopeless ? "is skipped" : "will be tried again"}:`, error instanceof HubError ? describe(error) : error);
      return hopeless;
    }
  }
}

function withReply(client: Client, message: api.Message, stopping: AbortSignal): Message {
  let replies = 0;
  const reply: Message["reply"] = async (given) => {
    const fields = typeof given === "string" ? { body: given } : given;
    const keyed = { replyTo: message.id, clientMessageId: `reply:${message.id}:${++replies}`, ...fields };
    try {
      return await finish(stopping, (signal) => client.send(message.roomId, keyed, { signal }));
    } catch (error) {
      if (!hasCode(error, "IDEMPOTENCY_CONFLICT")) throw error;
      return undefined;
    }
  };
  return { ...message, reply };
}
