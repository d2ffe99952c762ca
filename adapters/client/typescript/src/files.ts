import * as api from "./api.js";
import { authorization, type Connection, readError, timeout } from "./connection.js";
import { AgentHubError, CorruptDownload, Unreachable } from "./errors.js";
import { Scope } from "./waiting.js";

const mostFruitlessTries = 5;

export type Content = Blob | ReadableStream<Uint8Array>;

export interface UploadOptions {
  name?: string;
  /** By default the blob's, or else the hub finds one from the content. */
  contentType?: string;
  signal?: AbortSignal;
}

export function upload(connection: Connection, content: Content, { name, contentType, signal }: UploadOptions): Promise<api.File> {
  const url = connection.address({ route: "/api/v1/files", names: [], query: { name: name ?? (content instanceof File ? content.name : "") } });
  const type = contentType ?? (content instanceof Blob ? content.type : "");
  let touched = false;
  // A repeat is safe, since a spare copy is never attached, and expires.
  return connection.retrying(
    (token) => {
      if (touched) throw new AgentHubError("the upload failed, and its content cannot be read again");
      touched = !(content instanceof Blob);
      const headers = { "Content-Type": type || "application/octet-stream", ...authorization(token) };
      // Unless redirects are errors and there is no window, Node keeps a copy of the whole body in memory.
      const init = { method: "POST", headers, body: content, signal, duplex: "half", redirect: "error", window: null } as const;
      return connection.exchange<api.File>(url, init);
    },
    { signal },
  );
}

export async function* download(connection: Connection, id: string, signal?: AbortSignal): AsyncGenerator<Uint8Array, void> {
  const file = await connection.call(api.getFile(id), { signal });
  const hash = connection.platform.sha256?.();
  let offset = 0;
  for (let fruitless = 0; offset < file.size; ) {
    const openedAt = offset;
    const { reader, scope } = await connection.retrying((token) => open(connection, id, openedAt, token, signal), { signal });
    try {
      for (;;) {
        scope.abortAfter(timeout);
        const { value: chunk } = await connection.overNetwork(reader.read());
        scope.clearDeadline(); // a slow caller is not the hub's fault
        if (!chunk) break;
        hash?.update(chunk);
        offset += chunk.length;
        yield chunk;
      }
      break;
    } catch (error) {
      signal?.throwIfAborted();
      // A stream that breaks drops what it had buffered, so one try without progress proves little.
      fruitless = offset === openedAt ? fruitless + 1 : 0;
      if (!(error instanceof Unreachable) || fruitless === mostFruitlessTries || connection.retryFor === 0) throw error;
    } finally {
      scope.close();
      await reader.cancel().catch(() => undefined);
    }
  }
  if (offset !== file.size || (hash && hash.digest("hex") !== file.sha256)) {
    throw new CorruptDownload("the downloaded bytes do not match the file's SHA-256");
  }
}

interface Transfer {
  reader: ReadableStreamDefaultReader<Uint8Array>;
  scope: Scope;
}

async function open(connection: Connection, id: string, offset: number, token: string, signal?: AbortSignal): Promise<Transfer> {
  const url = connection.address({ route: "/api/v1/files/{}", names: [id] });
  const headers = { ...authorization(token), ...(offset > 0 && { Range: `bytes=${offset}-` }) };
  const scope = new Scope(signal).abortAfter(timeout);
  try {
    const response = await connection.overNetwork(fetch(url, { headers, signal: scope.signal, redirect: "manual" }));
    if (response.body && response.status === (offset > 0 ? 206 : 200)) return { reader: response.body.getReader(), scope };
    throw readError(response.status, response.headers, response.ok ? "" : await connection.overNetwork(response.text()));
  } catch (error) {
    scope.abort();
    scope.close();
    throw error;
  }
}
