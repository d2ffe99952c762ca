// Pauses, retries without end, and abort signals. Times are in seconds.
import { describe, HubError } from "./errors.js";

/** The most that one request waits. It ends before the one-minute timeout of many proxies. */
export const longestWait = 50;
/** How long a result or a release may take once the agent is stopping. */
const grace = 10;

export type Log = Pick<Console, "warn" | "error">;

export const now = (): number => performance.now() / 1000;

// One listener for each signal, since Node warns past ten. AbortSignal.any would leak on a long-lived signal in Node 20.
const callbacks = new WeakMap<AbortSignal, Set<() => void>>();

/** Calls back when the signal is aborted, unless the returned function is called first. */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (signal?.aborted) callback();
  if (!signal || signal.aborted) return () => undefined;
  const waiting = callbacks.get(signal) ?? new Set();
  if (!callbacks.has(signal)) {
    callbacks.set(signal, waiting);
    signal.addEventListener("abort", () => waiting.forEach((call) => call()), { once: true });
  }
  waiting.add(callback);
  return () => waiting.delete(callback);
}

/** An abort signal that follows its parent, and may have a deadline. Close it after use. */
export class Scope {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly #detach: () => void;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(parent?: AbortSignal) {
    this.#detach = onAbort(parent, () => this.abort(parent?.reason));
  }

  abort(reason?: unknown): void {
    this.#controller.abort(reason);
  }

  /** Sets the deadline, in place of any earlier one. */
  abortAfter(seconds: number, reason: () => Error = () => new Error("timed out")): this {
    this.clearDeadline();
    this.#timer = setTimeout(() => this.abort(reason()), seconds * 1000);
    return this;
  }

  clearDeadline(): void {
    clearTimeout(this.#timer);
  }

  close(): void {
    this.clearDeadline();
    this.#detach();
  }
}

/** Waits for a promise, or throws the signal's reason. */
export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const detach = onAbort(signal, () => reject(signal?.reason as Error));
    promise.then(resolve, reject).finally(detach);
  });
}

export async function sleep(seconds: number, signal?: AbortSignal): Promise<void> {
  await new Promise<void>((resolve) => {
    const timer = setTimeout(() => {
      detach();
      resolve();
    }, seconds * 1000);
    const detach = onAbort(signal, () => {
      clearTimeout(timer);
      resolve();
    });
  });
  signal?.throwIfAborted();
}

/** Doubles the pause between tries. Jitter keeps many clients from trying at the same moment. */
export class Backoff {
  constructor(
    private ceiling = 0.05,
    private readonly longest = 5,
  ) {}

  next(error?: unknown): number {
    const pause = (this.ceiling * (1 + Math.random())) / 2;
    this.ceiling = Math.min(2 * this.ceiling, this.longest);
    return pause + (error instanceof HubError ? error.retryAfter : 0);
  }
}

/** Repeats a call for as long as it fails with errors that pass. */
export async function outlast<T>(passing: (error: unknown) => boolean, log: Log, signal: AbortSignal, call: () => Promise<T>): Promise<T> {
  for (let pauses = new Backoff(), reported = ""; ; ) {
    try {
      return await call();
    } catch (error) {
      if (!passing(error)) throw error;
      if (describe(error) !== reported) log.warn("Waiting for the hub:", (reported = describe(error)));
      await sleep(pauses.next(error), signal);
    }
  }
}

/** Polls with waits that one request can hold, until the answer is final or the whole wait is over. */
export async function inTurns<T>(wait: number, poll: (wait: number) => Promise<T>, isFinal: (answer: T) => boolean): Promise<T> {
  for (const deadline = now() + wait; ; ) {
    const answer = await poll(Number(Math.min(Math.max(deadline - now(), 0), longestWait).toFixed(3)));
    if (isFinal(answer) || now() >= deadline) return answer;
  }
}

/** Runs work that goes on for a little while after the signal, so that a shutdown does not lose it. */
export async function finish<T>(signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const scope = new Scope();
  const detach = onAbort(signal, () => scope.abortAfter(grace));
  try {
    return await work(scope.signal);
  } finally {
    detach();
    scope.close();
  }
}
