// Package settings reads the hub's configuration. Every setting is an environment variable and a flag.
package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Settings is the whole configuration, checked. The table in table.go describes each part.
type Settings struct {
	Port           int
	Host           string
	PublicURL      string
	TLSCert        string
	TLSKey         string
	Dev            bool
	TrustedProxies []netip.Prefix
	AllowedOrigins []string
	OutboundAllow  []netip.Prefix

	DataDir     string
	DatabaseURL string
	NATSURL     string
	// DatabaseConnections is 0 if unset.
	DatabaseConnections int
	BusDatabaseURL      string

	MasterKey string
	// QuotedMasterKey is MasterKey with the quotes that it was given in, if any. Earlier versions took them as part of the key.
	QuotedMasterKey string
	JWTSecret       string
	AdminToken      string
	SessionTTL      time.Duration
	AccessTokenTTL  time.Duration
	TokenAlgorithm  identity.Algorithm
	TokenStyle      identity.TokenStyle
	SignOn          SignOn

	Limits            limit.Settings
	MaxAgents         int
	MaxTokensPerMonth int
	SocketMemoryMiB   int

	PublicAPI         bool
	StaticTokens      []identity.StaticToken
	ProposalTTL       time.Duration
	MaxOpenProposals  int
	ProposalRetention time.Duration
	ChatTimeout       time.Duration
	RelayTimeout      time.Duration
	HeartbeatTimeout  time.Duration
	WebhookTimeout    time.Duration
	WebhookRetries    []time.Duration

	TaskRetention time.Duration
	MaxOpenTasks  int
	MaxLocks      int
	Files         Files

	MessageRetention time.Duration
	AuditRetention   time.Duration
	AuditSink        string
	EventRetention   time.Duration
	MetricsToken     string
	LogLevel         slog.Level
	LogFormat        string
}

// Scheme is what the hub speaks on its own port.
func (s Settings) Scheme() string {
	if s.TLSCert != "" {
		return "https"
	}
	return "http"
}

// Files is where files are kept, and the limits on them.
type Files struct {
	URL, KeyID, Secret, SessionToken string
	MaxMiB, UnattachedMiB, QuotaMiB  int
	UnattachedTTL                    time.Duration
}

// Setting describes one setting.
type Setting struct {
	Variable string
	Default  string
	Help     string
	// set parses the text and stores the value. Its error continues a sentence that
	// starts with the setting's name, and never quotes the text.
	set func(text string) error
}

// Flag is the variable without AGENTHUB_, in lower case with hyphens.
func (s Setting) Flag() string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(s.Variable, "AGENTHUB_")), "_", "-")
}

// All describes every setting.
func All() []Setting { return new(Settings).table() }

// Load reads the settings through lookup, for which an empty value is an unset one. It reports every wrong value.
func Load(lookup func(variable string) string) (Settings, error) {
	var s Settings
	var problems []error
	for _, setting := range s.table() {
		if err := s.load(setting, lookup); err != nil {
			problems = append(problems, fmt.Errorf("%s (--%s) %w", setting.Variable, setting.Flag(), err))
		}
	}
	if address, err := netip.ParseAddr(s.Host); s.Dev && s.Host != "localhost" && (err != nil || !address.IsLoopback()) {
		problems = append(problems, errors.New("AGENTHUB_DEV (--dev) lets anyone act as the admin, so AGENTHUB_HOST must be a loopback address"))
	}
	if (s.TLSCert == "") != (s.TLSKey == "") {
		problems = append(problems, errors.New("AGENTHUB_TLS_CERT (--tls-cert) and AGENTHUB_TLS_KEY (--tls-key) must be set together"))
	}
	return s, errors.Join(append(problems, s.SignOn.check())...)
}

// AddFlags gives every setting its flag, and returns a lookup in which a flag wins over the environment.
func AddFlags(flags *pflag.FlagSet, environment func(variable string) string) (lookup func(variable string) string) {
	byVariable := map[string]*pflag.Flag{}
	for _, setting := range All() {
		flags.String(setting.Flag(), setting.Default, setting.Help+" ["+setting.Variable+"]")
		flag := flags.Lookup(setting.Flag())
		if setting.Default == "false" {
			flag.NoOptDefVal = "true"
		}
		byVariable[setting.Variable] = flag
	}
	return func(variable string) string {
		if flag := byVariable[variable]; flag != nil && flag.Changed {
			return flag.Value.String()
		}
		if flag := byVariable[strings.TrimSuffix(variable, fileSuffix)]; flag != nil && flag.Changed {
			return ""
		}
		return environment(variable)
	}
}
