// What an agent does, a method each.
import * as api from "./api.js";
import type { Connection, RequestOptions } from "./connection.js";
import { describe, hasCode, HubError, TaskNotDone } from "./errors.js";
import { type Content, download, upload, type UploadOptions } from "./files.js";
import { whileRenewing } from "./lease.js";
import { Listener, type ListenOptions } from "./listen.js";
import { newKey, type Request } from "./request.js";
import { finish, inTurns } from "./waiting.js";

export interface CallOptions {
  signal?: AbortSignal;
}

interface WaitOptions extends CallOptions {
  /** In seconds. It may be longer than a minute. */
  wait?: number;
}

export class Client {
  constructor(protected readonly connection: Connection) {}

  /** Calls any route, as in `hub.request(api.getAgent("scout"))`. */
  request<T>(request: Request<T>, options?: RequestOptions): Promise<T> {
    return this.connection.call(request, options);
  }

  #repeatable<T>(request: Request<T>, { signal }: CallOptions = {}): Promise<T> {
    return this.request(request, { signal, idempotent: true });
  }

  me(options?: CallOptions): Promise<api.GetMeAnswer> {
    return this.request(api.getMe(), options);
  }

  /** Posts to a room, or with "@name" to that agent, once. Give a `clientMessageId` to cover your own restart too. */
  async send(room: string, message: string | api.SendMessageBody, options?: CallOptions): Promise<api.Message> {
    if (room.startsWith("@")) room = (await this.#repeatable(api.openDirectRoom({ agentId: room.slice(1) }), options)).id;
    const fields = typeof message === "string" ? { body: message } : message;
    return this.#repeatable(api.sendMessage(room, { ...fields, clientMessageId: fields.clientMessageId || newKey() }), options);
  }

  /** Reads a page of a room, newest first; with `after`, oldest first. */
  history(room: string, query?: api.ListMessagesQuery, options?: CallOptions): Promise<api.History> {
    return this.request(api.listMessages(room, query), options);
  }

  /** Reads others' unread messages, oldest first. It marks nothing read. */
  inbox(query?: api.GetInboxQuery, options?: CallOptions): Promise<api.GetInboxAnswer> {
    return this.request(api.getInbox(query), options);
  }

  markRead(room: string, seq: number, options?: CallOptions): Promise<void> {
    return this.#repeatable(api.markRead(room, { seq }), options);
  }

  /** Yields every message of the agent's rooms, its own included, once and in each room's order. It marks nothing read. */
  listen(options: ListenOptions = {}): AsyncGenerator<api.Message, never> {
    return new Listener(this.connection, options).messages();
  }

  /** Queues a task, once. Give a `key` to cover your own restart too. */
  createTask(task: api.NewTask, options?: CallOptions): Promise<api.Task> {
    return this.#repeatable(api.createTask({ ...task, key: task.key || newKey() }), options);
  }

  /** Reads a task, waiting up to `wait` for it to end. */
  task(id: string, { wait = 0, signal }: WaitOptions = {}): Promise<api.Task> {
    const read = (wait: number): Promise<api.Task> => this.request(api.getTask(id, { wait }), { signal });
    return inTurns(wait, read, ({ status }) => ["done", "failed", "cancelled"].includes(status));
  }

  /** Queues a task and returns its result, or throws TaskNotDone. A task that outlasts the wait stays in the queue. */
  async ask(task: api.NewTask, { wait = Infinity, signal }: WaitOptions = {}): Promise<unknown> {
    const ended = await this.task((await this.createTask(task, { signal })).id, { wait, signal });
    if (ended.status !== "done") throw new TaskNotDone(ended);
    return ended.result;
  }

  /** Holds and renews a lock while work runs. If the lock is lost, work's signal is aborted and this throws LeaseLost. */
  async withLock<T>(
    { wait = 0, ...wanted }: api.NewLock,
    work: (lock: api.Lock, signal: AbortSignal) => Promise<T> | T,
    options: CallOptions = {},
  ): Promise<T> {
    const lock = await this.#acquire({ ...wanted, ttlSeconds: wanted.ttlSeconds ?? 60, key: wanted.key || newKey() }, wait, options);
    const renew = (signal: AbortSignal): Promise<api.Lock> => this.#repeatable(api.renewLock(lock.id), { signal });
    try {
      return await whileRenewing(lock.ttlSeconds, renew, options.signal, (signal) => work(lock, signal));
    } finally {
      await finish(AbortSignal.abort(), (signal) => this.#repeatable(api.releaseLock(lock.id), { signal })).catch((error: unknown) => {
        if (!hasCode(error, "LOCK_NOT_FOUND")) this.connection.log.warn(`Lock ${lock.id} is left to expire:`, describe(error));
      });
    }
  }

  async #acquire(wanted: api.NewLock, wait: number, options: CallOptions): Promise<api.Lock> {
    const attempt = (wait: number): Promise<api.Lock | HubError> =>
      this.#repeatable(api.acquireLock({ ...wanted, wait }), options).catch((error: unknown) => {
        if (error instanceof HubError && error.code === "LOCK_HELD") return error;
        throw error;
      });
    const lock = await inTurns(wait, attempt, (answer) => !(answer instanceof HubError));
    if (lock instanceof HubError) throw lock;
    return lock;
  }

  /** Streams a file to the hub; a Blob, as from `fs.openAsBlob`, is retried. Attach it within a day, or it is removed. */
  upload(content: Content, options: UploadOptions = {}): Promise<api.File> {
    return upload(this.connection, content, options);
  }

  /** Streams a file, going on from where a connection broke. In Node it ends without an error only if the SHA-256 matches. */
  download(id: string, { signal }: CallOptions = {}): AsyncGenerator<Uint8Array, void> {
    return download(this.connection, id, signal);
  }

  /** Asks for approval. */
  propose(proposal: api.CreateProposalBody, options?: CallOptions): Promise<api.Proposal> {
    return this.request(api.createProposal(proposal), options);
  }

  /** Reads a proposal, waiting up to `wait` for its decision. */
  proposal(id: string, { wait = 0, signal }: WaitOptions = {}): Promise<api.Proposal> {
    const read = (wait: number): Promise<api.Proposal> => this.request(api.getProposal(id, { wait }), { signal });
    return inTurns(wait, read, ({ status }) => status !== "DRAFT" && status !== "VALIDATED");
  }

  /** Claims an approved proposal. Only one claim ever succeeds, so act only after this has returned. */
  apply(id: string, options?: CallOptions): Promise<api.Proposal> {
    return this.request(api.applyProposal(id), options);
  }
}
