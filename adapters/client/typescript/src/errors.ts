import type * as api from "./api.js";

/** The base of all that this package throws. */
export class AgentHubError extends Error {
  override name = "AgentHubError";
}

/** A refusal by the hub, or by a proxy in front of it. The code is empty if the answer was not the hub's. */
export class HubError extends AgentHubError {
  override name = "HubError";
  /** Finds the request in the hub's log. */
  requestId = "";
  /** How many seconds the hub asked to wait. */
  retryAfter = 0;

  constructor(
    readonly status: number,
    readonly code: api.ErrorCode | "AUTH_FAILED" | "",
    message: string,
    /** What is wrong with each field. */
    readonly details: Record<string, string> = {},
  ) {
    super(code ? `${message} (${code})` : message);
  }
}

/** No answer came. If `sent` is true, the hub may have carried out the request all the same. */
export class Unreachable extends AgentHubError {
  override name = "Unreachable";

  constructor(
    message: string,
    readonly sent = true,
  ) {
    super(message);
  }
}

/** A task or a lock is no longer held, or may not be. */
export class LeaseLost extends AgentHubError {
  override name = "LeaseLost";
}

/** The task that `ask` made has failed, was cancelled, or is still open after the wait. */
export class TaskNotDone extends AgentHubError {
  override name = "TaskNotDone";

  constructor(readonly task: api.Task) {
    super(`task ${task.number} is ${task.status}${task.error ? `: ${task.error}` : ""}`);
  }
}

/** The downloaded bytes do not match the file's size or SHA-256. */
export class CorruptDownload extends AgentHubError {
  override name = "CorruptDownload";
}

/** Throw it in a handler when another attempt cannot help. A task then fails at once, and a message is skipped. */
export class Permanent extends AgentHubError {
  override name = "Permanent";
}

export const describe = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const hasCode = (error: unknown, ...codes: api.ErrorCode[]): boolean =>
  error instanceof HubError && codes.some((code) => code === error.code);

export const hasStatus = (error: unknown, ...statuses: number[]): boolean => error instanceof HubError && statuses.includes(error.status);

/** Whether the same request may succeed later. */
export const isTransient = (error: unknown): boolean => error instanceof Unreachable || hasStatus(error, 429, 502, 503, 504);

/** Whether a running agent should wait for the hub to mend it. */
export const isOutage = (error: unknown): boolean => isTransient(error) || hasStatus(error, 500);

export const isOutageOrStop = (error: unknown): boolean => isOutage(error) || hasCode(error, "AGENT_KILLED");

export const isInvalid = (error: unknown): boolean => hasStatus(error, 400, 413);

/** Whether a room is gone, or the agent is no longer in it. */
export const isNoAccess = (error: unknown): boolean => hasCode(error, "ROOM_NOT_FOUND", "FORBIDDEN");

/** That includes a 503, which the hub answers when it does not know whether a commit went through. */
export const mayHaveSucceeded = (error: unknown): boolean => (error instanceof Unreachable ? error.sent : !hasStatus(error, 429));
