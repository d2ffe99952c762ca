package settings

import (
	"math"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Settings) table() []Setting {
	const most = math.MaxInt32
	const largestFileMiB = 50_000 // S3 allows 10,000 parts, and the hub's have 5 MiB
	count, atLeastASecond, duration := number(1, most), span(time.Second), span(time.Millisecond)
	return []Setting{
		{"PORT", "3000", "Port to listen on; 0 picks a free one", into(&s.Port, number(0, math.MaxUint16))},
		{"AGENTHUB_HOST", "127.0.0.1", "Address to listen on", into(&s.Host, host)},
		{"AGENTHUB_PUBLIC_URL", "", "OAuth issuer and base of every link; http://localhost:$PORT if unset", into(&s.PublicURL, baseURL)},
		{"AGENTHUB_TLS_CERT", "", "PEM file of the certificate chain; the port then speaks HTTPS", into(&s.TLSCert, text)},
		{"AGENTHUB_TLS_KEY", "", "PEM file of the certificate's private key", into(&s.TLSKey, text)},
		{"AGENTHUB_DEV", "false", "Let local requests without a credential act as the admin", into(&s.Dev, boolean)},
		{"AGENTHUB_TRUSTED_PROXIES", "", "CIDRs whose X-Forwarded-For counts", into(&s.TrustedProxies, list(network))},
		{"AGENTHUB_ALLOWED_ORIGINS", "", "Other browser origins that may call the API, MCP and sockets, or *", into(&s.AllowedOrigins, list(origin))},
		{"AGENTHUB_OUTBOUND_ALLOW", "", "Non-public CIDRs that webhooks and A2A may reach", into(&s.OutboundAllow, list(network))},

		{"AGENTHUB_DATA_DIR", "./data", "Folder of the SQLite file and the generated master key", into(&s.DataDir, text)},
		{"DATABASE_URL", "", "PostgreSQL 15 or later, in place of SQLite", into(&s.DatabaseURL, databaseURL)},
		{"AGENTHUB_DATABASE_CONNECTIONS", "", "Connections to PostgreSQL, beside the bus's two; 16 if unset", into(&s.DatabaseConnections, number(2, 1000))},
		{"AGENTHUB_BUS_DATABASE_URL", "", "Direct URL for LISTEN/NOTIFY, when DATABASE_URL is a pooler's", into(&s.BusDatabaseURL, databaseURL)},
		{"NATS_URL", "", "NATS as the bus between nodes, in place of LISTEN/NOTIFY", into(&s.NATSURL, text)},

		{"AGENTHUB_MASTER_KEY", "", "Key of the stored secrets and the audit chain; generated if unset", into(&s.MasterKey, key)},
		{"JWT_SECRET", "", "HS256 key of session JWTs; derived from the master key if unset", into(&s.JWTSecret, key)},
		{"AGENTHUB_ADMIN_TOKEN", "", "API token of the first admin; generated and printed once if unset", into(&s.AdminToken, apiToken)},
		{"AGENTHUB_SESSION_TTL", "15m", "Lifetime of a session JWT", into(&s.SessionTTL, atLeastASecond)},
		{"AGENTHUB_ACCESS_TOKEN_TTL", "1h", "Lifetime of an OAuth access token", into(&s.AccessTokenTTL, atLeastASecond)},
		{"AGENTHUB_TOKEN_ALG", "RS256", "Algorithm of access tokens: RS256 or ES256", into(&s.TokenAlgorithm, oneOf(identity.RS256, identity.ES256))},
		{"AGENTHUB_API_TOKEN_STYLE", "ah_live", "Form of new API tokens: ah_live or agt", into(&s.TokenStyle, oneOf(identity.StyleLive, identity.StyleShort))},
		{"AGENTHUB_OIDC_ISSUER", "", "OpenID Connect issuer for single sign-on", into(&s.SignOn.Issuer, issuer)},
		{"AGENTHUB_OIDC_CLIENT_ID", "", "The hub's client id at that issuer", into(&s.SignOn.ClientID, text)},
		{"AGENTHUB_OIDC_CLIENT_SECRET", "", "Its client secret, if it has one", into(&s.SignOn.ClientSecret, text)},
		{"AGENTHUB_OIDC_DOMAINS", "", "E-mail domains whose people may join by signing in", into(&s.SignOn.Domains, list(emailDomain))},

		{"AGENTHUB_RATE_LIMITS", "on", "off lifts every rate limit", into(&s.Limits.Off, switchedOff)},
		{"AGENTHUB_RATE_LIMIT_AGENT", "600", "Requests a minute per agent, by API token or session", into(&s.Limits.Agent, count)},
		{"AGENTHUB_RATE_LIMIT_CLIENT", "100", "Requests a minute per OAuth client", into(&s.Limits.Client, count)},
		{"AGENTHUB_RATE_LIMIT_WORKSPACE", "600", "Requests a minute per workspace token", into(&s.Limits.Workspace, count)},
		{"AGENTHUB_RATE_LIMIT_STATIC", "60", "Requests a minute per static token that sets no limit of its own", into(&s.Limits.Static, count)},
		{"AGENTHUB_RATE_LIMIT_ADDRESS", "100", "Requests a minute per address without a valid credential", into(&s.Limits.Address, count)},
		{"AGENTHUB_RATE_LIMIT_SOCKET", "30", "Events a second per socket", into(&s.Limits.SocketEvents, count)},
		{"AGENTHUB_MAX_SOCKETS_PER_AGENT", "1000", "Open sockets per agent and node; lifted with the rate limits", into(&s.Limits.SocketsPerAgent, count)},
		{"AGENTHUB_MAX_AGENTS", "", "Agents per workspace; unlimited if unset", into(&s.MaxAgents, number(0, most))},
		{"AGENTHUB_MAX_TOKENS_PER_MONTH", "", "Access tokens per client and UTC month; unlimited if unset", into(&s.MaxTokensPerMonth, number(0, most))},
		{"AGENTHUB_SOCKET_MEMORY_MIB", "128", "MiB that may wait to be sent, over all sockets", into(&s.SocketMemoryMiB, count)},

		{"AGENT_PUBLIC_API_ENABLED", "false", "Serve the public API", into(&s.PublicAPI, boolean)},
		{"AGENT_PUBLIC_TOKENS", "", "Static tokens of the public API, as a JSON array", into(&s.StaticTokens, staticTokens)},
		{"AGENTHUB_PROPOSAL_TTL", "24h", "Time until an unapplied proposal expires", into(&s.ProposalTTL, duration)},
		{"AGENTHUB_MAX_OPEN_PROPOSALS", "500", "Open proposals per agent or token; 0 is unlimited", into(&s.MaxOpenProposals, number(0, most))},
		{"AGENTHUB_PROPOSAL_RETENTION", "90d", "Time that an applied, rejected or expired proposal is kept", into(&s.ProposalRetention, atLeastASecond)},
		{"AGENTHUB_CHAT_TIMEOUT", "30s", "Wait for an agent's answer to public chat", into(&s.ChatTimeout, duration)},
		{"AGENTHUB_A2A_TIMEOUT", "60s", "Wait for a relayed agent's answer, or its next streamed bytes", into(&s.RelayTimeout, duration)},
		{"AGENTHUB_HEARTBEAT_TIMEOUT", "180s", "Silence after which a workspace is offline", into(&s.HeartbeatTimeout, duration)},
		{"AGENTHUB_WEBHOOK_TIMEOUT", "10s", "Wait for a webhook endpoint", into(&s.WebhookTimeout, duration)},
		{"AGENTHUB_WEBHOOK_RETRIES", "5s,30s,2m,10m,1h", "Pauses before each retry of a webhook", into(&s.WebhookRetries, list(duration))},

		{"AGENTHUB_TASK_RETENTION", "30d", "Time that a task is kept after it has ended", into(&s.TaskRetention, atLeastASecond)},
		{"AGENTHUB_MAX_OPEN_TASKS", "100000", "Open tasks that one agent may have created", into(&s.MaxOpenTasks, count)},
		{"AGENTHUB_MAX_LOCKS", "1000", "Locks that one agent may hold", into(&s.MaxLocks, count)},
		{"AGENTHUB_FILES_URL", "", "s3://bucket/prefix?endpoint=URL&region=NAME for the bytes of files; the database if unset", into(&s.Files.URL, text)},
		{"AWS_ACCESS_KEY_ID", "", "Access key for AGENTHUB_FILES_URL", into(&s.Files.KeyID, text)},
		{"AWS_SECRET_ACCESS_KEY", "", "Secret key for AGENTHUB_FILES_URL", into(&s.Files.Secret, text)},
		{"AWS_SESSION_TOKEN", "", "Session token, if those keys are temporary", into(&s.Files.SessionToken, text)},
		{"AGENTHUB_MAX_FILE_MIB", "100", "MiB per file", into(&s.Files.MaxMiB, number(1, largestFileMiB))},
		{"AGENTHUB_MAX_UNATTACHED_MIB", "1024", "MiB of files per agent that are not attached yet", into(&s.Files.UnattachedMiB, count)},
		{"AGENTHUB_UNATTACHED_FILE_TTL", "24h", "Time that a file is kept if it is never attached", into(&s.Files.UnattachedTTL, atLeastASecond)},
		{"AGENTHUB_WORKSPACE_QUOTA_MIB", "", "MiB of files per workspace without a quota of its own; unlimited if unset", into(&s.Files.QuotaMiB, number(0, most))},

		{"AGENTHUB_MESSAGE_RETENTION", "", "Time that messages are kept in a room without retentionDays; for ever if unset", into(&s.MessageRetention, atLeastASecond)},
		{"AGENTHUB_AUDIT_RETENTION", "90d", "Time that audit events are kept", into(&s.AuditRetention, atLeastASecond)},
		{"AGENTHUB_AUDIT_SINK", "", "Where to copy audit events as JSON Lines: stdout or a file", into(&s.AuditSink, text)},
		{"AGENTHUB_EVENT_RETENTION", "30d", "Time that events and webhook deliveries are kept", into(&s.EventRetention, atLeastASecond)},
		{"AGENTHUB_METRICS_TOKEN", "", "Bearer token that /metrics asks for", into(&s.MetricsToken, text)},
		{"AGENTHUB_LOG_LEVEL", "info", "debug, info, warn or error", into(&s.LogLevel, logLevel)},
		{"AGENTHUB_LOG_FORMAT", "json", "json or text", into(&s.LogFormat, oneOf("json", "text"))},
	}
}
