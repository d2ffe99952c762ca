// The entry for browsers, and for any runtime with fetch and WebSocket. Node gets node.ts.
export * as api from "./api.js";
export { apiToken, bearer, clientCredentials, workloadIdentity, type Auth } from "./auth.js";
export type { CallOptions } from "./client.js";
export type { HubOptions } from "./connection.js";
export { AgentHubError, CorruptDownload, HubError, LeaseLost, Permanent, TaskNotDone, Unreachable } from "./errors.js";
export { Hub } from "./hub.js";
export type { Message, MessageHandler, MessageOptions } from "./inbox.js";
export type { ListenOptions } from "./listen.js";
export type { Request } from "./request.js";
export type { Task, TaskHandler, WorkerOptions } from "./worker.js";
