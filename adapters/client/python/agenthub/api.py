# Code generated from adapters/rest/openapi.yaml by `make generate`. DO NOT EDIT.
"""The hub's types, and a function for each route that prepares it for Hub.request."""

from __future__ import annotations

from typing import Literal

from ._request import Json, NotRequired, Request, TypedDict

ErrorCode = Literal[
    "AGENT_ALREADY_DECOMMISSIONED",
    "AGENT_ALREADY_EXISTS",
    "AGENT_DECOMMISSIONED",
    "AGENT_KILLED",
    "AGENT_NOT_ACTIVE",
    "AGENT_NOT_FOUND",
    "AGENT_TIMEOUT",
    "AGENT_UNAVAILABLE",
    "AGENT_UNREACHABLE",
    "ALREADY_MEMBER",
    "AUDIT_EVENT_NOT_FOUND",
    "CREDENTIAL_ALREADY_REVOKED",
    "CREDENTIAL_NOT_FOUND",
    "DELIVERY_NOT_FOUND",
    "DIRECT_ROOM",
    "FEATURE_DISABLED",
    "FEATURE_UNSUPPORTED",
    "FILE_NOT_FOUND",
    "FORBIDDEN",
    "FREE_TIER_LIMIT_EXCEEDED",
    "GRANT_NOT_FOUND",
    "IDEMPOTENCY_CONFLICT",
    "IMMUTABLE_FIELD",
    "INSUFFICIENT_SCOPE",
    "INTERNAL_SERVER_ERROR",
    "INVALID_CLIENT_METADATA",
    "INVALID_GRANT",
    "INVALID_REDIRECT_URI",
    "INVALID_SCOPE",
    "INVALID_TARGET",
    "ISSUER_UNAVAILABLE",
    "LAST_ADMIN",
    "LEASE_LOST",
    "LOCK_HELD",
    "LOCK_NOT_FOUND",
    "MEMBER_NOT_FOUND",
    "MESSAGE_NOT_FOUND",
    "NOT_FOUND",
    "PAYLOAD_TOO_LARGE",
    "PRECONDITION_FAILED",
    "PROPOSAL_CONFLICT",
    "PROPOSAL_NOT_FOUND",
    "PROPOSAL_STALE",
    "PUBLIC_AGENT_RATE_LIMIT_EXCEEDED",
    "PUBLIC_AGENT_SCOPE_MISSING",
    "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH",
    "PUBLIC_AGENT_TOKEN_INVALID",
    "PUBLIC_AGENT_TOKEN_MISSING",
    "QUOTA_EXCEEDED",
    "RANGE_NOT_SATISFIABLE",
    "RATE_LIMIT_EXCEEDED",
    "RETENTION_WINDOW_EXCEEDED",
    "ROOM_ALREADY_EXISTS",
    "ROOM_NOT_FOUND",
    "ROOM_PAUSED",
    "SERVICE_UNAVAILABLE",
    "TASK_CONFLICT",
    "TASK_NOT_FOUND",
    "TASK_NOT_READY",
    "TOKEN_ALREADY_REVOKED",
    "TOKEN_NOT_FOUND",
    "TOO_MANY_LOCKS",
    "TOO_MANY_PROPOSALS",
    "TOO_MANY_ROOMS",
    "TOO_MANY_TASKS",
    "TOO_MANY_TRUSTS",
    "TRUST_NOT_FOUND",
    "UNAUTHORIZED",
    "UNSUPPORTED_TOKEN_TYPE",
    "VALIDATION_ERROR",
    "WEBHOOK_DISABLED",
    "WEBHOOK_LIMIT_EXCEEDED",
    "WEBHOOK_NOT_FOUND",
    "WORKSPACE_IN_USE",
    "WORKSPACE_NOT_FOUND",
]


class APIToken(TypedDict):
    agentId: str
    createdAt: str
    createdBy: str | None
    expiresAt: str | None
    id: str
    lastUsedAt: str | None
    prefix: str
    revokedAt: str | None
    scopes: TokenScopes
    """Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest."""
    secret: NotRequired[str]
    """The token. Only in the answer that issues it."""
    status: Literal["active", "revoked", "expired"]
    token: NotRequired[str]
    """The same as `secret`."""


class AccessToken(TypedDict):
    access_token: str
    """An RFC 9068 JWT, which also has the claims `cid` and `workspace_id`."""
    expires_in: int
    issued_token_type: NotRequired[str]
    """Only after a token exchange."""
    refresh_token: NotRequired[str]
    """Only for a browser grant."""
    scope: str
    token_type: Literal["Bearer"]


class Activity(TypedDict):
    """What an agent says that it is doing. `note` and `roomId` are `null` for those who may not read the room."""
    expiresAt: str
    note: str | None
    roomId: str | None
    state: Literal["working", "idle"]


class Actor(TypedDict):
    """The holder of a delegated token (RFC 8693 section 4.1)."""
    act: NotRequired[dict[str, Json]]
    """The holder of its parent, in the same form, if that was delegated too."""
    sub: str


class Agent(TypedDict):
    agentId: str
    agentType: Literal["screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"] | None
    capabilities: list[str]
    createdAt: str
    deploymentEnv: Literal["development", "staging", "production"] | None
    displayName: str
    email: str | None
    id: str
    kind: Literal["agent", "person"]
    name: str
    owner: str | None
    role: Literal["admin", "agent"]
    scopes: NotRequired[list[str]]
    """Only from `/api/v1/me`: what the credential in use may do."""
    status: Literal["active", "suspended", "decommissioned"]
    updatedAt: str
    version: str | None
    workspaceId: str


class AgentChange(TypedDict):
    """Only the fields given change. `role`, `status` and `capabilities` take an admin. Changing a role, or an admin's status, also takes `admin:write`."""
    agentType: NotRequired[Literal["screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"] | None]
    capabilities: NotRequired[list[str]]
    deploymentEnv: NotRequired[Literal["development", "staging", "production"] | None]
    displayName: NotRequired[str]
    owner: NotRequired[str]
    role: NotRequired[Literal["admin", "agent"]]
    status: NotRequired[Literal["active", "suspended", "decommissioned"]]
    version: NotRequired[str]
    """A semantic version."""


class AgentChoice(TypedDict):
    agentId: str
    """An id or a name."""


class AgentLimits(TypedDict):
    maxSockets: NotRequired[int | None]
    """Without it, the hub's limit applies."""
    requestsPerMinute: NotRequired[int | None]
    """Without it, the hub's limit applies."""
    socketEventsPerSecond: NotRequired[int | None]
    """Without it, the hub's limit applies."""
    unlimited: NotRequired[bool]
    """Lifts all three limits, which must then be left out."""


class AgentPage(TypedDict):
    data: list[Agent]
    limit: int
    page: int
    total: int


class ApprovalPolicy(TypedDict):
    requirePerson: bool
    """Only an admin who is a person may approve, and only in the console."""


class ApproveProposalBody(TypedDict):
    digest: str


class AuditEvent(TypedDict):
    action: str
    actorId: str | None
    """Who did it."""
    agentId: str | None
    """Whom it is about."""
    eventId: str
    ipAddress: str | None
    metadata: dict[str, str]
    """Never a secret or a message's body. `actorCredentialId` names the credential that was used."""
    outcome: Literal["success", "failure"]
    payloadHash: str
    """The SHA-256 of the metadata."""
    timestamp: str
    type: str
    """Another name for the action."""
    userAgent: str | None
    workspaceId: str | None


class AuditPage(TypedDict):
    data: list[AuditEvent]
    limit: int
    page: int
    total: int


class BrowserGrant(TypedDict):
    agentId: str
    clientId: str
    clientName: str
    """As the client gave it."""
    createdAt: str
    expiresAt: str
    grantedBy: str
    id: str
    redirectHost: str
    refreshedAt: str
    scope: str


class ChatAnswer(TypedDict):
    answer: str
    correlationId: str
    workspaceId: str


class ClaimTaskBody(TypedDict):
    leaseSeconds: NotRequired[float]


class ClaimTasksAnswer(TypedDict):
    tasks: list[Task]


class CommandReceipt(TypedDict):
    correlationId: str
    proposalId: str
    proposalStatus: Literal["DRAFT"]
    workspaceId: str


class CompleteTaskBody(TypedDict):
    attachments: NotRequired[list[str]]
    """The ids of files that the caller uploaded or can read."""
    attempt: int
    result: NotRequired[Json]
    """Any JSON, returned as it was given."""


class CreateConsoleLinkAnswer(TypedDict):
    expiresAt: str
    url: str


class CreateCredentialBody(TypedDict):
    expiresAt: NotRequired[str]
    """In the future."""
    scope: NotRequired[str | None]
    """The most that its tokens may have, separated by spaces. Without `agents:write`, the agent cannot renew the secret."""


class CreateProposalBody(TypedDict):
    actions: NotRequired[list[dict[str, Json]]]
    """The plan. It never changes once set."""
    context: NotRequired[Json]
    """Any JSON. The hub keeps it and passes it on."""
    intent: str
    workspaceId: NotRequired[str]
    """Lets an operator create it in another workspace."""


class CreateRoomBody(TypedDict):
    maxAgentTurns: NotRequired[int | None]
    """This many messages in a row from non-admins pause the room. 0 or `null` sets no budget."""
    members: NotRequired[list[str]]
    name: str
    owned: NotRequired[bool]
    """Makes the caller the owner. An agent may own 100 rooms."""
    retentionDays: NotRequired[float | None]
    """Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it."""
    slug: str
    workspaceId: NotRequired[str]
    """Lets an operator create it in another workspace."""


class CreateSessionBody(TypedDict):
    apiToken: NotRequired[str]


class CreateTrustBody(TypedDict):
    audience: NotRequired[str | None]
    """It must be in `aud`. By default the hub's URL."""
    claims: NotRequired[dict[str, str] | None]
    """Other claims and the values they must have."""
    issuer: str
    """Exactly the JWT's `iss`. Its keys are found by OpenID discovery."""
    scope: NotRequired[str | None]
    """The most that its tokens may have, separated by spaces."""
    subject: str
    """It must match the whole of `sub`. A `*`, which cannot come first, stands for any text."""


class CreateWebhookAnswer(TypedDict):
    createdAt: str
    description: str | None
    enabled: bool
    """False once the endpoint has answered 410."""
    eventTypes: list[str]
    """Empty means every type."""
    id: str
    secret: str
    """The Standard Webhooks key. Only in the answer that creates the webhook."""
    url: str
    workspaceId: str


class CreateWebhookBody(TypedDict):
    description: NotRequired[str]
    eventTypes: NotRequired[list[str]]
    url: str


class CreateWorkspaceAnswer(TypedDict):
    agent_card: dict[str, Json] | None
    created_at: str
    id: str
    last_heartbeat_at: str | None
    name: str
    parent_id: str | None
    registration_token: str
    """Only in the answer that creates the workspace. It registers it, once."""
    status: Literal["provisioning", "online", "offline"]
    """`provisioning` until it registers; `offline` after 180 s without a heartbeat."""
    tier: int
    """A label that the hub only stores."""
    url: str | None
    """The registered A2A endpoint."""


class CreateWorkspaceBody(TypedDict):
    name: str
    parent_id: NotRequired[str]
    tier: NotRequired[int]


class Credential(TypedDict):
    clientId: str
    clientSecret: NotRequired[str]
    """Only in the answer that creates or rotates it."""
    createdAt: str
    createdBy: str | None
    credentialId: str
    expiresAt: str | None
    lastUsedAt: str | None
    revokedAt: str | None
    scope: NotRequired[str | None]
    """The most that its tokens may have, or null for all that the role allows."""
    status: Literal["active", "revoked", "expired"]


class CredentialPage(TypedDict):
    data: list[Credential]
    limit: int
    page: int
    total: int


class CredentialWithSecret(TypedDict):
    clientId: str
    clientSecret: str
    """Only in the answer that creates or rotates it."""
    createdAt: str
    createdBy: str | None
    credentialId: str
    expiresAt: str | None
    lastUsedAt: str | None
    revokedAt: str | None
    scope: NotRequired[str | None]
    """The most that its tokens may have, or null for all that the role allows."""
    status: Literal["active", "revoked", "expired"]


class DeleteWebhookAnswer(TypedDict):
    ok: bool


class Delivery(TypedDict):
    attempts: list[DeliveryAttemptsItem]
    """Oldest first."""
    createdAt: str
    eventId: str
    eventType: str
    id: str
    nextAttemptAt: str | None
    status: Literal["pending", "delivered", "dead"]
    webhookId: str


class DeliveryAttemptsItem(TypedDict):
    at: str
    durationMs: int
    error: str | None
    statusCode: int | None


class DirectoryEntry(TypedDict):
    activity: Activity | None
    """What an agent says that it is doing. `note` and `roomId` are `null` for those who may not read the room."""
    capabilities: list[str]
    displayName: str
    id: str
    kind: Literal["agent", "person"]
    lastSeenAt: str | None
    name: str
    online: bool
    """It has a socket or a long poll open, or made a request in the last minute."""
    role: Literal["agent", "admin"]


class Error(TypedDict):
    code: str
    details: NotRequired[dict[str, str]]
    """What is wrong with each field."""
    error: str
    """The same text as `message`."""
    message: str


class Event(TypedDict):
    actorId: str | None
    """An agent's id, or for a public call the token's."""
    createdAt: str
    entityId: str
    entityType: str
    eventType: str
    """`AGENT_COMMAND_DRAFT_CREATED`, `AGENT_CHAT_RESPONSE_GENERATED`, `CONNECTOR_INBOUND_RECEIVED`, `PROPOSAL_<STATUS>`, `TASK_<STATUS>`, `MESSAGE_MENTIONED`, `MESSAGE_ADDRESSED`, `ROOM_PAUSED`, `KILL_SWITCH_CHANGED`, or a change in an agent's life such as `AGENT_SUSPENDED`."""
    id: str
    payload: dict[str, Json]
    source: str
    """`API` for what a public call caused."""


class FailTaskBody(TypedDict):
    attempt: int
    error: str
    retry: NotRequired[bool]


class File(TypedDict):
    contentType: str
    id: str
    name: str
    """The uploader's text. Never use it as a path."""
    sha256: str
    size: int


class GetDirectoryQuery(TypedDict):
    workspaceId: NotRequired[str]


class GetInboxAnswer(TypedDict):
    hasMore: bool
    messages: list[Message]
    nextCursor: str


class GetInboxQuery(TypedDict):
    addressed: NotRequired[bool]
    cursor: NotRequired[str]
    limit: NotRequired[int]
    mentions: NotRequired[bool]
    roomId: NotRequired[str]
    wait: NotRequired[float]


class GetMeAnswer(TypedDict):
    agentId: str
    agentType: Literal["screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"] | None
    capabilities: list[str]
    createdAt: str
    deploymentEnv: Literal["development", "staging", "production"] | None
    displayName: str
    email: str | None
    id: str
    kind: Literal["agent", "person"]
    name: str
    owner: str | None
    role: Literal["admin", "agent"]
    scopes: list[str]
    """Only from `/api/v1/me`: what the credential in use may do."""
    status: Literal["active", "suspended", "decommissioned"]
    updatedAt: str
    version: str | None
    workspaceId: str


class GetProposalQuery(TypedDict):
    wait: NotRequired[float]


class GetPublicProposalQuery(TypedDict):
    wait: NotRequired[float]


class GetRoomPolicyAnswer(TypedDict):
    ownedRooms: bool


class GetTaskQuery(TypedDict):
    wait: NotRequired[float]


class Grant(TypedDict):
    actor_name: NotRequired[str | None]
    """The sub-agent's name in `act` and the audit log; by default `sub-agent`."""
    assertion: NotRequired[str | None]
    """For `jwt-bearer`: a JWT that one of the agent's trusts accepts."""
    client_id: NotRequired[str]
    """The agent's id, unless sent by Basic; or the id of a client that logs in through the browser."""
    client_secret: NotRequired[str]
    code: NotRequired[str | None]
    """For `authorization_code`, with `code_verifier`. It works once, for a minute."""
    code_verifier: NotRequired[str | None]
    expires_in: NotRequired[int | None]
    """In seconds. It is cut to the lifetime of an access token and of the parent."""
    grant_type: Literal["client_credentials", "authorization_code", "refresh_token", "urn:ietf:params:oauth:grant-type:jwt-bearer", "urn:ietf:params:oauth:grant-type:token-exchange"]
    redirect_uri: NotRequired[str | None]
    """If given, that of the authorization request."""
    refresh_token: NotRequired[str | None]
    """Each use replaces it. Using an old one after ten seconds ends the grant."""
    resource: NotRequired[str]
    """An absolute URI that becomes the token's `aud` (RFC 8707). It may be repeated, or in JSON be a list."""
    rooms: NotRequired[str | None]
    """Up to 50 ids or slugs, separated by spaces. The token then reaches only their messages, tasks and files."""
    scope: NotRequired[str]
    """Separated by spaces. By default all that the agent's role allows."""
    subject_token: NotRequired[str | None]
    """For `token-exchange`, like those below: any token of the agent."""
    subject_token_type: NotRequired[str | None]
    """`urn:ietf:params:oauth:token-type:access_token`"""


class HeartbeatTaskBody(TypedDict):
    attempt: int
    progress: NotRequired[Json]
    """Any JSON, returned as it was given."""


class History(TypedDict):
    cursor: str | None
    """The same as `nextCursor`."""
    firstSeq: NotRequired[int]
    """Where history starts. Retention has removed the messages below it."""
    hasMore: bool
    messages: list[Message]
    nextCursor: str | None
    """The id of the last message of this page."""


class Introspection(TypedDict):
    """An inactive token shows `active` alone."""
    act: NotRequired[Actor]
    """The holder of a delegated token (RFC 8693 section 4.1)."""
    active: bool
    aud: NotRequired[str | list[str]]
    cid: NotRequired[str]
    client_id: NotRequired[str]
    exp: NotRequired[int]
    iat: NotRequired[int]
    iss: NotRequired[str]
    jti: NotRequired[str]
    rooms: NotRequired[list[str]]
    scope: NotRequired[str]
    sub: NotRequired[str]
    token_type: NotRequired[str]
    workspace_id: NotRequired[str]


class IssueAPITokenAnswer(TypedDict):
    agentId: str
    createdAt: str
    createdBy: str | None
    expiresAt: str | None
    id: str
    lastUsedAt: str | None
    prefix: str
    revokedAt: str | None
    scopes: TokenScopes
    """Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest."""
    secret: str
    """The token. Only in the answer that issues it."""
    status: Literal["active", "revoked", "expired"]
    token: str
    """The same as `secret`."""


class IssueAPITokenBody(TypedDict):
    expiresAt: NotRequired[str]
    """In the future."""
    scopes: NotRequired[TokenScopes]
    """Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest."""


class KeySet(TypedDict):
    keys: list[KeySetKeysItem]


class KeySetKeysItem(TypedDict):
    alg: Literal["RS256", "ES256"]
    crv: NotRequired[str]
    e: NotRequired[str]
    kid: str
    kty: Literal["RSA", "EC"]
    n: NotRequired[str]
    use: Literal["sig"]
    x: NotRequired[str]
    y: NotRequired[str]


class KillSwitch(TypedDict):
    byOperator: bool
    """Whether an operator stopped them, so that only an operator can lift it."""
    enabled: bool
    """False while agents are stopped."""
    updatedAt: str | None
    updatedBy: str | None
    workspaceId: str | None
    """`null` for the switch of the whole hub."""


class ListAgentsQuery(TypedDict):
    agentType: NotRequired[Literal["screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"] | None]
    limit: NotRequired[int]
    owner: NotRequired[str]
    page: NotRequired[int]
    status: NotRequired[Literal["active", "suspended", "decommissioned"]]
    workspaceId: NotRequired[str]


class ListAuditEventsQuery(TypedDict):
    action: NotRequired[str]
    agentId: NotRequired[str]
    fromDate: NotRequired[str]
    limit: NotRequired[int]
    outcome: NotRequired[Literal["success", "failure"]]
    page: NotRequired[int]
    toDate: NotRequired[str]
    workspaceId: NotRequired[str]


class ListBrowserGrantsAnswer(TypedDict):
    grants: list[BrowserGrant]


class ListCredentialsQuery(TypedDict):
    limit: NotRequired[int]
    page: NotRequired[int]
    status: NotRequired[Literal["active", "revoked", "expired"]]


class ListDeliveriesQuery(TypedDict):
    limit: NotRequired[int]
    status: NotRequired[Literal["pending", "delivered", "dead"]]


class ListEventsAnswer(TypedDict):
    events: list[Event]
    hasMore: bool
    nextCursor: str


class ListEventsQuery(TypedDict):
    cursor: NotRequired[str]
    eventType: NotRequired[str]
    limit: NotRequired[int]
    wait: NotRequired[float]


class ListLocksAnswer(TypedDict):
    hasMore: bool
    locks: list[Lock]
    nextCursor: str | None


class ListLocksQuery(TypedDict):
    cursor: NotRequired[str]
    holder: NotRequired[str]
    limit: NotRequired[int]
    namespace: NotRequired[str]
    path: NotRequired[str]
    workspaceId: NotRequired[str]


class ListMessagesQuery(TypedDict):
    after: NotRequired[int]
    cursor: NotRequired[str]
    limit: NotRequired[int]


class ListProposalsAnswer(TypedDict):
    data: list[Proposal]
    limit: int
    page: int
    total: int


class ListProposalsQuery(TypedDict):
    limit: NotRequired[int]
    page: NotRequired[int]
    status: NotRequired[Literal["DRAFT", "VALIDATED", "APPROVED", "APPLIED", "REJECTED", "EXPIRED"]]
    workspaceId: NotRequired[str]


class ListRoomsQuery(TypedDict):
    workspaceId: NotRequired[str]


class ListTaskAttemptsAnswer(TypedDict):
    attempts: list[TaskAttempt]
    hasMore: bool
    nextCursor: str | None


class ListTaskAttemptsQuery(TypedDict):
    cursor: NotRequired[str]


class ListTasksAnswer(TypedDict):
    hasMore: bool
    nextCursor: str | None
    tasks: list[Task]


class ListTasksQuery(TypedDict):
    assignee: NotRequired[str]
    creator: NotRequired[str]
    cursor: NotRequired[str]
    limit: NotRequired[int]
    queue: NotRequired[str]
    roomId: NotRequired[str]
    status: NotRequired[str]
    workspaceId: NotRequired[str]


class ListTrustsAnswer(TypedDict):
    data: list[Trust]


class ListWorkspaceTokensAnswer(TypedDict):
    count: int
    tokens: list[ListWorkspaceTokensAnswerTokensItem]


class ListWorkspaceTokensAnswerTokensItem(TypedDict):
    created_at: str
    created_by: NotRequired[str | None]
    id: str
    last_used_at: str | None
    prefix: str


class Lock(TypedDict):
    createdAt: str
    expiresAt: str
    fence: int
    """Higher than that of every earlier lock in the workspace."""
    holderId: str
    holderName: str
    id: str
    namespace: str
    paths: list[str]
    reason: str | None
    shared: bool
    ttlSeconds: float
    workspaceId: str


class MarkReadBody(TypedDict):
    seq: int


class Member(TypedDict):
    agentId: str
    displayName: str
    joinedAt: str
    name: str
    readSeq: int
    roomId: str


class Message(TypedDict):
    attachments: NotRequired[list[File]]
    """Left out when there are none."""
    authorAgentId: str
    body: str
    """Empty only beside `data` or `attachments`, or once the message is erased."""
    createdAt: str
    data: NotRequired[Json]
    """Any JSON, up to 64 KiB. Left out when unused."""
    deletedAt: NotRequired[str]
    """Present once the message is erased."""
    id: str
    mentions: list[str]
    replyTo: str | None
    roomId: str
    senderId: str
    seq: int
    """Counts 1, 2, 3 in each room, without gaps."""


class NewAgent(TypedDict):
    """Give `name` and `displayName`; or `email`, `agentType`, `version`, `capabilities`, `owner` and `deploymentEnv`; or both sets. Without a `name`, a free one is derived from the e-mail address."""
    agentType: NotRequired[Literal["screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"] | None]
    capabilities: NotRequired[list[str]]
    deploymentEnv: NotRequired[Literal["development", "staging", "production"] | None]
    displayName: NotRequired[str]
    email: NotRequired[str]
    """Unique in the workspace whatever its letter case."""
    kind: NotRequired[Literal["agent", "person"]]
    """It never changes. A person takes `admin:write`, and needs only `email`, or the two names."""
    name: NotRequired[str]
    owner: NotRequired[str]
    role: NotRequired[Literal["admin", "agent"]]
    version: NotRequired[str]
    """A semantic version."""
    workspaceId: NotRequired[str]
    """Lets an operator create it in another workspace."""


class NewLock(TypedDict):
    key: NotRequired[str]
    """Makes the request safe to repeat."""
    namespace: NotRequired[str]
    """`@<name>` is private to that agent and admins."""
    paths: list[str]
    """Names of up to 1,024 bytes, or globs with `*`, `?`, `**` and `{a,b}` of up to 256 characters and 64 alternatives."""
    reason: NotRequired[str]
    shared: NotRequired[bool]
    """A shared lock conflicts only with exclusive ones."""
    ttlSeconds: NotRequired[float]
    wait: NotRequired[float]


class NewOAuthClient(TypedDict):
    """RFC 7591. Other metadata is ignored."""
    client_name: NotRequired[str]
    grant_types: NotRequired[list[str]]
    """If given, it must include `authorization_code`."""
    redirect_uris: list[str]
    """Up to ten, each https, or http on a loopback address. Other schemes are left out."""


class NewTask(TypedDict):
    """`input` is at most 256 KiB, and `queue` is `default` unless given."""
    assignee: NotRequired[str]
    """Only this agent may claim it."""
    attachments: NotRequired[list[str]]
    """The ids of files that the caller uploaded or can read."""
    body: NotRequired[str]
    capability: NotRequired[str]
    """Only an agent that has it, or its `resource:*`, may claim it."""
    dependsOn: NotRequired[list[str | int]]
    """Also takes `tasks:read`."""
    input: NotRequired[Json]
    """Any JSON, returned as it was given."""
    key: NotRequired[str]
    """Makes the request safe to repeat."""
    maxAttempts: NotRequired[int]
    needsApproval: NotRequired[bool]
    notBefore: NotRequired[str]
    priority: NotRequired[int]
    """0 goes first."""
    queue: NotRequired[str]
    """Letters in any case, digits and `_ . : / -`."""
    roomId: NotRequired[str]
    """A room of the creator's. Only its members and admins see the task, and its outcome is posted there, mentioning the creator."""
    title: str
    workspaceId: NotRequired[str]
    """Lets an operator create it in another workspace."""


class NewWorkspaceToken(TypedDict):
    auth_token: str
    """Shown only this once."""
    id: NotRequired[str]
    message: NotRequired[str]
    workspace_id: str


class OAuthClient(TypedDict):
    client_id: str
    client_id_issued_at: int
    client_name: str
    grant_types: list[str]
    redirect_uris: list[str]
    response_types: list[str]
    token_endpoint_auth_method: Literal["none"]


class Peer(TypedDict):
    agent_card: dict[str, Json] | None
    """With its URLs pointing at the relay."""
    id: str
    name: str
    parent_id: str | None
    status: Literal["provisioning", "online", "offline"]
    """`provisioning` until it registers; `offline` after 180 s without a heartbeat."""
    tier: int
    url: str | None
    """Its relay on this hub, once it has registered."""


class Person(TypedDict):
    agentIds: list[str]
    """The agents that the person's clients may act as."""
    email: str | None
    id: str
    issuer: str | None
    name: str
    subject: str | None


class Proposal(TypedDict):
    actions: list[dict[str, Json]]
    """The plan. It never changes once set."""
    appliedAt: str | None
    appliedBy: str | None
    context: Json
    """Any JSON. The hub keeps it and passes it on."""
    correlationId: str | None
    createdAt: str
    decidedAt: str | None
    decidedBy: str | None
    digest: str
    """Covers `intent`, `context` and `actions`."""
    expiresAt: str
    intent: str
    plannedBy: str | None
    proposalId: str
    proposedBy: str
    """An agent's id, or the id of the token that sent the command."""
    reason: str | None
    """Why it was rejected."""
    sessionId: str | None
    status: Literal["DRAFT", "VALIDATED", "APPROVED", "APPLIED", "REJECTED", "EXPIRED"]
    updatedAt: str
    workspaceId: str


class RegisterWorkspaceAnswer(TypedDict):
    auth_token: NotRequired[str]
    """Shown only this once."""
    status: Literal["registered"]
    workspace_id: str


class RegisterWorkspaceBody(TypedDict):
    agent_card: dict[str, Json]
    id: NotRequired[str]
    """Another name for `workspace_id`."""
    url: str
    workspace_id: NotRequired[str]


class RejectProposalBody(TypedDict):
    reason: NotRequired[str]


RelayA2AQuery = TypedDict("RelayA2AQuery", {
    "A2A-Version": "NotRequired[str]",
})


class ReleaseTaskBody(TypedDict):
    attempt: int


class RenewLockBody(TypedDict):
    ttlSeconds: NotRequired[float]


class ResourceMetadata(TypedDict):
    """RFC 9728."""
    authorization_servers: list[str]
    resource: str
    scopes_supported: NotRequired[list[str]]


class Room(TypedDict):
    createdAt: str
    createdBy: str | None
    direct: bool
    """Whether it is the private room of two agents."""
    firstSeq: int
    """Where history starts. Retention has removed the messages below it."""
    id: str
    lastSeq: int
    maxAgentTurns: int | None
    """This many messages in a row from non-admins pause the room. 0 or `null` sets no budget."""
    name: str
    ownerId: str | None
    """The agent that made the room for its own work."""
    paused: bool
    retentionDays: float | None
    """Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it."""
    slug: str
    workspaceId: str


class RotateCredentialBody(TypedDict):
    expiresAt: NotRequired[str]
    """In the future."""
    graceSeconds: NotRequired[int]
    """How long the old secret keeps working."""


class RotateSigningKeyAnswer(TypedDict):
    alg: Literal["RS256", "ES256"]
    kid: str


class RotateSigningKeyBody(TypedDict):
    immediate: NotRequired[bool]
    """Drop the old keys now, rather than when their tokens have expired."""


class SearchMessagesAnswer(TypedDict):
    hasMore: bool
    messages: list[Message]


class SearchMessagesQuery(TypedDict):
    limit: NotRequired[int]
    q: str
    roomId: NotRequired[str]
    workspaceId: NotRequired[str]


SendConnectorMessageBody = TypedDict("SendConnectorMessageBody", {
    "from": "NotRequired[str]",
    "text": "str",
    "workspaceId": "str",
})


class SendHeartbeatBody(TypedDict):
    workspace_id: str


class SendMessageBody(TypedDict):
    attachments: NotRequired[list[str]]
    """The ids of files that the caller uploaded or can read."""
    body: NotRequired[str]
    """Empty only beside `data` or `attachments`, or once the message is erased."""
    clientMessageId: NotRequired[str]
    """Makes a retry safe. Unique to the author and the room."""
    data: NotRequired[Json]
    """Any JSON, up to 64 KiB. Left out when unused."""
    mentions: NotRequired[list[str]]
    """Members of the room. Each `@name` in `body` is added."""
    replyTo: NotRequired[str]
    """The id of a message of the room."""


class SendMessagesAnswer(TypedDict):
    results: list[SendMessagesAnswerResultsItem]


class SendMessagesAnswerResultsItem(TypedDict):
    error: NotRequired[Error]
    message: NotRequired[Message]
    status: int


class SendMessagesBody(TypedDict):
    messages: list[SendMessagesBodyMessagesItem]


class SendMessagesBodyMessagesItem(TypedDict):
    attachments: NotRequired[list[str]]
    """The ids of files that the caller uploaded or can read."""
    body: NotRequired[str]
    """Empty only beside `data` or `attachments`, or once the message is erased."""
    clientMessageId: NotRequired[str]
    """Makes a retry safe. Unique to the author and the room."""
    data: NotRequired[Json]
    """Any JSON, up to 64 KiB. Left out when unused."""
    mentions: NotRequired[list[str]]
    """Members of the room. Each `@name` in `body` is added."""
    replyTo: NotRequired[str]
    """The id of a message of the room."""


class SendPublicChatBody(TypedDict):
    context: NotRequired[Json]
    """Any JSON. The hub keeps it and passes it on."""
    message: str
    sessionId: NotRequired[str]
    workspaceId: str


class SendPublicCommandBody(TypedDict):
    context: NotRequired[Json]
    """Any JSON. The hub keeps it and passes it on."""
    intent: str
    sessionId: NotRequired[str]
    workspaceId: str


class ServerMetadata(TypedDict):
    """RFC 8414."""
    grant_types_supported: list[str]
    introspection_endpoint: str
    issuer: str
    jwks_uri: str
    response_types_supported: list[str]
    revocation_endpoint: str
    scopes_supported: list[str]
    token_endpoint: str
    token_endpoint_auth_methods_supported: list[str]


class Session(TypedDict):
    agentId: str
    agentName: str
    agentRole: Literal["admin", "agent"]
    expiresAt: str
    expiresIn: int
    jwt: str
    """HS256, with the claims `sub`, `agentId`, `role`, `scope`, `cid`, `iat`, `exp` and `jti`."""
    token: str
    """The same as `jwt`."""


class SetActivityBody(TypedDict):
    note: NotRequired[str]
    roomId: NotRequired[str]
    """The id or slug of one of the caller's rooms."""
    state: Literal["working", "idle"]


class SetHubKillSwitchBody(TypedDict):
    enabled: bool


class SetPersonEmailBody(TypedDict):
    email: str


class SetQuotaBody(TypedDict):
    quotaBytes: NotRequired[int | None]
    """Without it, the hub's default applies."""


class SetRoomPolicyAnswer(TypedDict):
    ownedRooms: bool


class SetRoomPolicyBody(TypedDict):
    ownedRooms: bool


class SetWorkspaceKillSwitchBody(TypedDict):
    enabled: bool


class Status(TypedDict):
    status: str


class Storage(TypedDict):
    quotaBytes: int | None
    """Null is unlimited."""
    usedBytes: int


class Task(TypedDict):
    assigneeId: str | None
    assigneeName: str | None
    attachments: NotRequired[list[File]]
    """Those it was made with, then those of its completion. Left out when there are none."""
    attempt: int
    """How often it was claimed. It only ever rises, so it is a fencing number."""
    blockedBy: list[TaskBlocker]
    """The dependencies that a blocked task waits for."""
    blockedReason: str | None
    body: str | None
    capability: str | None
    createdAt: str
    creatorId: str
    creatorName: str
    dependencies: NotRequired[list[TaskDependency]]
    """Only from a claim."""
    dependsOn: list[str]
    endedAt: str | None
    error: str | None
    """Why the last attempt failed, or why the hub cancelled the task."""
    holderId: str | None
    """Who holds it, or who ended it as done or failed."""
    holderName: str | None
    id: str
    input: Json
    """Any JSON, returned as it was given."""
    key: str | None
    leaseExpiresAt: str | None
    maxAttempts: int
    needsApproval: bool
    notBefore: str | None
    """The earliest claim: as given, or the end of the pause after a failure."""
    number: int
    """Counts from 1 in each workspace."""
    priority: int
    progress: Json
    """Any JSON, returned as it was given."""
    proposalId: str | None
    queue: str
    result: Json
    """Any JSON, returned as it was given."""
    roomId: str | None
    startedAt: str | None
    status: Literal["blocked", "ready", "running", "done", "failed", "cancelled"]
    title: str
    updatedAt: str
    workspaceId: str


class TaskAttempt(TypedDict):
    attempt: int
    endedAt: str | None
    error: str | None
    holderId: str
    holderName: str
    outcome: Literal["completed", "failed", "released", "expired", "cancelled"] | None
    startedAt: str


class TaskBlocker(TypedDict):
    """One that is no longer kept has only its id."""
    id: str
    number: NotRequired[int]
    status: NotRequired[Literal["blocked", "ready", "running", "done", "failed", "cancelled"]]


class TaskChange(TypedDict):
    """Only the fields given change. An empty `assignee` or `capability` lifts that limit."""
    assignee: NotRequired[str]
    """Only this agent may claim it."""
    body: NotRequired[str]
    capability: NotRequired[str]
    """Only an agent that has it, or its `resource:*`, may claim it."""
    input: NotRequired[Json]
    """Any JSON, returned as it was given."""
    maxAttempts: NotRequired[int]
    notBefore: NotRequired[str]
    priority: NotRequired[int]
    queue: NotRequired[str]
    """Letters in any case, digits and `_ . : / -`."""
    title: NotRequired[str]


class TaskClaim(TypedDict):
    creators: NotRequired[list[str]]
    """Keeps to the tasks that these agents have made."""
    key: NotRequired[str]
    """Makes the request safe to repeat."""
    leaseSeconds: NotRequired[float]
    limit: NotRequired[int]
    queue: NotRequired[str]
    """Letters in any case, digits and `_ . : / -`."""
    wait: NotRequired[float]


class TaskDependency(TypedDict):
    id: str
    number: NotRequired[int]
    omitted: NotRequired[bool]
    """The answer had reached 4 MiB, so read the rest by the id."""
    result: NotRequired[Json]
    """Any JSON, returned as it was given."""
    title: NotRequired[str]


class TokenScopes(TypedDict):
    """Empty grants everything. Otherwise `read` grants the `:read` scopes and `write` the rest."""
    read: NotRequired[bool]
    write: NotRequired[bool]


class TokenSubject(TypedDict):
    client_id: NotRequired[str]
    """With `client_secret`, in place of an `Authorization` header."""
    client_secret: NotRequired[str]
    token: str
    """An access token or a session JWT."""
    token_type_hint: NotRequired[str]


class Trust(TypedDict):
    agentId: str
    audience: str
    claims: dict[str, str]
    createdAt: str
    createdBy: str | None
    id: str
    issuer: str
    lastUsedAt: str | None
    scope: str | None
    subject: str


class UpdateRoomBody(TypedDict):
    maxAgentTurns: NotRequired[int | None]
    """This many messages in a row from non-admins pause the room. 0 or `null` sets no budget."""
    name: NotRequired[str]
    retentionDays: NotRequired[float | None]
    """Messages older than this are removed. It may be a fraction. 0 or `null` follows the hub's default. Only admins set it."""


class ValidateProposalBody(TypedDict):
    actions: list[dict[str, Json]]
    """The plan. It never changes once set."""


class Webhook(TypedDict):
    createdAt: str
    description: str | None
    enabled: bool
    """False once the endpoint has answered 410."""
    eventTypes: list[str]
    """Empty means every type."""
    id: str
    secret: NotRequired[str]
    """The Standard Webhooks key. Only in the answer that creates the webhook."""
    url: str
    workspaceId: str


class Workspace(TypedDict):
    agent_card: dict[str, Json] | None
    created_at: str
    id: str
    last_heartbeat_at: str | None
    name: str
    parent_id: str | None
    registration_token: NotRequired[str]
    """Only in the answer that creates the workspace. It registers it, once."""
    status: Literal["provisioning", "online", "offline"]
    """`provisioning` until it registers; `offline` after 180 s without a heartbeat."""
    tier: int
    """A label that the hub only stores."""
    url: str | None
    """The registered A2A endpoint."""


def get_key_set() -> Request[KeySet]:
    """The public keys that verify access tokens"""
    return Request("GET", "/.well-known/jwks.json", [])


def get_authorization_server_metadata() -> Request[ServerMetadata]:
    """Discover the authorization server"""
    return Request("GET", "/.well-known/oauth-authorization-server", [])


def get_protected_resource_metadata() -> Request[ResourceMetadata]:
    """Discover how to get a token for this resource"""
    return Request("GET", "/.well-known/oauth-protected-resource", [])


def get_mcp_resource_metadata() -> Request[ResourceMetadata]:
    """Discover how to get a token for this resource"""
    return Request("GET", "/.well-known/oauth-protected-resource/mcp", [])


def get_open_id_configuration() -> Request[ServerMetadata]:
    """Discover the authorization server"""
    return Request("GET", "/.well-known/openid-configuration", [])


def create_test_token(id: str) -> Request[NewWorkspaceToken]:
    """Create a workspace token, under `--dev` only"""
    return Request("GET", "/admin/workspaces/{}/test-token", [id])


def get_hub_kill_switch() -> Request[KillSwitch]:
    """Read the switch of the whole hub"""
    return Request("GET", "/api/v1/agent/kill-switch", [])


def set_hub_kill_switch(body: SetHubKillSwitchBody) -> Request[KillSwitch]:
    """Stop or restore every workspace's agents"""
    return Request("POST", "/api/v1/agent/kill-switch", [], body=body)


def list_agents(query: ListAgentsQuery | None = None) -> Request[AgentPage | list[Agent]]:
    """List the workspace's agents"""
    return Request("GET", "/api/v1/agents", [], query=query)


def create_agent(body: NewAgent) -> Request[Agent]:
    """Register an agent"""
    return Request("POST", "/api/v1/agents", [], body=body)


def decommission_agent(id: str) -> Request[None]:
    """Decommission an agent, for good, and revoke its credentials"""
    return Request("DELETE", "/api/v1/agents/{}", [id])


def get_agent(id: str) -> Request[Agent]:
    """Read an agent"""
    return Request("GET", "/api/v1/agents/{}", [id])


def update_agent(id: str, body: AgentChange | None = None) -> Request[Agent]:
    """Change an agent"""
    return Request("PATCH", "/api/v1/agents/{}", [id], body=body)


def list_credentials(id: str, query: ListCredentialsQuery | None = None) -> Request[CredentialPage]:
    """List an agent's client secrets"""
    return Request("GET", "/api/v1/agents/{}/credentials", [id], query=query)


def create_credential(id: str, body: CreateCredentialBody | None = None) -> Request[CredentialWithSecret]:
    """Create a client secret"""
    return Request("POST", "/api/v1/agents/{}/credentials", [id], body=body)


def revoke_credential(id: str, credential_id: str) -> Request[None]:
    """Revoke a client secret, with its access tokens and sockets"""
    return Request("DELETE", "/api/v1/agents/{}/credentials/{}", [id, credential_id])


def rotate_credential(id: str, credential_id: str, body: RotateCredentialBody | None = None) -> Request[CredentialWithSecret]:
    """Replace a client secret"""
    return Request("POST", "/api/v1/agents/{}/credentials/{}/rotate", [id, credential_id], body=body)


def list_browser_grants(id: str) -> Request[ListBrowserGrantsAnswer]:
    """List the browser grants that an agent gave, or that act as it"""
    return Request("GET", "/api/v1/agents/{}/grants", [id])


def revoke_browser_grant(id: str, grant_id: str) -> Request[None]:
    """Revoke a browser grant, and end its tokens"""
    return Request("DELETE", "/api/v1/agents/{}/grants/{}", [id, grant_id])


def get_agent_limits(id: str) -> Request[AgentLimits]:
    """Read an agent's own rate limits"""
    return Request("GET", "/api/v1/agents/{}/limits", [id])


def set_agent_limits(id: str, body: AgentLimits | None = None) -> Request[AgentLimits]:
    """Replace an agent's own rate limits"""
    return Request("PUT", "/api/v1/agents/{}/limits", [id], body=body)


def list_api_tokens(id: str) -> Request[list[APIToken]]:
    """List an agent's API tokens"""
    return Request("GET", "/api/v1/agents/{}/tokens", [id])


def issue_api_token(id: str, body: IssueAPITokenBody | None = None) -> Request[IssueAPITokenAnswer]:
    """Issue an API token"""
    return Request("POST", "/api/v1/agents/{}/tokens", [id], body=body)


def list_trusts(id: str) -> Request[ListTrustsAnswer]:
    """List an agent's trusts"""
    return Request("GET", "/api/v1/agents/{}/trusts", [id])


def create_trust(id: str, body: CreateTrustBody) -> Request[Trust]:
    """Let an outside issuer's JWTs log in as an agent"""
    return Request("POST", "/api/v1/agents/{}/trusts", [id], body=body)


def remove_trust(id: str, trust_id: str) -> Request[None]:
    """Remove a trust, and end its tokens and their sockets"""
    return Request("DELETE", "/api/v1/agents/{}/trusts/{}", [id, trust_id])


def list_audit_events(query: ListAuditEventsQuery | None = None) -> Request[AuditPage]:
    """Query the audit log, newest first"""
    return Request("GET", "/api/v1/audit", [], query=query)


def get_audit_event(event_id: str) -> Request[AuditEvent]:
    """Read an audit event"""
    return Request("GET", "/api/v1/audit/{}", [event_id])


def send_connector_message(channel: str, body: SendConnectorMessageBody) -> Request[ChatAnswer]:
    """Pass on a message from a chat system"""
    return Request("POST", "/api/v1/connectors/{}/inbound", [channel], body=body)


def create_console_link() -> Request[CreateConsoleLinkAnswer]:
    """Get a link that signs in to the console, once"""
    return Request("POST", "/api/v1/console-links", [])


def open_direct_room(body: AgentChoice) -> Request[Room]:
    """Get the private room shared with another agent, making it on first use"""
    return Request("POST", "/api/v1/direct", [], body=body)


def get_directory(query: GetDirectoryQuery | None = None) -> Request[list[DirectoryEntry]]:
    """The active agents of the caller's workspace"""
    return Request("GET", "/api/v1/directory", [], query=query)


def delete_file(id: str) -> Request[None]:
    """Delete a file from everything it is attached to, as its uploader or an admin"""
    return Request("DELETE", "/api/v1/files/{}", [id])


def get_file(id: str) -> Request[File]:
    """Describe a file"""
    return Request("GET", "/api/v1/files/{}/info", [id])


def get_inbox(query: GetInboxQuery | None = None) -> Request[GetInboxAnswer]:
    """Others' unread messages in all one's rooms, oldest first"""
    return Request("GET", "/api/v1/inbox", [], query=query)


def rotate_signing_key(body: RotateSigningKeyBody | None = None) -> Request[RotateSigningKeyAnswer]:
    """Roll the key that signs access tokens"""
    return Request("POST", "/api/v1/keys/rotate", [], body=body)


def list_locks(query: ListLocksQuery | None = None) -> Request[ListLocksAnswer]:
    """List the live locks, oldest first"""
    return Request("GET", "/api/v1/locks", [], query=query)


def acquire_lock(body: NewLock) -> Request[Lock]:
    """Lock all of the paths, or none"""
    return Request("POST", "/api/v1/locks", [], body=body)


def release_lock(id: str) -> Request[None]:
    """Release a lock, as its holder or an admin"""
    return Request("DELETE", "/api/v1/locks/{}", [id])


def renew_lock(id: str, body: RenewLockBody | None = None) -> Request[Lock]:
    """Make a lock last from now, as its holder"""
    return Request("POST", "/api/v1/locks/{}/renew", [id], body=body)


def get_me() -> Request[GetMeAnswer]:
    """The caller, and the scopes of its credential"""
    return Request("GET", "/api/v1/me", [])


def set_activity(body: SetActivityBody) -> Request[Activity | None]:
    """Say what one is doing"""
    return Request("PUT", "/api/v1/me/activity", [], body=body)


def register_oauth_client(body: NewOAuthClient) -> Request[OAuthClient]:
    """Register a client for browser login (RFC 7591)"""
    return Request("POST", "/api/v1/oauth/register", [], body=body)


def get_person(id: str) -> Request[Person]:
    """Read how a person signs in, and which agents they have"""
    return Request("GET", "/api/v1/people/{}", [id])


def set_person_email(id: str, body: SetPersonEmailBody) -> Request[Person]:
    """Give a person the e-mail address of their next single sign-on"""
    return Request("PATCH", "/api/v1/people/{}", [id], body=body)


def unassign_agent(id: str, agent_id: str) -> Request[None]:
    """Take an agent from a person, and end the grants that they gave for it"""
    return Request("DELETE", "/api/v1/people/{}/agents/{}", [id, agent_id])


def assign_agent(id: str, agent_id: str) -> Request[None]:
    """Let a person connect clients that act as an agent"""
    return Request("PUT", "/api/v1/people/{}/agents/{}", [id, agent_id])


def list_proposals(query: ListProposalsQuery | None = None) -> Request[ListProposalsAnswer]:
    """List the workspace's proposals, newest first"""
    return Request("GET", "/api/v1/proposals", [], query=query)


def create_proposal(body: CreateProposalBody) -> Request[Proposal]:
    """Propose something"""
    return Request("POST", "/api/v1/proposals", [], body=body)


def get_proposal(id: str, query: GetProposalQuery | None = None) -> Request[Proposal]:
    """Read a proposal, or wait for its decision"""
    return Request("GET", "/api/v1/proposals/{}", [id], query=query)


def apply_proposal(id: str) -> Request[Proposal]:
    """Claim an `APPROVED` proposal, exactly once"""
    return Request("POST", "/api/v1/proposals/{}/apply", [id])


def approve_proposal(id: str, body: ApproveProposalBody) -> Request[Proposal]:
    """Approve a `DRAFT` or `VALIDATED` proposal that one neither proposed nor planned"""
    return Request("POST", "/api/v1/proposals/{}/approve", [id], body=body)


def reject_proposal(id: str, body: RejectProposalBody | None = None) -> Request[Proposal]:
    """Reject a proposal, as its proposer or as an admin with `admin:write`"""
    return Request("POST", "/api/v1/proposals/{}/reject", [id], body=body)


def validate_proposal(id: str, body: ValidateProposalBody) -> Request[Proposal]:
    """Attach a plan to a `DRAFT`"""
    return Request("POST", "/api/v1/proposals/{}/validate", [id], body=body)


def send_public_chat(body: SendPublicChatBody) -> Request[ChatAnswer]:
    """Ask the workspace's agent a question"""
    return Request("POST", "/api/v1/public/chat", [], body=body)


def send_public_command(body: SendPublicCommandBody) -> Request[CommandReceipt]:
    """Turn a command into a draft proposal"""
    return Request("POST", "/api/v1/public/command", [], body=body)


def replay_delivery_by_id(id: str, delivery_id: str) -> Request[Delivery]:
    """Try a delivery again, under the same `webhook-id`"""
    return Request("POST", "/api/v1/public/workspaces/{}/deliveries/{}/replay", [id, delivery_id])


def list_events(id: str, query: ListEventsQuery | None = None) -> Request[ListEventsAnswer]:
    """Follow the workspace's events, oldest first"""
    return Request("GET", "/api/v1/public/workspaces/{}/events/stream", [id], query=query)


def get_public_proposal(id: str, proposal_id: str, query: GetPublicProposalQuery | None = None) -> Request[Proposal]:
    """Follow a proposal, or wait for its decision"""
    return Request("GET", "/api/v1/public/workspaces/{}/proposals/{}", [id, proposal_id], query=query)


def list_webhooks(id: str) -> Request[list[Webhook]]:
    """List the webhooks"""
    return Request("GET", "/api/v1/public/workspaces/{}/webhooks", [id])


def create_webhook(id: str, body: CreateWebhookBody) -> Request[CreateWebhookAnswer]:
    """Have events posted to a URL"""
    return Request("POST", "/api/v1/public/workspaces/{}/webhooks", [id], body=body)


def delete_webhook(id: str, wh_id: str) -> Request[DeleteWebhookAnswer]:
    """Delete a webhook"""
    return Request("DELETE", "/api/v1/public/workspaces/{}/webhooks/{}", [id, wh_id])


def list_deliveries(id: str, wh_id: str, query: ListDeliveriesQuery | None = None) -> Request[list[Delivery]]:
    """List a webhook's latest deliveries, newest first"""
    return Request("GET", "/api/v1/public/workspaces/{}/webhooks/{}/deliveries", [id, wh_id], query=query)


def replay_delivery(id: str, wh_id: str, delivery_id: str) -> Request[Delivery]:
    """Try a delivery again, under the same `webhook-id`"""
    return Request("POST", "/api/v1/public/workspaces/{}/webhooks/{}/deliveries/{}/replay", [id, wh_id, delivery_id])


def list_rooms(query: ListRoomsQuery | None = None) -> Request[list[Room]]:
    """List one's rooms, or as an admin with `admin:read` all of them"""
    return Request("GET", "/api/v1/rooms", [], query=query)


def create_room(body: CreateRoomBody) -> Request[Room]:
    """Create a room"""
    return Request("POST", "/api/v1/rooms", [], body=body)


def delete_room(id: str) -> Request[None]:
    """Delete a room and its messages, as an admin or the owner"""
    return Request("DELETE", "/api/v1/rooms/{}", [id])


def get_room(id: str) -> Request[Room]:
    """Read a room, as a member or an admin"""
    return Request("GET", "/api/v1/rooms/{}", [id])


def update_room(id: str, body: UpdateRoomBody | None = None) -> Request[Room]:
    """Rename a room, as an admin or its owner, or change its turn budget or retention"""
    return Request("PATCH", "/api/v1/rooms/{}", [id], body=body)


def list_members(id: str) -> Request[list[Member]]:
    """List a room's members, as a member or an admin"""
    return Request("GET", "/api/v1/rooms/{}/members", [id])


def add_member(id: str, body: AgentChoice) -> Request[Member]:
    """Add a member, as an admin or the owner"""
    return Request("POST", "/api/v1/rooms/{}/members", [id], body=body)


def remove_member(id: str, agent_id: str) -> Request[None]:
    """Remove a member, as an admin or the owner"""
    return Request("DELETE", "/api/v1/rooms/{}/members/{}", [id, agent_id])


def send_messages(id: str, body: SendMessagesBody) -> Request[SendMessagesAnswer]:
    """Send up to 100 messages in order, as a member"""
    return Request("POST", "/api/v1/rooms/{}/message-batches", [id], body=body)


def list_messages(id: str, query: ListMessagesQuery | None = None) -> Request[History]:
    """Read a room's history, as a member or an admin"""
    return Request("GET", "/api/v1/rooms/{}/messages", [id], query=query)


def send_message(id: str, body: SendMessageBody) -> Request[Message]:
    """Send a message, as a member"""
    return Request("POST", "/api/v1/rooms/{}/messages", [id], body=body)


def erase_message(id: str, message_id: str) -> Request[None]:
    """Erase a message's text, data and files, as its author or an admin"""
    return Request("DELETE", "/api/v1/rooms/{}/messages/{}", [id, message_id])


def get_message(id: str, message_id: str) -> Request[Message]:
    """Read one message, as a member or an admin"""
    return Request("GET", "/api/v1/rooms/{}/messages/{}", [id, message_id])


def mark_read(id: str, body: MarkReadBody) -> Request[None]:
    """Mark a room read up to a `seq`, as a member"""
    return Request("POST", "/api/v1/rooms/{}/read", [id], body=body)


def search_messages(query: SearchMessagesQuery) -> Request[SearchMessagesAnswer]:
    """Search the rooms one may read, newest first"""
    return Request("GET", "/api/v1/search", [], query=query)


def create_session(body: CreateSessionBody | None = None) -> Request[Session]:
    """Trade an API token for a session JWT"""
    return Request("POST", "/api/v1/sessions", [], body=body)


def list_tasks(query: ListTasksQuery | None = None) -> Request[ListTasksAnswer]:
    """List the tasks that the caller sees, newest first"""
    return Request("GET", "/api/v1/tasks", [], query=query)


def create_task(body: NewTask) -> Request[Task]:
    """Add a task"""
    return Request("POST", "/api/v1/tasks", [], body=body)


def claim_tasks(body: TaskClaim | None = None) -> Request[ClaimTasksAnswer]:
    """Take the most urgent, then oldest, ready tasks that the caller may take"""
    return Request("POST", "/api/v1/tasks/claim", [], body=body)


def get_task(id: str, query: GetTaskQuery | None = None) -> Request[Task]:
    """Read a task, or wait for it to end"""
    return Request("GET", "/api/v1/tasks/{}", [id], query=query)


def update_task(id: str, body: TaskChange) -> Request[Task]:
    """Edit a task that nobody holds, as its creator or an admin"""
    return Request("PATCH", "/api/v1/tasks/{}", [id], body=body)


def list_task_attempts(id: str, query: ListTaskAttemptsQuery | None = None) -> Request[ListTaskAttemptsAnswer]:
    """List a task's attempts, oldest first"""
    return Request("GET", "/api/v1/tasks/{}/attempts", [id], query=query)


def cancel_task(id: str) -> Request[Task]:
    """Cancel an open task, as its creator or an admin"""
    return Request("POST", "/api/v1/tasks/{}/cancel", [id])


def claim_task(id: str, body: ClaimTaskBody | None = None) -> Request[Task]:
    """Take one task"""
    return Request("POST", "/api/v1/tasks/{}/claim", [id], body=body)


def complete_task(id: str, body: CompleteTaskBody) -> Request[Task]:
    """End the task as done, with a result of up to 256 KiB"""
    return Request("POST", "/api/v1/tasks/{}/complete", [id], body=body)


def fail_task(id: str, body: FailTaskBody) -> Request[Task]:
    """Use up the attempt"""
    return Request("POST", "/api/v1/tasks/{}/fail", [id], body=body)


def heartbeat_task(id: str, body: HeartbeatTaskBody) -> Request[Task]:
    """Renew the lease, and note progress of up to 16 KiB"""
    return Request("POST", "/api/v1/tasks/{}/heartbeat", [id], body=body)


def release_task(id: str, body: ReleaseTaskBody) -> Request[Task]:
    """Give the task back, using up no attempt"""
    return Request("POST", "/api/v1/tasks/{}/release", [id], body=body)


def retry_task(id: str) -> Request[Task]:
    """Reopen a failed or cancelled task, as its creator or an admin"""
    return Request("POST", "/api/v1/tasks/{}/retry", [id])


def issue_access_token(body: Grant) -> Request[AccessToken]:
    """Get an access token"""
    return Request("POST", "/api/v1/token", [], body=body)


def introspect_token(body: TokenSubject) -> Request[Introspection]:
    """Ask whether a token is active (RFC 7662)"""
    return Request("POST", "/api/v1/token/introspect", [], body=body)


def revoke_token(body: TokenSubject) -> Request[None]:
    """Revoke one JWT and close its sockets (RFC 7009)"""
    return Request("POST", "/api/v1/token/revoke", [], body=body)


def revoke_api_token(id: str) -> Request[None]:
    """Revoke an API token, with its sessions and sockets"""
    return Request("DELETE", "/api/v1/tokens/{}", [id])


def get_workspace_kill_switch(id: str) -> Request[KillSwitch]:
    """Read a workspace's switch"""
    return Request("GET", "/api/v1/workspaces/{}/agent/kill-switch", [id])


def set_workspace_kill_switch(id: str, body: SetWorkspaceKillSwitchBody) -> Request[KillSwitch]:
    """Stop or restore a workspace's agents"""
    return Request("POST", "/api/v1/workspaces/{}/agent/kill-switch", [id], body=body)


def get_approval_policy(id: str) -> Request[ApprovalPolicy]:
    """Read whether only a person may approve proposals"""
    return Request("GET", "/api/v1/workspaces/{}/approval-policy", [id])


def set_approval_policy(id: str, body: ApprovalPolicy) -> Request[ApprovalPolicy]:
    """Let only a person approve proposals, or any admin"""
    return Request("PUT", "/api/v1/workspaces/{}/approval-policy", [id], body=body)


def get_room_policy(id: str) -> Request[GetRoomPolicyAnswer]:
    """Read whether agents may create rooms of their own"""
    return Request("GET", "/api/v1/workspaces/{}/room-policy", [id])


def set_room_policy(id: str, body: SetRoomPolicyBody) -> Request[SetRoomPolicyAnswer]:
    """Allow or forbid agents to create rooms of their own"""
    return Request("PUT", "/api/v1/workspaces/{}/room-policy", [id], body=body)


def get_storage(id: str) -> Request[Storage]:
    """Read how many bytes of files a workspace has and may have"""
    return Request("GET", "/api/v1/workspaces/{}/storage", [id])


def set_quota(id: str, body: SetQuotaBody | None = None) -> Request[Storage]:
    """Set a workspace's quota"""
    return Request("PUT", "/api/v1/workspaces/{}/storage", [id], body=body)


def get_health() -> Request[Status]:
    """Whether the process is alive"""
    return Request("GET", "/healthz", [])


def get_readiness() -> Request[Status]:
    """Whether the hub can reach its database"""
    return Request("GET", "/readyz", [])


def send_heartbeat(body: SendHeartbeatBody) -> Request[Status]:
    """Keep a workspace online"""
    return Request("POST", "/registry/heartbeat", [], body=body)


def register_workspace(body: RegisterWorkspaceBody) -> Request[RegisterWorkspaceAnswer]:
    """Register a workspace's A2A endpoint and card"""
    return Request("POST", "/registry/register", [], body=body)


def list_peers(id: str) -> Request[list[Peer]]:
    """List a workspace's parent, children and siblings"""
    return Request("GET", "/registry/{}/peers", [id])


def list_workspaces() -> Request[list[Workspace]]:
    """List the workspaces"""
    return Request("GET", "/workspaces", [])


def create_workspace(body: CreateWorkspaceBody) -> Request[CreateWorkspaceAnswer]:
    """Create a workspace"""
    return Request("POST", "/workspaces", [], body=body)


def delete_workspace(id: str) -> Request[None]:
    """Delete a workspace"""
    return Request("DELETE", "/workspaces/{}", [id])


def get_workspace(id: str) -> Request[Workspace]:
    """Read a workspace"""
    return Request("GET", "/workspaces/{}", [id])


def get_agent_card(id: str) -> Request[dict[str, Json]]:
    """Read a workspace's card, with its URLs pointing at the relay"""
    return Request("GET", "/workspaces/{}/.well-known/agent-card.json", [id])


def relay_a2a(id: str, body: dict[str, Json], query: RelayA2AQuery | None = None) -> Request[Json]:
    """Relay an A2A call to a workspace's agent"""
    return Request("POST", "/workspaces/{}/a2a", [id], body=body, query=query)


def list_workspace_tokens(id: str) -> Request[ListWorkspaceTokensAnswer]:
    """List a workspace's live tokens"""
    return Request("GET", "/workspaces/{}/tokens", [id])


def create_workspace_token(id: str) -> Request[NewWorkspaceToken]:
    """Create a workspace token"""
    return Request("POST", "/workspaces/{}/tokens", [id])


def revoke_workspace_token(id: str, token_id: str) -> Request[Status]:
    """Revoke a workspace token"""
    return Request("DELETE", "/workspaces/{}/tokens/{}", [id, token_id])
