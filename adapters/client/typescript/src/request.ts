/** A call of one route, not yet made. */
export interface Request<Answer> {
  method: string;
  /** It has a {} for each of the names. */
  route: string;
  names: string[];
  body?: unknown;
  query?: object;
  /** Never set. It only carries the type. */
  answer?: Answer;
}

/** For how many seconds a request asks the hub to hold the answer. */
export function waitOf(request: Request<unknown>): number {
  const { wait } = (request.body ?? request.query ?? {}) as { wait?: unknown };
  return typeof wait === "number" ? wait : 0;
}

/** Returns an idempotency key. Keys sort by time, which keeps the hub's index of them compact. */
export function newKey(): string {
  const random = Array.from(crypto.getRandomValues(new Uint8Array(10)), (byte) => byte.toString(16).padStart(2, "0"));
  return Date.now().toString(16).padStart(12, "0") + random.join("");
}
