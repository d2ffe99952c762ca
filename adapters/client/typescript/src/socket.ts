import { type Connection, timeout } from "./connection.js";
import { Scope, unlessAborted } from "./waiting.js";

/** A socket cannot be paused in a browser, so a reader that is this far behind drops it and resumes later. */
const mostQueued = 1000;

export interface Frame {
  event?: string;
  data: unknown;
}

/** Yields one socket's frames, and throws why it ended. */
export async function* frames(connection: Connection, url: URL, token: string, signal?: AbortSignal): AsyncGenerator<Frame, never> {
  const queue: string[] = [];
  const open = new Scope(signal).abortAfter(timeout);
  let wake = (): void => undefined;
  const socket = connection.platform.openSocket(url, token, {
    received(text) {
      if (open.signal.aborted) return;
      open.abortAfter(timeout);
      if (text && queue.push(text) >= mostQueued) {
        open.abort(new Error("the reader fell behind"));
        socket.close();
      }
      wake();
    },
    closed: (error) => open.abort(error),
  });
  const probing = setInterval(() => socket.probe(), (timeout / 3) * 1000);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const text = queue.shift();
      if (text) yield JSON.parse(text) as Frame;
      else if (open.signal.aborted) throw connection.unreachable(open.signal.reason);
      else await unlessAborted(new Promise<void>((resolve) => (wake = resolve)), open.signal).catch(() => undefined);
    }
  } finally {
    clearInterval(probing);
    open.abort();
    open.close();
    socket.close();
  }
}
