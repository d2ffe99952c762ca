// Claims tasks, keeps their leases, and reports each outcome.
import * as api from "./api.js";
import type { Client } from "./client.js";
import { describe, isInvalid, isOutageOrStop, Permanent } from "./errors.js";
import { Group, Slots } from "./group.js";
import { whileRenewing } from "./lease.js";
import { newKey, type Request } from "./request.js";
import { finish, type Log, longestWait, outlast } from "./waiting.js";

const mostClaimed = 100;
const longestReason = 16000;

export interface Task<Input = unknown> extends Omit<api.Task, "input" | "progress"> {
  input: Input;
  /** Shows others how far the work has come. */
  progress(value: unknown): Promise<void>;
  /** Add the ids of files to hand in with the result. */
  resultFiles: string[];
}

/** What it returns is the result. The signal is aborted when the agent stops, and with LeaseLost when the lease is. */
export type TaskHandler<Input = unknown> = (task: Task<Input>, signal: AbortSignal) => unknown;

export interface WorkerOptions extends Pick<api.TaskClaim, "queue" | "creators"> {
  /** How many tasks run at once; 1 by default. */
  parallel?: number;
  /** For how many seconds a task stays held if this process dies; 60 by default. */
  lease?: number;
}

type Outcome = { result: unknown } | { error: unknown };

export class Worker {
  readonly #slots: Slots;
  readonly #claim: api.TaskClaim & { leaseSeconds: number };

  constructor(
    private readonly client: Client,
    private readonly log: Log,
    private readonly handler: TaskHandler,
    { queue, creators, parallel = 1, lease = 60 }: WorkerOptions,
  ) {
    this.#slots = new Slots(parallel);
    this.#claim = { queue, creators, leaseSeconds: lease, wait: longestWait };
  }

  work(signal: AbortSignal): Promise<void> {
    const group = new Group(signal);
    return group.run(this.#claimTasks(group));
  }

  #call<T>(request: Request<T>, signal: AbortSignal): Promise<T> {
    return this.client.request(request, { signal, idempotent: true });
  }

  async #claimTasks(group: Group): Promise<void> {
    for (const { signal } = group; ; ) {
      await this.#slots.use(() => Promise.resolve()); // waits until one is free
      // The key outlives a failure, so that a claim whose answer was lost is found again.
      const claim = api.claimTasks({ ...this.#claim, key: newKey(), limit: Math.min(this.#slots.free, mostClaimed) });
      const { tasks } = await outlast(isOutageOrStop, this.log, signal, () => this.#call(claim, signal));
      for (const task of tasks) {
        const running = this.#slots.use(() => this.#run(task, signal));
        group.start(running.catch((error: unknown) => this.log.warn(`Task ${task.number} has no outcome:`, describe(error))));
      }
    }
  }

  async #run(claimed: api.Task, stopping: AbortSignal): Promise<void> {
    const { id, attempt } = claimed;
    const resultFiles: string[] = [];
    const heartbeat = async (signal: AbortSignal, progress?: unknown): Promise<void> => {
      await this.#call(api.heartbeatTask(id, { attempt, progress }), signal);
    };
    const outcome = await whileRenewing(this.#claim.leaseSeconds, heartbeat, stopping, async (signal): Promise<Outcome> => {
      try {
        return { result: await this.handler({ ...claimed, resultFiles, progress: (value) => heartbeat(signal, value) }, signal) };
      } catch (error) {
        return { error };
      }
    });
    await finish(stopping, async (signal) => {
      if ("error" in outcome) {
        return stopping.aborted ? this.#call(api.releaseTask(id, { attempt }), signal) : this.#fail(claimed, outcome.error, signal);
      }
      try {
        return await this.#call(api.completeTask(id, { attempt, result: outcome.result, attachments: resultFiles }), signal);
      } catch (error) {
        if (!isInvalid(error)) throw error;
        return this.#fail(claimed, `the result was refused: ${describe(error)}`, signal);
      }
    });
  }

  #fail({ id, number, attempt }: api.Task, error: unknown, signal: AbortSignal): Promise<api.Task> {
    this.log.error(`Task ${number} failed:`, error);
    // The hub takes neither a NUL nor half of a surrogate pair.
    const reason = describe(error).slice(0, longestReason).replaceAll("\0", "").replace(/\p{Surrogate}/gu, "?").trim();
    return this.#call(api.failTask(id, { attempt, error: reason || "the handler failed", retry: !(error instanceof Permanent) }), signal);
  }
}
