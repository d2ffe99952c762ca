import { Client } from "./client.js";
import { Connection, type HubOptions } from "./connection.js";
import { Group, Slots } from "./group.js";
import { answer, type MessageHandler, type MessageOptions } from "./inbox.js";
import { browser, type Platform } from "./platform.js";
import { type TaskHandler, Worker, type WorkerOptions } from "./worker.js";

/**
 * Calls one hub as one agent, and runs its handlers. Making one sends no request.
 * Times are in seconds. Names and slugs work wherever the ids of agents and rooms do.
 */
export class Hub extends Client {
  readonly #jobs = new Map<Worker | "messages", (signal: AbortSignal) => Promise<void>>();

  constructor(options: HubOptions = {}, platform: Platform = browser) {
    super(new Connection(options, platform));
  }

  /**
   * Handles others' unread messages, in each room's order. A message is marked read once the handler has returned.
   * If it throws, that room waits and the handler runs again, after 1 s at first and 5 min at most.
   * Permanent, or a request that the hub finds invalid, skips the message.
   */
  onMessage({ addressed, parallel = 1 }: MessageOptions, handler: MessageHandler): this {
    if (this.#jobs.has("messages")) {
      throw new TypeError("an agent has one read position in each room, so it can have only one message handler");
    }
    const setup = { client: this, log: this.connection.log, handler, addressed, slots: new Slots(parallel) };
    this.#jobs.set("messages", (signal) => answer(setup, signal));
    return this;
  }

  /** Claims tasks, from any queue by default. What the handler throws uses up an attempt. Nothing checks `Input`. */
  worker<Input = unknown>(options: WorkerOptions, handler: TaskHandler<Input>): this {
    const worker = new Worker(this, this.connection.log, handler as TaskHandler, options);
    this.#jobs.set(worker, (signal) => worker.work(signal));
    return this;
  }

  /**
   * Runs the handlers until the signal is aborted, or the hub refuses the agent for good. It waits out outages and the
   * kill switch. Stopping aborts the handlers' signals, waits for them, and releases the tasks of those that threw.
   */
  async serve(signal?: AbortSignal): Promise<void> {
    if (this.#jobs.size === 0) throw new TypeError("there is nothing to run: add a handler with onMessage or worker");
    const group = new Group(signal);
    try {
      await group.run(...[...this.#jobs.values()].map((job) => job(group.signal)));
    } catch (error) {
      if (error !== signal?.reason) throw error;
    }
  }
}
