import { Scope, unlessAborted } from "./waiting.js";

/** Runs jobs until one fails or the parent is aborted. Then it aborts its own signal, and waits for the rest. */
export class Group extends Scope {
  readonly #running = new Set<Promise<void>>();

  start(job: Promise<void>): void {
    const watched = job.catch((error: unknown) => this.abort(error)).finally(() => this.#running.delete(watched));
    this.#running.add(watched);
  }

  /** Throws the first failure, or the parent's reason. */
  async run(...jobs: Promise<void>[]): Promise<never> {
    for (const job of jobs) this.start(job);
    try {
      return await unlessAborted(new Promise<never>(() => undefined), this.signal);
    } finally {
      while (this.#running.size > 0) await Promise.all(this.#running);
      this.close();
    }
  }
}

/** Limits how many jobs run at once, and serves those that wait in order. */
export class Slots {
  readonly #waiting: (() => void)[] = [];

  constructor(public free: number) {
    if (!Number.isInteger(free) || free < 1) throw new RangeError("parallel must be at least 1");
  }

  /** A free slot is taken before this returns. */
  async use<T>(job: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await job();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}
