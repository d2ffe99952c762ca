import { describe, isOutage, LeaseLost } from "./errors.js";
import { now, onAbort, Scope, sleep } from "./waiting.js";

const longestRenewalPause = 5;

/**
 * Runs work, and meanwhile renews a lease that has just begun. If the hub refuses a renewal, or none gets through until
 * shortly before the lease would run out, it aborts work's signal, and throws LeaseLost once work has ended.
 * Time counts from when a renewal was sent, so the two clocks need not agree.
 */
export async function whileRenewing<T>(
  length: number,
  renew: (signal: AbortSignal) => Promise<unknown>,
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T> | T,
): Promise<T> {
  const safe = length * 0.9;
  const expired = (): LeaseLost => new LeaseLost("the lease was lost: no renewal got through in time");
  // Renewals outlast the parent, since work may take a while to stop.
  const lease = new Scope().abortAfter(safe, expired);
  const working = new Scope(parent);
  const detach = onAbort(lease.signal, () => working.abort(lease.signal.reason));

  async function keep(): Promise<void> {
    for (;;) {
      await sleep(Math.min(longestRenewalPause, length / 3), lease.signal);
      const sent = now();
      try {
        await renew(lease.signal);
        lease.abortAfter(sent + safe - now(), expired);
      } catch (error) {
        if (!isOutage(error)) throw error;
      }
    }
  }

  const keeping = keep().catch((error: unknown) => lease.abort(new LeaseLost(`the lease was lost: ${describe(error)}`)));
  try {
    return await work(working.signal);
  } finally {
    detach();
    working.close();
    lease.abort(null);
    await keeping;
    lease.close();
    if (lease.signal.reason) lease.signal.throwIfAborted();
  }
}
