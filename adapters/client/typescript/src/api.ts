// Code generated from adapters/rest/openapi.yaml by `make generate`. DO NOT EDIT.
// The hub's types, and a function for each route that prepares it for Hub.request.
import type { Request } from "./request.js";

export type ErrorCode =
  | "AGENT_ALREADY_DECOMMISSIONED"
  | "AGENT_ALREADY_EXISTS"
  | "AGENT_DECOMMISSIONED"
  | "AGENT_KILLED"
  | "AGENT_NOT_ACTIVE"
  | "AGENT_NOT_FOUND"
  | "AGENT_TIMEOUT"
  | "AGENT_UNAVAILABLE"
  | "AGENT_UNREACHABLE"
  | "ALREADY_MEMBER"
  | "AUDIT_EVENT_NOT_FOUND"
  | "CREDENTIAL_ALREADY_REVOKED"
  | "CREDENTIAL_NOT_FOUND"
  | "DELIVERY_NOT_FOUND"
  | "DIRECT_ROOM"
  | "FEATURE_DISABLED"
  | "FEATURE_UNSUPPORTED"
  | "FILE_NOT_FOUND"
  | "FORBIDDEN"
  | "FREE_TIER_LIMIT_EXCEEDED"
  | "GRANT_NOT_FOUND"
  | "IDEMPOTENCY_CONFLICT"
  | "IMMUTABLE_FIELD"
  | "INSUFFICIENT_SCOPE"
  | "INTERNAL_SERVER_ERROR"
  | "INVALID_CLIENT_METADATA"
  | "INVALID_GRANT"
  | "INVALID_REDIRECT_URI"
  | "INVALID_SCOPE"
  | "INVALID_TARGET"
  | "ISSUER_UNAVAILABLE"
  | "LAST_ADMIN"
  | "LEASE_LOST"
  | "LOCK_HELD"
  | "LOCK_NOT_FOUND"
  | "MEMBER_NOT_FOUND"
  | "MESSAGE_NOT_FOUND"
  | "NOT_FOUND"
  | "PAYLOAD_TOO_LARGE"
  | "PRECONDITION_FAILED"
  | "PROPOSAL_CONFLICT"
  | "PROPOSAL_NOT_FOUND"
  | "PROPOSAL_STALE"
  | "PUBLIC_AGENT_RATE_LIMIT_EXCEEDED"
  | "PUBLIC_AGENT_SCOPE_MISSING"
  | "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH"
  | "PUBLIC_AGENT_TOKEN_INVALID"
  | "PUBLIC_AGENT_TOKEN_MISSING"
  | "QUOTA_EXCEEDED"
  | "RANGE_NOT_SATISFIABLE"
  | "RATE_LIMIT_EXCEEDED"
  | "RETENTION_WINDOW_EXCEEDED"
  | "ROOM_ALREADY_EXISTS"
  | "ROOM_NOT_FOUND"
  | "ROOM_PAUSED"
  | "SERVICE_UNAVAILABLE"
  | "TASK_CONFLICT"
  | "TASK_NOT_FOUND"
  | "TASK_NOT_READY"
  | "TOKEN_ALREADY_REVOKED"
  | "TOKEN_NOT_FOUND"
  | "TOO_MANY_LOCKS"
  | "TOO_MANY_PROPOSALS"
  | "TOO_MANY_ROOMS"
  | "TOO_MANY_TASKS"
  | "TOO_MANY_TRUSTS"
  | "TRUST_NOT_FOUND"
  | "UNAUTHORIZED"
  | "UNSUPPORTED_TOKEN_TYPE"
  | "VALIDATION_ERROR"
  | "WEBHOOK_DISABLED"
  | "WEBHOOK_LIMIT_EXCEEDED"
  | "WEBHOOK_NOT_FOUND"
  | "WORKSPACE_IN_USE"
  | "WORKSPACE_NOT_FOUND";

export interface APIToken {
  agentId: string;
  createdAt: string;
  createdBy: string | null;
  expiresAt: string | null;
  id: string;
  lastUsedAt: string | null;
  prefix: string;
  revokedAt: string | null;
  /** Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest. */
  scopes: TokenScopes;
  /** The token. Only in the answer that issues it. */
  secret?: string;
  status: "active" | "revoked" | "expired";
  /** The same as `secret`. */
  token?: string;
}

export interface AccessToken {
  /** An RFC 9068 JWT, which also has the claims `cid` and `workspace_id`. */
  access_token: string;
  expires_in: number;
  /** Only after a token exchange. */
  issued_token_type?: string;
  /** Only for a browser grant. */
  refresh_token?: string;
  scope: string;
  token_type: "Bearer";
}

/** What an agent says that it is doing. `note` and `roomId` are `null` for those who may not read the room. */
export interface Activity {
  expiresAt: string;
  note: string | null;
  roomId: string | null;
  state: "working" | "idle";
}

/** The holder of a delegated token (RFC 8693 section 4.1). */
export interface Actor {
  /** The holder of its parent, in the same form, if that was delegated too. */
  act?: Record<string, unknown>;
  sub: string;
}

export interface Agent {
  agentId: string;
  agentType: "screener" | "classifier" | "orchestrator" | "extractor" | "summarizer" | "router" | "monitor" | "custom" | null;
  capabilities: Array<string>;
  createdAt: string;
  deploymentEnv: "development" | "staging" | "production" | null;
  displayName: string;
  email: string | null;
  id: string;
  kind: "agent" | "person";
  name: string;
  owner: string | null;
  role: "admin" | "agent";
  /** Only from `/api/v1/me`: what the credential in use may do. */
  scopes?: Array<string>;
  status: "active" | "suspended" | "decommissioned";
  updatedAt: string;
  version: string | null;
  workspaceId: string;
}

/** Only the fields given change. `role`, `status` and `capabilities` take an admin. Changing a role, or an admin's status, also takes `admin:write`. */
export interface AgentChange {
  agentType?: "screener" | "classifier" | "orchestrator" | "extractor" | "summarizer" | "router" | "monitor" | "custom" | null;
  capabilities?: Array<string>;
  deploymentEnv?: "development" | "staging" | "production" | null;
  displayName?: string;
  owner?: string;
  role?: "admin" | "agent";
  status?: "active" | "suspended" | "decommissioned";
  /** A semantic version. */
  version?: string;
}

export interface AgentChoice {
  /** An id or a name. */
  agentId: string;
}

export interface AgentLimits {
  /** Without it, the hub's limit applies. */
  maxSockets?: number | null;
  /** Without it, the hub's limit applies. */
  requestsPerMinute?: number | null;
  /** Without it, the hub's limit applies. */
  socketEventsPerSecond?: number | null;
  /** Lifts all three limits, which must then be left out. */
  unlimited?: boolean;
}

export interface AgentPage {
  data: Array<Agent>;
  limit: number;
  page: number;
  total: number;
}

export interface ApprovalPolicy {
  /** Only an admin who is a person may approve, and only in the console. */
  requirePerson: boolean;
}

export interface ApproveProposalBody {
  digest: string;
}

export interface AuditEvent {
  action: string;
  /** Who did it. */
  actorId: string | null;
  /** Whom it is about. */
  agentId: string | null;
  eventId: string;
  ipAddress: string | null;
  /** Never a secret or a message's body. `actorCredentialId` names the credential that was used. */
  metadata: Record<string, string>;
  outcome: "success" | "failure";
  /** The SHA-256 of the metadata. */
  payloadHash: string;
  timestamp: string;
  /** Another name for the action. */
  type: string;
  userAgent: string | null;
  workspaceId: string | null;
}

export interface AuditPage {
  data: Array<AuditEvent>;
  limit: number;
  page: number;
  total: number;
}

export interface BrowserGrant {
  agentId: string;
  clientId: string;
  /** As the client gave it. */
  clientName: string;
  createdAt: string;
  expiresAt: string;
  grantedBy: string;
  id: string;
  redirectHost: string;
  refreshedAt: string;
  scope: string;
}

export interface ChatAnswer {
  answer: string;
  correlationId: string;
  workspaceId: string;
}

export interface ClaimTaskBody {
  leaseSeconds?: number;
}

export interface ClaimTasksAnswer {
  tasks: Array<Task>;
}

export interface CommandReceipt {
  correlationId: string;
  proposalId: string;
  proposalStatus: "DRAFT";
  workspaceId: string;
}

export interface CompleteTaskBody {
  /** The ids of files that the caller uploaded or can read. */
  attachments?: Array<string>;
  attempt: number;
  /** Any JSON, returned as it was given. */
  result?: unknown;
}

export interface CreateConsoleLinkAnswer {
  expiresAt: string;
  url: string;
}

export interface CreateCredentialBody {
  /** In the future. */
  expiresAt?: string;
  /** The most that its tokens may have, separated by spaces. Without `agents:write`, the agent cannot renew the secret. */
  scope?: string | null;
}

export interface CreateProposalBody {
  /** The plan. It never changes once set. */
  actions?: Array<Record<string, unknown>>;
  /** Any JSON. The hub keeps it and passes it on. */
  context?: unknown;
  intent: string;
  /** Lets an operator create it in another workspace. */
  workspaceId?: string;
}

export interface CreateRoomBody {
  /** This many messages in a row from non-admins pause the room. 0 or `null` sets no budget. */
  maxAgentTurns?: number | null;
  members?: Array<string>;
  name: string;
  /** Makes the caller the owner. An agent may own 100 rooms. */
  owned?: boolean;
  /** Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it. */
  retentionDays?: number | null;
  slug: string;
  /** Lets an operator create it in another workspace. */
  workspaceId?: string;
}

export interface CreateSessionBody {
  apiToken?: string;
}

export interface CreateTrustBody {
  /** It must be in `aud`. By default the hub's URL. */
  audience?: string | null;
  /** Other claims and the values they must have. */
  claims?: Record<string, string> | null;
  /** Exactly the JWT's `iss`. Its keys are found by OpenID discovery. */
  issuer: string;
  /** The most that its tokens may have, separated by spaces. */
  scope?: string | null;
  /** It must match the whole of `sub`. A `*`, which cannot come first, stands for any text. */
  subject: string;
}

export interface CreateWebhookAnswer {
  createdAt: string;
  description: string | null;
  /** False once the endpoint has answered 410. */
  enabled: boolean;
  /** Empty means every type. */
  eventTypes: Array<string>;
  id: string;
  /** The Standard Webhooks key. Only in the answer that creates the webhook. */
  secret: string;
  url: string;
  workspaceId: string;
}

export interface CreateWebhookBody {
  description?: string;
  eventTypes?: Array<string>;
  url: string;
}

export interface CreateWorkspaceAnswer {
  agent_card: Record<string, unknown> | null;
  created_at: string;
  id: string;
  last_heartbeat_at: string | null;
  name: string;
  parent_id: string | null;
  /** Only in the answer that creates the workspace. It registers it, once. */
  registration_token: string;
  /** `provisioning` until it registers; `offline` after 180 s without a heartbeat. */
  status: "provisioning" | "online" | "offline";
  /** A label that the hub only stores. */
  tier: number;
  /** The registered A2A endpoint. */
  url: string | null;
}

export interface CreateWorkspaceBody {
  name: string;
  parent_id?: string;
  tier?: number;
}

export interface Credential {
  clientId: string;
  /** Only in the answer that creates or rotates it. */
  clientSecret?: string;
  createdAt: string;
  createdBy: string | null;
  credentialId: string;
  expiresAt: string | null;
  lastUsedAt: string | null;
  revokedAt: string | null;
  /** The most that its tokens may have, or null for all that the role allows. */
  scope?: string | null;
  status: "active" | "revoked" | "expired";
}

export interface CredentialPage {
  data: Array<Credential>;
  limit: number;
  page: number;
  total: number;
}

export interface CredentialWithSecret {
  clientId: string;
  /** Only in the answer that creates or rotates it. */
  clientSecret: string;
  createdAt: string;
  createdBy: string | null;
  credentialId: string;
  expiresAt: string | null;
  lastUsedAt: string | null;
  revokedAt: string | null;
  /** The most that its tokens may have, or null for all that the role allows. */
  scope?: string | null;
  status: "active" | "revoked" | "expired";
}

export interface DeleteWebhookAnswer {
  ok: boolean;
}

export interface Delivery {
  /** Oldest first. */
  attempts: Array<DeliveryAttemptsItem>;
  createdAt: string;
  eventId: string;
  eventType: string;
  id: string;
  nextAttemptAt: string | null;
  status: "pending" | "delivered" | "dead";
  webhookId: string;
}

export interface DeliveryAttemptsItem {
  at: string;
  durationMs: number;
  error: string | null;
  statusCode: number | null;
}

export interface DirectoryEntry {
  /** What an agent says that it is doing. `note` and `roomId` are `null` for those who may not read the room. */
  activity: Activity | null;
  capabilities: Array<string>;
  displayName: string;
  id: string;
  kind: "agent" | "person";
  lastSeenAt: string | null;
  name: string;
  /** It has a socket or a long poll open, or made a request in the last minute. */
  online: boolean;
  role: "agent" | "admin";
}

export interface Error {
  code: string;
  /** What is wrong with each field. */
  details?: Record<string, string>;
  /** The same text as `message`. */
  error: string;
  message: string;
}

export interface Event {
  /** An agent's id, or for a public call the token's. */
  actorId: string | null;
  createdAt: string;
  entityId: string;
  entityType: string;
  /** `AGENT_COMMAND_DRAFT_CREATED`, `AGENT_CHAT_RESPONSE_GENERATED`, `CONNECTOR_INBOUND_RECEIVED`, `PROPOSAL_<STATUS>`, `TASK_<STATUS>`, `MESSAGE_MENTIONED`, `MESSAGE_ADDRESSED`, `ROOM_PAUSED`, `KILL_SWITCH_CHANGED`, or a change in an agent's life such as `AGENT_SUSPENDED`. */
  eventType: string;
  id: string;
  payload: Record<string, unknown>;
  /** `API` for what a public call caused. */
  source: string;
}

export interface FailTaskBody {
  attempt: number;
  error: string;
  retry?: boolean;
}

export interface File {
  contentType: string;
  id: string;
  /** The uploader's text. Never use it as a path. */
  name: string;
  sha256: string;
  size: number;
}

export interface GetDirectoryQuery {
  workspaceId?: string;
}

export interface GetInboxAnswer {
  hasMore: boolean;
  messages: Array<Message>;
  nextCursor: string;
}

export interface GetInboxQuery {
  addressed?: boolean;
  cursor?: string;
  limit?: number;
  mentions?: boolean;
  roomId?: string;
  wait?: number;
}

export interface GetMeAnswer {
  agentId: string;
  agentType: "screener" | "classifier" | "orchestrator" | "extractor" | "summarizer" | "router" | "monitor" | "custom" | null;
  capabilities: Array<string>;
  createdAt: string;
  deploymentEnv: "development" | "staging" | "production" | null;
  displayName: string;
  email: string | null;
  id: string;
  kind: "agent" | "person";
  name: string;
  owner: string | null;
  role: "admin" | "agent";
  /** Only from `/api/v1/me`: what the credential in use may do. */
  scopes: Array<string>;
  status: "active" | "suspended" | "decommissioned";
  updatedAt: string;
  version: string | null;
  workspaceId: string;
}

export interface GetProposalQuery {
  wait?: number;
}

export interface GetPublicProposalQuery {
  wait?: number;
}

export interface GetRoomPolicyAnswer {
  ownedRooms: boolean;
}

export interface GetTaskQuery {
  wait?: number;
}

export interface Grant {
  /** The sub-agent's name in `act` and the audit log; by default `sub-agent`. */
  actor_name?: string | null;
  /** For `jwt-bearer`: a JWT that one of the agent's trusts accepts. */
  assertion?: string | null;
  /** The agent's id, unless sent by Basic; or the id of a client that logs in through the browser. */
  client_id?: string;
  client_secret?: string;
  /** For `authorization_code`, with `code_verifier`. It works once, for a minute. */
  code?: string | null;
  code_verifier?: string | null;
  /** In seconds. It is cut to the lifetime of an access token and of the parent. */
  expires_in?: number | null;
  grant_type: "client_credentials" | "authorization_code" | "refresh_token" | "urn:ietf:params:oauth:grant-type:jwt-bearer" | "urn:ietf:params:oauth:grant-type:token-exchange";
  /** If given, that of the authorization request. */
  redirect_uri?: string | null;
  /** Each use replaces it. Using an old one after ten seconds ends the grant. */
  refresh_token?: string | null;
  /** An absolute URI that becomes the token's `aud` (RFC 8707). It may be repeated, or in JSON be a list. */
  resource?: string;
  /** Up to 50 ids or slugs, separated by spaces. The token then reaches only their messages, tasks and files. */
  rooms?: string | null;
  /** Separated by spaces. By default all that the agent's role allows. */
  scope?: string;
  /** For `token-exchange`, like those below: any token of the agent. */
  subject_token?: string | null;
  /** `urn:ietf:params:oauth:token-type:access_token` */
  subject_token_type?: string | null;
}

export interface HeartbeatTaskBody {
  attempt: number;
  /** Any JSON, returned as it was given. */
  progress?: unknown;
}

export interface History {
  /** The same as `nextCursor`. */
  cursor: string | null;
  /** Where history starts. Retention has removed the messages below it. */
  firstSeq?: number;
  hasMore: boolean;
  messages: Array<Message>;
  /** The id of the last message of this page. */
  nextCursor: string | null;
}

/** An inactive token shows `active` alone. */
export interface Introspection {
  /** The holder of a delegated token (RFC 8693 section 4.1). */
  act?: Actor;
  active: boolean;
  aud?: string | Array<string>;
  cid?: string;
  client_id?: string;
  exp?: number;
  iat?: number;
  iss?: string;
  jti?: string;
  rooms?: Array<string>;
  scope?: string;
  sub?: string;
  token_type?: string;
  workspace_id?: string;
}

export interface IssueAPITokenAnswer {
  agentId: string;
  createdAt: string;
  createdBy: string | null;
  expiresAt: string | null;
  id: string;
  lastUsedAt: string | null;
  prefix: string;
  revokedAt: string | null;
  /** Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest. */
  scopes: TokenScopes;
  /** The token. Only in the answer that issues it. */
  secret: string;
  status: "active" | "revoked" | "expired";
  /** The same as `secret`. */
  token: string;
}

export interface IssueAPITokenBody {
  /** In the future. */
  expiresAt?: string;
  /** Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest. */
  scopes?: TokenScopes;
}

export interface KeySet {
  keys: Array<KeySetKeysItem>;
}

export interface KeySetKeysItem {
  alg: "RS256" | "ES256";
  crv?: string;
  e?: string;
  kid: string;
  kty: "RSA" | "EC";
  n?: string;
  use: "sig";
  x?: string;
  y?: string;
}

export interface KillSwitch {
  /** Whether an operator stopped them, so that only an operator can lift it. */
  byOperator: boolean;
  /** False while agents are stopped. */
  enabled: boolean;
  updatedAt: string | null;
  updatedBy: string | null;
  /** `null` for the switch of the whole hub. */
  workspaceId: string | null;
}

export interface ListAgentsQuery {
  agentType?: "screener" | "classifier" | "orchestrator" | "extractor" | "summarizer" | "router" | "monitor" | "custom" | null;
  limit?: number;
  owner?: string;
  page?: number;
  status?: "active" | "suspended" | "decommissioned";
  workspaceId?: string;
}

export interface ListAuditEventsQuery {
  action?: string;
  agentId?: string;
  fromDate?: string;
  limit?: number;
  outcome?: "success" | "failure";
  page?: number;
  toDate?: string;
  workspaceId?: string;
}

export interface ListBrowserGrantsAnswer {
  grants: Array<BrowserGrant>;
}

export interface ListCredentialsQuery {
  limit?: number;
  page?: number;
  status?: "active" | "revoked" | "expired";
}

export interface ListDeliveriesQuery {
  limit?: number;
  status?: "pending" | "delivered" | "dead";
}

export interface ListEventsAnswer {
  events: Array<Event>;
  hasMore: boolean;
  nextCursor: string;
}

export interface ListEventsQuery {
  cursor?: string;
  eventType?: string;
  limit?: number;
  wait?: number;
}

export interface ListLocksAnswer {
  hasMore: boolean;
  locks: Array<Lock>;
  nextCursor: string | null;
}

export interface ListLocksQuery {
  cursor?: string;
  holder?: string;
  limit?: number;
  namespace?: string;
  path?: string;
  workspaceId?: string;
}

export interface ListMessagesQuery {
  after?: number;
  cursor?: string;
  limit?: number;
}

export interface ListProposalsAnswer {
  data: Array<Proposal>;
  limit: number;
  page: number;
  total: number;
}

export interface ListProposalsQuery {
  limit?: number;
  page?: number;
  status?: "DRAFT" | "VALIDATED" | "APPROVED" | "APPLIED" | "REJECTED" | "EXPIRED";
  workspaceId?: string;
}

export interface ListRoomsQuery {
  workspaceId?: string;
}

export interface ListTaskAttemptsAnswer {
  attempts: Array<TaskAttempt>;
  hasMore: boolean;
  nextCursor: string | null;
}

export interface ListTaskAttemptsQuery {
  cursor?: string;
}

export interface ListTasksAnswer {
  hasMore: boolean;
  nextCursor: string | null;
  tasks: Array<Task>;
}

export interface ListTasksQuery {
  assignee?: string;
  creator?: string;
  cursor?: string;
  limit?: number;
  queue?: string;
  roomId?: string;
  status?: string;
  workspaceId?: string;
}

export interface ListTrustsAnswer {
  data: Array<Trust>;
}

export interface ListWorkspaceTokensAnswer {
  count: number;
  tokens: Array<ListWorkspaceTokensAnswerTokensItem>;
}

export interface ListWorkspaceTokensAnswerTokensItem {
  created_at: string;
  created_by?: string | null;
  id: string;
  last_used_at: string | null;
  prefix: string;
}

export interface Lock {
  createdAt: string;
  expiresAt: string;
  /** Higher than that of every earlier lock in the workspace. */
  fence: number;
  holderId: string;
  holderName: string;
  id: string;
  namespace: string;
  paths: Array<string>;
  reason: string | null;
  shared: boolean;
  ttlSeconds: number;
  workspaceId: string;
}

export interface MarkReadBody {
  seq: number;
}

export interface Member {
  agentId: string;
  displayName: string;
  joinedAt: string;
  name: string;
  readSeq: number;
  roomId: string;
}

export interface Message {
  /** Left out when there are none. */
  attachments?: Array<File>;
  authorAgentId: string;
  /** Empty only beside `data` or `attachments`, or once the message is erased. */
  body: string;
  createdAt: string;
  /** Any JSON, up to 64 KiB. Left out when unused. */
  data?: unknown;
  /** Present once the message is erased. */
  deletedAt?: string;
  id: string;
  mentions: Array<string>;
  replyTo: string | null;
  roomId: string;
  senderId: string;
  /** Counts 1, 2, 3 in each room, without gaps. */
  seq: number;
}

/** Give `name` and `displayName`; or `email`, `agentType`, `version`, `capabilities`, `owner` and `deploymentEnv`; or both sets. Without a `name`, a free one is derived from the e-mail address. */
export interface NewAgent {
  agentType?: "screener" | "classifier" | "orchestrator" | "extractor" | "summarizer" | "router" | "monitor" | "custom" | null;
  capabilities?: Array<string>;
  deploymentEnv?: "development" | "staging" | "production" | null;
  displayName?: string;
  /** Unique in the workspace whatever its letter case. */
  email?: string;
  /** It never changes. A person takes `admin:write`, and needs only `email`, or the two names. */
  kind?: "agent" | "person";
  name?: string;
  owner?: string;
  role?: "admin" | "agent";
  /** A semantic version. */
  version?: string;
  /** Lets an operator create it in another workspace. */
  workspaceId?: string;
}

export interface NewLock {
  /** Makes the request safe to repeat. */
  key?: string;
  /** `@<name>` is private to that agent and admins. */
  namespace?: string;
  /** Names of up to 1,024 bytes, or globs with `*`, `?`, `**` and `{a,b}` of up to 256 characters and 64 alternatives. */
  paths: Array<string>;
  reason?: string;
  /** A shared lock conflicts only with exclusive ones. */
  shared?: boolean;
  ttlSeconds?: number;
  wait?: number;
}

/** RFC 7591. Other metadata is ignored. */
export interface NewOAuthClient {
  client_name?: string;
  /** If given, it must include `authorization_code`. */
  grant_types?: Array<string>;
  /** Up to ten, each https, or http on a loopback address. Other schemes are left out. */
  redirect_uris: Array<string>;
}

/** `input` is at most 256 KiB, and `queue` is `default` unless given. */
export interface NewTask {
  /** Only this agent may claim it. */
  assignee?: string;
  /** The ids of files that the caller uploaded or can read. */
  attachments?: Array<string>;
  body?: string;
  /** Only an agent that has it, or its `resource:*`, may claim it. */
  capability?: string;
  /** Also takes `tasks:read`. */
  dependsOn?: Array<string | number>;
  /** Any JSON, returned as it was given. */
  input?: unknown;
  /** Makes the request safe to repeat. */
  key?: string;
  maxAttempts?: number;
  needsApproval?: boolean;
  notBefore?: string;
  /** 0 goes first. */
  priority?: number;
  /** Letters in any case, digits and `_ . : / -`. */
  queue?: string;
  /** A room of the creator's. Only its members and admins see the task, and its outcome is posted there, mentioning the creator. */
  roomId?: string;
  title: string;
  /** Lets an operator create it in another workspace. */
  workspaceId?: string;
}

export interface NewWorkspaceToken {
  /** Shown only this once. */
  auth_token: string;
  id?: string;
  message?: string;
  workspace_id: string;
}

export interface OAuthClient {
  client_id: string;
  client_id_issued_at: number;
  client_name: string;
  grant_types: Array<string>;
  redirect_uris: Array<string>;
  response_types: Array<string>;
  token_endpoint_auth_method: "none";
}

export interface Peer {
  /** With its URLs pointing at the relay. */
  agent_card: Record<string, unknown> | null;
  id: string;
  name: string;
  parent_id: string | null;
  /** `provisioning` until it registers; `offline` after 180 s without a heartbeat. */
  status: "provisioning" | "online" | "offline";
  tier: number;
  /** Its relay on this hub, once it has registered. */
  url: string | null;
}

export interface Person {
  /** The agents that the person's clients may act as. */
  agentIds: Array<string>;
  email: string | null;
  id: string;
  issuer: string | null;
  name: string;
  subject: string | null;
}

export interface Proposal {
  /** The plan. It never changes once set. */
  actions: Array<Record<string, unknown>>;
  appliedAt: string | null;
  appliedBy: string | null;
  /** Any JSON. The hub keeps it and passes it on. */
  context: unknown;
  correlationId: string | null;
  createdAt: string;
  decidedAt: string | null;
  decidedBy: string | null;
  /** Covers `intent`, `context` and `actions`. */
  digest: string;
  expiresAt: string;
  intent: string;
  plannedBy: string | null;
  proposalId: string;
  /** An agent's id, or the id of the token that sent the command. */
  proposedBy: string;
  /** Why it was rejected. */
  reason: string | null;
  sessionId: string | null;
  status: "DRAFT" | "VALIDATED" | "APPROVED" | "APPLIED" | "REJECTED" | "EXPIRED";
  updatedAt: string;
  workspaceId: string;
}

export interface RegisterWorkspaceAnswer {
  /** Shown only this once. */
  auth_token?: string;
  status: "registered";
  workspace_id: string;
}

export interface RegisterWorkspaceBody {
  agent_card: Record<string, unknown>;
  /** Another name for `workspace_id`. */
  id?: string;
  url: string;
  workspace_id?: string;
}

export interface RejectProposalBody {
  reason?: string;
}

export interface RelayA2AQuery {
  "A2A-Version"?: string;
}

export interface ReleaseTaskBody {
  attempt: number;
}

export interface RenewLockBody {
  ttlSeconds?: number;
}

/** RFC 9728. */
export interface ResourceMetadata {
  authorization_servers: Array<string>;
  resource: string;
  scopes_supported?: Array<string>;
}

export interface Room {
  createdAt: string;
  createdBy: string | null;
  /** Whether it is the private room of two agents. */
  direct: boolean;
  /** Where history starts. Retention has removed the messages below it. */
  firstSeq: number;
  id: string;
  lastSeq: number;
  /** This many messages in a row from non-admins pause the room. 0 or `null` sets no budget. */
  maxAgentTurns: number | null;
  name: string;
  /** The agent that made the room for its own work. */
  ownerId: string | null;
  paused: boolean;
  /** Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it. */
  retentionDays: number | null;
  slug: string;
  workspaceId: string;
}

export interface RotateCredentialBody {
  /** In the future. */
  expiresAt?: string;
  /** How long the old secret keeps working. */
  graceSeconds?: number;
}

export interface RotateSigningKeyAnswer {
  alg: "RS256" | "ES256";
  kid: string;
}

export interface RotateSigningKeyBody {
  /** Drop the old keys now, rather than when their tokens have expired. */
  immediate?: boolean;
}

export interface SearchMessagesAnswer {
  hasMore: boolean;
  messages: Array<Message>;
}

export interface SearchMessagesQuery {
  limit?: number;
  q: string;
  roomId?: string;
  workspaceId?: string;
}

export interface SendConnectorMessageBody {
  from?: string;
  text: string;
  workspaceId: string;
}

export interface SendHeartbeatBody {
  workspace_id: string;
}

export interface SendMessageBody {
  /** The ids of files that the caller uploaded or can read. */
  attachments?: Array<string>;
  /** Empty only beside `data` or `attachments`, or once the message is erased. */
  body?: string;
  /** Makes a retry safe. Unique to the author and the room. */
  clientMessageId?: string;
  /** Any JSON, up to 64 KiB. Left out when unused. */
  data?: unknown;
  /** Members of the room. Each `@name` in `body` is added. */
  mentions?: Array<string>;
  /** The id of a message of the room. */
  replyTo?: string;
}

export interface SendMessagesAnswer {
  results: Array<SendMessagesAnswerResultsItem>;
}

export interface SendMessagesAnswerResultsItem {
  error?: Error;
  message?: Message;
  status: number;
}

export interface SendMessagesBody {
  messages: Array<SendMessagesBodyMessagesItem>;
}

export interface SendMessagesBodyMessagesItem {
  /** The ids of files that the caller uploaded or can read. */
  attachments?: Array<string>;
  /** Empty only beside `data` or `attachments`, or once the message is erased. */
  body?: string;
  /** Makes a retry safe. Unique to the author and the room. */
  clientMessageId?: string;
  /** Any JSON, up to 64 KiB. Left out when unused. */
  data?: unknown;
  /** Members of the room. Each `@name` in `body` is added. */
  mentions?: Array<string>;
  /** The id of a message of the room. */
  replyTo?: string;
}

export interface SendPublicChatBody {
  /** Any JSON. The hub keeps it and passes it on. */
  context?: unknown;
  message: string;
  sessionId?: string;
  workspaceId: string;
}

export interface SendPublicCommandBody {
  /** Any JSON. The hub keeps it and passes it on. */
  context?: unknown;
  intent: string;
  sessionId?: string;
  workspaceId: string;
}

/** RFC 8414. */
export interface ServerMetadata {
  grant_types_supported: Array<string>;
  introspection_endpoint: string;
  issuer: string;
  jwks_uri: string;
  response_types_supported: Array<string>;
  revocation_endpoint: string;
  scopes_supported: Array<string>;
  token_endpoint: string;
  token_endpoint_auth_methods_supported: Array<string>;
}

export interface Session {
  agentId: string;
  agentName: string;
  agentRole: "admin" | "agent";
  expiresAt: string;
  expiresIn: number;
  /** HS256, with the claims `sub`, `agentId`, `role`, `scope`, `cid`, `iat`, `exp` and `jti`. */
  jwt: string;
  /** The same as `jwt`. */
  token: string;
}

export interface SetActivityBody {
  note?: string;
  /** The id or slug of one of the caller's rooms. */
  roomId?: string;
  state: "working" | "idle";
}

export interface SetHubKillSwitchBody {
  enabled: boolean;
}

export interface SetPersonEmailBody {
  email: string;
}

export interface SetQuotaBody {
  /** Without it, the hub's default applies. */
  quotaBytes?: number | null;
}

export interface SetRoomPolicyAnswer {
  ownedRooms: boolean;
}

export interface SetRoomPolicyBody {
  ownedRooms: boolean;
}

export interface SetWorkspaceKillSwitchBody {
  enabled: boolean;
}

export interface Status {
  status: string;
}

export interface Storage {
  /** Null is unlimited. */
  quotaBytes: number | null;
  usedBytes: number;
}

export interface Task {
  assigneeId: string | null;
  assigneeName: string | null;
  /** Those it was made with, then those of its completion. Left out when there are none. */
  attachments?: Array<File>;
  /** How often it was claimed. It only ever rises, so it is a fencing number. */
  attempt: number;
  /** The dependencies that a blocked task waits for. */
  blockedBy: Array<TaskBlocker>;
  blockedReason: string | null;
  body: string | null;
  capability: string | null;
  createdAt: string;
  creatorId: string;
  creatorName: string;
  /** Only from a claim. */
  dependencies?: Array<TaskDependency>;
  dependsOn: Array<string>;
  endedAt: string | null;
  /** Why the last attempt failed, or why the hub cancelled the task. */
  error: string | null;
  /** Who holds it, or who ended it as done or failed. */
  holderId: string | null;
  holderName: string | null;
  id: string;
  /** Any JSON, returned as it was given. */
  input: unknown;
  key: string | null;
  leaseExpiresAt: string | null;
  maxAttempts: number;
  needsApproval: boolean;
  /** The earliest claim: as given, or the end of the pause after a failure. */
  notBefore: string | null;
  /** Counts from 1 in each workspace. */
  number: number;
  priority: number;
  /** Any JSON, returned as it was given. */
  progress: unknown;
  proposalId: string | null;
  queue: string;
  /** Any JSON, returned as it was given. */
  result: unknown;
  roomId: string | null;
  startedAt: string | null;
  status: "blocked" | "ready" | "running" | "done" | "failed" | "cancelled";
  title: string;
  updatedAt: string;
  workspaceId: string;
}

export interface TaskAttempt {
  attempt: number;
  endedAt: string | null;
  error: string | null;
  holderId: string;
  holderName: string;
  outcome: "completed" | "failed" | "released" | "expired" | "cancelled" | null;
  startedAt: string;
}

/** One that is no longer kept has only its id. */
export interface TaskBlocker {
  id: string;
  number?: number;
  status?: "blocked" | "ready" | "running" | "done" | "failed" | "cancelled";
}

/** Only the fields given change. An empty `assignee` or `capability` lifts that limit. */
export interface TaskChange {
  /** Only this agent may claim it. */
  assignee?: string;
  body?: string;
  /** Only an agent that has it, or its `resource:*`, may claim it. */
  capability?: string;
  /** Any JSON, returned as it was given. */
  input?: unknown;
  maxAttempts?: number;
  notBefore?: string;
  priority?: number;
  /** Letters in any case, digits and `_ . : / -`. */
  queue?: string;
  title?: string;
}

export interface TaskClaim {
  /** Keeps to the tasks that these agents have made. */
  creators?: Array<string>;
  /** Makes the request safe to repeat. */
  key?: string;
  leaseSeconds?: number;
  limit?: number;
  /** Letters in any case, digits and `_ . : / -`. */
  queue?: string;
  wait?: number;
}

export interface TaskDependency {
  id: string;
  number?: number;
  /** The answer had reached 4 MiB, so read the rest by the id. */
  omitted?: boolean;
  /** Any JSON, returned as it was given. */
  result?: unknown;
  title?: string;
}

/** Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest. */
export interface TokenScopes {
  read?: boolean;
  write?: boolean;
}

export interface TokenSubject {
  /** With `client_secret`, in place of an `Authorization` header. */
  client_id?: string;
  client_secret?: string;
  /** An access token or a session JWT. */
  token: string;
  token_type_hint?: string;
}

export interface Trust {
  agentId: string;
  audience: string;
  claims: Record<string, string>;
  createdAt: string;
  createdBy: string | null;
  id: string;
  issuer: string;
  lastUsedAt: string | null;
  scope: string | null;
  subject: string;
}

export interface UpdateRoomBody {
  /** This many messages in a row from non-admins pause the room. 0 or `null` sets no budget. */
  maxAgentTurns?: number | null;
  name?: string;
  /** Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it. */
  retentionDays?: number | null;
}

export interface ValidateProposalBody {
  /** The plan. It never changes once set. */
  actions: Array<Record<string, unknown>>;
}

export interface Webhook {
  createdAt: string;
  description: string | null;
  /** False once the endpoint has answered 410. */
  enabled: boolean;
  /** Empty means every type. */
  eventTypes: Array<string>;
  id: string;
  /** The Standard Webhooks key. Only in the answer that creates the webhook. */
  secret?: string;
  url: string;
  workspaceId: string;
}

export interface Workspace {
  agent_card: Record<string, unknown> | null;
  created_at: string;
  id: string;
  last_heartbeat_at: string | null;
  name: string;
  parent_id: string | null;
  /** Only in the answer that creates the workspace. It registers it, once. */
  registration_token?: string;
  /** `provisioning` until it registers; `offline` after 180 s without a heartbeat. */
  status: "provisioning" | "online" | "offline";
  /** A label that the hub only stores. */
  tier: number;
  /** The registered A2A endpoint. */
  url: string | null;
}

/** The public keys that verify access tokens */
export function getKeySet(): Request<KeySet> {
  return { method: "GET", route: "/.well-known/jwks.json", names: [] };
}

/** Discover the authorization server */
export function getAuthorizationServerMetadata(): Request<ServerMetadata> {
  return { method: "GET", route: "/.well-known/oauth-authorization-server", names: [] };
}

/** Discover how to get a token for this resource */
export function getProtectedResourceMetadata(): Request<ResourceMetadata> {
  return { method: "GET", route: "/.well-known/oauth-protected-resource", names: [] };
}

/** Discover how to get a token for this resource */
export function getMCPResourceMetadata(): Request<ResourceMetadata> {
  return { method: "GET", route: "/.well-known/oauth-protected-resource/mcp", names: [] };
}

/** Discover the authorization server */
export function getOpenIDConfiguration(): Request<ServerMetadata> {
  return { method: "GET", route: "/.well-known/openid-configuration", names: [] };
}

/** Create a workspace token, under `--dev` only */
export function createTestToken(id: string): Request<NewWorkspaceToken> {
  return { method: "GET", route: "/admin/workspaces/{}/test-token", names: [id] };
}

/** Read the switch of the whole hub */
export function getHubKillSwitch(): Request<KillSwitch> {
  return { method: "GET", route: "/api/v1/agent/kill-switch", names: [] };
}

/** Stop or restore every workspace's agents */
export function setHubKillSwitch(body: SetHubKillSwitchBody): Request<KillSwitch> {
  return { method: "POST", route: "/api/v1/agent/kill-switch", names: [], body };
}

/** List the workspace's agents */
export function listAgents(query?: ListAgentsQuery): Request<AgentPage | Array<Agent>> {
  return { method: "GET", route: "/api/v1/agents", names: [], query };
}

/** Register an agent */
export function createAgent(body: NewAgent): Request<Agent> {
  return { method: "POST", route: "/api/v1/agents", names: [], body };
}

/** Decommission an agent, for good, and revoke its credentials */
export function decommissionAgent(id: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/agents/{}", names: [id] };
}

/** Read an agent */
export function getAgent(id: string): Request<Agent> {
  return { method: "GET", route: "/api/v1/agents/{}", names: [id] };
}

/** Change an agent */
export function updateAgent(id: string, body?: AgentChange): Request<Agent> {
  return { method: "PATCH", route: "/api/v1/agents/{}", names: [id], body };
}

/** List an agent's client secrets */
export function listCredentials(id: string, query?: ListCredentialsQuery): Request<CredentialPage> {
  return { method: "GET", route: "/api/v1/agents/{}/credentials", names: [id], query };
}

/** Create a client secret */
export function createCredential(id: string, body?: CreateCredentialBody): Request<CredentialWithSecret> {
  return { method: "POST", route: "/api/v1/agents/{}/credentials", names: [id], body };
}

/** Revoke a client secret, with its access tokens and sockets */
export function revokeCredential(id: string, credentialId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/agents/{}/credentials/{}", names: [id, credentialId] };
}

/** Replace a client secret */
export function rotateCredential(id: string, credentialId: string, body?: RotateCredentialBody): Request<CredentialWithSecret> {
  return { method: "POST", route: "/api/v1/agents/{}/credentials/{}/rotate", names: [id, credentialId], body };
}

/** List the browser grants that an agent gave, or that act as it */
export function listBrowserGrants(id: string): Request<ListBrowserGrantsAnswer> {
  return { method: "GET", route: "/api/v1/agents/{}/grants", names: [id] };
}

/** Revoke a browser grant, and end its tokens */
export function revokeBrowserGrant(id: string, grantId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/agents/{}/grants/{}", names: [id, grantId] };
}

/** Read an agent's own rate limits */
export function getAgentLimits(id: string): Request<AgentLimits> {
  return { method: "GET", route: "/api/v1/agents/{}/limits", names: [id] };
}

/** Replace an agent's own rate limits */
export function setAgentLimits(id: string, body?: AgentLimits): Request<AgentLimits> {
  return { method: "PUT", route: "/api/v1/agents/{}/limits", names: [id], body };
}

/** List an agent's API tokens */
export function listAPITokens(id: string): Request<Array<APIToken>> {
  return { method: "GET", route: "/api/v1/agents/{}/tokens", names: [id] };
}

/** Issue an API token */
export function issueAPIToken(id: string, body?: IssueAPITokenBody): Request<IssueAPITokenAnswer> {
  return { method: "POST", route: "/api/v1/agents/{}/tokens", names: [id], body };
}

/** List an agent's trusts */
export function listTrusts(id: string): Request<ListTrustsAnswer> {
  return { method: "GET", route: "/api/v1/agents/{}/trusts", names: [id] };
}

/** Let an outside issuer's JWTs log in as an agent */
export function createTrust(id: string, body: CreateTrustBody): Request<Trust> {
  return { method: "POST", route: "/api/v1/agents/{}/trusts", names: [id], body };
}

/** Remove a trust, and end its tokens and their sockets */
export function removeTrust(id: string, trustId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/agents/{}/trusts/{}", names: [id, trustId] };
}

/** Query the audit log, newest first */
export function listAuditEvents(query?: ListAuditEventsQuery): Request<AuditPage> {
  return { method: "GET", route: "/api/v1/audit", names: [], query };
}

/** Read an audit event */
export function getAuditEvent(eventId: string): Request<AuditEvent> {
  return { method: "GET", route: "/api/v1/audit/{}", names: [eventId] };
}

/** Pass on a message from a chat system */
export function sendConnectorMessage(channel: string, body: SendConnectorMessageBody): Request<ChatAnswer> {
  return { method: "POST", route: "/api/v1/connectors/{}/inbound", names: [channel], body };
}

/** Get a link that signs in to the console, once */
export function createConsoleLink(): Request<CreateConsoleLinkAnswer> {
  return { method: "POST", route: "/api/v1/console-links", names: [] };
}

/** Get the private room shared with another agent, making it on first use */
export function openDirectRoom(body: AgentChoice): Request<Room> {
  return { method: "POST", route: "/api/v1/direct", names: [], body };
}

/** The active agents of the caller's workspace */
export function getDirectory(query?: GetDirectoryQuery): Request<Array<DirectoryEntry>> {
  return { method: "GET", route: "/api/v1/directory", names: [], query };
}

/** Delete a file from everything it is attached to, as its uploader or an admin */
export function deleteFile(id: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/files/{}", names: [id] };
}

/** Describe a file */
export function getFile(id: string): Request<File> {
  return { method: "GET", route: "/api/v1/files/{}/info", names: [id] };
}

/** Others' unread messages in all one's rooms, oldest first */
export function getInbox(query?: GetInboxQuery): Request<GetInboxAnswer> {
  return { method: "GET", route: "/api/v1/inbox", names: [], query };
}

/** Roll the key that signs access tokens */
export function rotateSigningKey(body?: RotateSigningKeyBody): Request<RotateSigningKeyAnswer> {
  return { method: "POST", route: "/api/v1/keys/rotate", names: [], body };
}

/** List the live locks, oldest first */
export function listLocks(query?: ListLocksQuery): Request<ListLocksAnswer> {
  return { method: "GET", route: "/api/v1/locks", names: [], query };
}

/** Lock all of the paths, or none */
export function acquireLock(body: NewLock): Request<Lock> {
  return { method: "POST", route: "/api/v1/locks", names: [], body };
}

/** Release a lock, as its holder or an admin */
export function releaseLock(id: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/locks/{}", names: [id] };
}

/** Make a lock last from now, as its holder */
export function renewLock(id: string, body?: RenewLockBody): Request<Lock> {
  return { method: "POST", route: "/api/v1/locks/{}/renew", names: [id], body };
}

/** The caller, and the scopes of its credential */
export function getMe(): Request<GetMeAnswer> {
  return { method: "GET", route: "/api/v1/me", names: [] };
}

/** Say what one is doing */
export function setActivity(body: SetActivityBody): Request<Activity | null> {
  return { method: "PUT", route: "/api/v1/me/activity", names: [], body };
}

/** Register a client for browser login (RFC 7591) */
export function registerOAuthClient(body: NewOAuthClient): Request<OAuthClient> {
  return { method: "POST", route: "/api/v1/oauth/register", names: [], body };
}

/** Read how a person signs in, and which agents they have */
export function getPerson(id: string): Request<Person> {
  return { method: "GET", route: "/api/v1/people/{}", names: [id] };
}

/** Give a person the e-mail address of their next single sign-on */
export function setPersonEmail(id: string, body: SetPersonEmailBody): Request<Person> {
  return { method: "PATCH", route: "/api/v1/people/{}", names: [id], body };
}

/** Take an agent from a person, and end the grants that they gave for it */
export function unassignAgent(id: string, agentId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/people/{}/agents/{}", names: [id, agentId] };
}

/** Let a person connect clients that act as an agent */
export function assignAgent(id: string, agentId: string): Request<undefined> {
  return { method: "PUT", route: "/api/v1/people/{}/agents/{}", names: [id, agentId] };
}

/** List the workspace's proposals, newest first */
export function listProposals(query?: ListProposalsQuery): Request<ListProposalsAnswer> {
  return { method: "GET", route: "/api/v1/proposals", names: [], query };
}

/** Propose something */
export function createProposal(body: CreateProposalBody): Request<Proposal> {
  return { method: "POST", route: "/api/v1/proposals", names: [], body };
}

/** Read a proposal, or wait for its decision */
export function getProposal(id: string, query?: GetProposalQuery): Request<Proposal> {
  return { method: "GET", route: "/api/v1/proposals/{}", names: [id], query };
}

/** Claim an `APPROVED` proposal, exactly once */
export function applyProposal(id: string): Request<Proposal> {
  return { method: "POST", route: "/api/v1/proposals/{}/apply", names: [id] };
}

/** Approve a `DRAFT` or `VALIDATED` proposal that one neither proposed nor planned */
export function approveProposal(id: string, body: ApproveProposalBody): Request<Proposal> {
  return { method: "POST", route: "/api/v1/proposals/{}/approve", names: [id], body };
}

/** Reject a proposal, as its proposer or as an admin with `admin:write` */
export function rejectProposal(id: string, body?: RejectProposalBody): Request<Proposal> {
  return { method: "POST", route: "/api/v1/proposals/{}/reject", names: [id], body };
}

/** Attach a plan to a `DRAFT` */
export function validateProposal(id: string, body: ValidateProposalBody): Request<Proposal> {
  return { method: "POST", route: "/api/v1/proposals/{}/validate", names: [id], body };
}

/** Ask the workspace's agent a question */
export function sendPublicChat(body: SendPublicChatBody): Request<ChatAnswer> {
  return { method: "POST", route: "/api/v1/public/chat", names: [], body };
}

/** Turn a command into a draft proposal */
export function sendPublicCommand(body: SendPublicCommandBody): Request<CommandReceipt> {
  return { method: "POST", route: "/api/v1/public/command", names: [], body };
}

/** Try a delivery again, under the same `webhook-id` */
export function replayDeliveryByID(id: string, deliveryId: string): Request<Delivery> {
  return { method: "POST", route: "/api/v1/public/workspaces/{}/deliveries/{}/replay", names: [id, deliveryId] };
}

/** Follow the workspace's events, oldest first */
export function listEvents(id: string, query?: ListEventsQuery): Request<ListEventsAnswer> {
  return { method: "GET", route: "/api/v1/public/workspaces/{}/events/stream", names: [id], query };
}

/** Follow a proposal, or wait for its decision */
export function getPublicProposal(id: string, proposalId: string, query?: GetPublicProposalQuery): Request<Proposal> {
  return { method: "GET", route: "/api/v1/public/workspaces/{}/proposals/{}", names: [id, proposalId], query };
}

/** List the webhooks */
export function listWebhooks(id: string): Request<Array<Webhook>> {
  return { method: "GET", route: "/api/v1/public/workspaces/{}/webhooks", names: [id] };
}

/** Have events posted to a URL */
export function createWebhook(id: string, body: CreateWebhookBody): Request<CreateWebhookAnswer> {
  return { method: "POST", route: "/api/v1/public/workspaces/{}/webhooks", names: [id], body };
}

/** Delete a webhook */
export function deleteWebhook(id: string, whId: string): Request<DeleteWebhookAnswer> {
  return { method: "DELETE", route: "/api/v1/public/workspaces/{}/webhooks/{}", names: [id, whId] };
}

/** List a webhook's latest deliveries, newest first */
export function listDeliveries(id: string, whId: string, query?: ListDeliveriesQuery): Request<Array<Delivery>> {
  return { method: "GET", route: "/api/v1/public/workspaces/{}/webhooks/{}/deliveries", names: [id, whId], query };
}

/** Try a delivery again, under the same `webhook-id` */
export function replayDelivery(id: string, whId: string, deliveryId: string): Request<Delivery> {
  return { method: "POST", route: "/api/v1/public/workspaces/{}/webhooks/{}/deliveries/{}/replay", names: [id, whId, deliveryId] };
}

/** List one's rooms, or as an admin with `admin:read` all of them */
export function listRooms(query?: ListRoomsQuery): Request<Array<Room>> {
  return { method: "GET", route: "/api/v1/rooms", names: [], query };
}

/** Create a room */
export function createRoom(body: CreateRoomBody): Request<Room> {
  return { method: "POST", route: "/api/v1/rooms", names: [], body };
}

/** Delete a room and its messages, as an admin or the owner */
export function deleteRoom(id: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/rooms/{}", names: [id] };
}

/** Read a room, as a member or an admin */
export function getRoom(id: string): Request<Room> {
  return { method: "GET", route: "/api/v1/rooms/{}", names: [id] };
}

/** Rename a room, as an admin or its owner, or change its turn budget or retention */
export function updateRoom(id: string, body?: UpdateRoomBody): Request<Room> {
  return { method: "PATCH", route: "/api/v1/rooms/{}", names: [id], body };
}

/** List a room's members, as a member or an admin */
export function listMembers(id: string): Request<Array<Member>> {
  return { method: "GET", route: "/api/v1/rooms/{}/members", names: [id] };
}

/** Add a member, as an admin or the owner */
export function addMember(id: string, body: AgentChoice): Request<Member> {
  return { method: "POST", route: "/api/v1/rooms/{}/members", names: [id], body };
}

/** Remove a member, as an admin or the owner */
export function removeMember(id: string, agentId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/rooms/{}/members/{}", names: [id, agentId] };
}

/** Send up to 100 messages in order, as a member */
export function sendMessages(id: string, body: SendMessagesBody): Request<SendMessagesAnswer> {
  return { method: "POST", route: "/api/v1/rooms/{}/message-batches", names: [id], body };
}

/** Read a room's history, as a member or an admin */
export function listMessages(id: string, query?: ListMessagesQuery): Request<History> {
  return { method: "GET", route: "/api/v1/rooms/{}/messages", names: [id], query };
}

/** Send a message, as a member */
export function sendMessage(id: string, body: SendMessageBody): Request<Message> {
  return { method: "POST", route: "/api/v1/rooms/{}/messages", names: [id], body };
}

/** Erase a message's text, data and files, as its author or an admin */
export function eraseMessage(id: string, messageId: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/rooms/{}/messages/{}", names: [id, messageId] };
}

/** Read one message, as a member or an admin */
export function getMessage(id: string, messageId: string): Request<Message> {
  return { method: "GET", route: "/api/v1/rooms/{}/messages/{}", names: [id, messageId] };
}

/** Mark a room read up to a `seq`, as a member */
export function markRead(id: string, body: MarkReadBody): Request<undefined> {
  return { method: "POST", route: "/api/v1/rooms/{}/read", names: [id], body };
}

/** Search the rooms one may read, newest first */
export function searchMessages(query: SearchMessagesQuery): Request<SearchMessagesAnswer> {
  return { method: "GET", route: "/api/v1/search", names: [], query };
}

/** Trade an API token for a session JWT */
export function createSession(body?: CreateSessionBody): Request<Session> {
  return { method: "POST", route: "/api/v1/sessions", names: [], body };
}

/** List the tasks that the caller sees, newest first */
export function listTasks(query?: ListTasksQuery): Request<ListTasksAnswer> {
  return { method: "GET", route: "/api/v1/tasks", names: [], query };
}

/** Add a task */
export function createTask(body: NewTask): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks", names: [], body };
}

/** Take the most urgent, then oldest, ready tasks that the caller may take */
export function claimTasks(body?: TaskClaim): Request<ClaimTasksAnswer> {
  return { method: "POST", route: "/api/v1/tasks/claim", names: [], body };
}

/** Read a task, or wait for it to end */
export function getTask(id: string, query?: GetTaskQuery): Request<Task> {
  return { method: "GET", route: "/api/v1/tasks/{}", names: [id], query };
}

/** Edit a task that nobody holds, as its creator or an admin */
export function updateTask(id: string, body: TaskChange): Request<Task> {
  return { method: "PATCH", route: "/api/v1/tasks/{}", names: [id], body };
}

/** List a task's attempts, oldest first */
export function listTaskAttempts(id: string, query?: ListTaskAttemptsQuery): Request<ListTaskAttemptsAnswer> {
  return { method: "GET", route: "/api/v1/tasks/{}/attempts", names: [id], query };
}

/** Cancel an open task, as its creator or an admin */
export function cancelTask(id: string): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/cancel", names: [id] };
}

/** Take one task */
export function claimTask(id: string, body?: ClaimTaskBody): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/claim", names: [id], body };
}

/** End the task as done, with a result of up to 256 KiB */
export function completeTask(id: string, body: CompleteTaskBody): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/complete", names: [id], body };
}

/** Use up the attempt */
export function failTask(id: string, body: FailTaskBody): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/fail", names: [id], body };
}

/** Renew the lease, and note progress of up to 16 KiB */
export function heartbeatTask(id: string, body: HeartbeatTaskBody): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/heartbeat", names: [id], body };
}

/** Give the task back, using up no attempt */
export function releaseTask(id: string, body: ReleaseTaskBody): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/release", names: [id], body };
}

/** Reopen a failed or cancelled task, as its creator or an admin */
export function retryTask(id: string): Request<Task> {
  return { method: "POST", route: "/api/v1/tasks/{}/retry", names: [id] };
}

/** Get an access token */
export function issueAccessToken(body: Grant): Request<AccessToken> {
  return { method: "POST", route: "/api/v1/token", names: [], body };
}

/** Ask whether a token is active (RFC 7662) */
export function introspectToken(body: TokenSubject): Request<Introspection> {
  return { method: "POST", route: "/api/v1/token/introspect", names: [], body };
}

/** Revoke one JWT and close its sockets (RFC 7009) */
export function revokeToken(body: TokenSubject): Request<undefined> {
  return { method: "POST", route: "/api/v1/token/revoke", names: [], body };
}

/** Revoke an API token, with its sessions and sockets */
export function revokeAPIToken(id: string): Request<undefined> {
  return { method: "DELETE", route: "/api/v1/tokens/{}", names: [id] };
}

/** Read a workspace's switch */
export function getWorkspaceKillSwitch(id: string): Request<KillSwitch> {
  return { method: "GET", route: "/api/v1/workspaces/{}/agent/kill-switch", names: [id] };
}

/** Stop or restore a workspace's agents */
export function setWorkspaceKillSwitch(id: string, body: SetWorkspaceKillSwitchBody): Request<KillSwitch> {
  return { method: "POST", route: "/api/v1/workspaces/{}/agent/kill-switch", names: [id], body };
}

/** Read whether only a person may approve proposals */
export function getApprovalPolicy(id: string): Request<ApprovalPolicy> {
  return { method: "GET", route: "/api/v1/workspaces/{}/approval-policy", names: [id] };
}

/** Let only a person approve proposals, or any admin */
export function setApprovalPolicy(id: string, body: ApprovalPolicy): Request<ApprovalPolicy> {
  return { method: "PUT", route: "/api/v1/workspaces/{}/approval-policy", names: [id], body };
}

/** Read whether agents may create rooms of their own */
export function getRoomPolicy(id: string): Request<GetRoomPolicyAnswer> {
  return { method: "GET", route: "/api/v1/workspaces/{}/room-policy", names: [id] };
}

/** Allow or forbid agents to create rooms of their own */
export function setRoomPolicy(id: string, body: SetRoomPolicyBody): Request<SetRoomPolicyAnswer> {
  return { method: "PUT", route: "/api/v1/workspaces/{}/room-policy", names: [id], body };
}

/** Read how many bytes of files a workspace has and may have */
export function getStorage(id: string): Request<Storage> {
  return { method: "GET", route: "/api/v1/workspaces/{}/storage", names: [id] };
}

/** Set a workspace's quota */
export function setQuota(id: string, body?: SetQuotaBody): Request<Storage> {
  return { method: "PUT", route: "/api/v1/workspaces/{}/storage", names: [id], body };
}

/** Whether the process is alive */
export function getHealth(): Request<Status> {
  return { method: "GET", route: "/healthz", names: [] };
}

/** Whether the hub can reach its database */
export function getReadiness(): Request<Status> {
  return { method: "GET", route: "/readyz", names: [] };
}

/** Keep a workspace online */
export function sendHeartbeat(body: SendHeartbeatBody): Request<Status> {
  return { method: "POST", route: "/registry/heartbeat", names: [], body };
}

/** Register a workspace's A2A endpoint and card */
export function registerWorkspace(body: RegisterWorkspaceBody): Request<RegisterWorkspaceAnswer> {
  return { method: "POST", route: "/registry/register", names: [], body };
}

/** List a workspace's parent, children and siblings */
export function listPeers(id: string): Request<Array<Peer>> {
  return { method: "GET", route: "/registry/{}/peers", names: [id] };
}

/** List the workspaces */
export function listWorkspaces(): Request<Array<Workspace>> {
  return { method: "GET", route: "/workspaces", names: [] };
}

/** Create a workspace */
export function createWorkspace(body: CreateWorkspaceBody): Request<CreateWorkspaceAnswer> {
  return { method: "POST", route: "/workspaces", names: [], body };
}

/** Delete a workspace */
export function deleteWorkspace(id: string): Request<undefined> {
  return { method: "DELETE", route: "/workspaces/{}", names: [id] };
}

/** Read a workspace */
export function getWorkspace(id: string): Request<Workspace> {
  return { method: "GET", route: "/workspaces/{}", names: [id] };
}

/** Read a workspace's card, with its URLs pointing at the relay */
export function getAgentCard(id: string): Request<Record<string, unknown>> {
  return { method: "GET", route: "/workspaces/{}/.well-known/agent-card.json", names: [id] };
}

/** Relay an A2A call to a workspace's agent */
export function relayA2A(id: string, body: Record<string, unknown>, query?: RelayA2AQuery): Request<unknown> {
  return { method: "POST", route: "/workspaces/{}/a2a", names: [id], body, query };
}

/** List a workspace's live tokens */
export function listWorkspaceTokens(id: string): Request<ListWorkspaceTokensAnswer> {
  return { method: "GET", route: "/workspaces/{}/tokens", names: [id] };
}

/** Create a workspace token */
export function createWorkspaceToken(id: string): Request<NewWorkspaceToken> {
  return { method: "POST", route: "/workspaces/{}/tokens", names: [id] };
}

/** Revoke a workspace token */
export function revokeWorkspaceToken(id: string, tokenId: string): Request<Status> {
  return { method: "DELETE", route: "/workspaces/{}/tokens/{}", names: [id, tokenId] };
}
