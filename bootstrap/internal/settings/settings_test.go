package settings_test

import (
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func TestTheManualListsEverySettingAsTheCodeHasIt(t *testing.T) {
	page, err := os.ReadFile("../../../docs/configuration.md")
	require.NoError(t, err)
	var documented, actual []string
	for line := range strings.Lines(string(page)) {
		if strings.HasPrefix(line, "| `") {
			documented = append(documented, strings.NewReplacer("`", "", "\n", "").Replace(line))
		}
	}
	for _, s := range settings.All() {
		actual = append(actual, fmt.Sprintf("| %s | %s | %s |", s.Variable, s.Default, s.Help))
	}
	assert.Equal(t, actual, documented)
}

func TestValuesAreReadAsPeopleWriteThem(t *testing.T) {
	s, err := settings.Load(func(variable string) string {
		return map[string]string{
			"PORT": " 8080\r", "AGENTHUB_HOST": "[::1]", "AGENTHUB_DEV": "Yes", "AGENTHUB_PUBLIC_URL": "https://hub.example.com/",
			"AGENTHUB_TOKEN_ALG": "es256", "AGENTHUB_RATE_LIMITS": "OFF", "AGENTHUB_AUDIT_RETENTION": "7d",
			"AGENTHUB_TRUSTED_PROXIES": "10.1.2.3/8, 192.0.2.1",
		}[variable]
	})
	require.NoError(t, err)
	assert.Equal(t, 8080, s.Port)
	assert.Equal(t, "::1", s.Host)
	assert.True(t, s.Dev)
	assert.Equal(t, "https://hub.example.com", s.PublicURL)
	assert.Equal(t, identity.ES256, s.TokenAlgorithm)
	assert.True(t, s.Limits.Off)
	assert.Equal(t, 7*24*time.Hour, s.AuditRetention)
	assert.Equal(t, []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("192.0.2.1/32")}, s.TrustedProxies)
}

func TestEveryWrongValueIsNamedAndNoneIsQuoted(t *testing.T) {
	_, err := settings.Load(func(variable string) string {
		if strings.HasSuffix(variable, "_FILE") {
			return ""
		}
		return "s3cr3t?"
	})
	require.Error(t, err)
	assert.NotContains(t, err.Error(), "s3cr3t")
	freeText := "AGENTHUB_DATA_DIR DATABASE_URL NATS_URL AGENTHUB_AUDIT_SINK AGENTHUB_METRICS_TOKEN AGENTHUB_TLS_CERT AGENTHUB_TLS_KEY " +
		"AGENTHUB_FILES_URL AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN AGENTHUB_BUS_DATABASE_URL AGENTHUB_OIDC_CLIENT_ID AGENTHUB_OIDC_CLIENT_SECRET"
	for _, s := range settings.All() {
		if !strings.Contains(freeText, s.Variable) {
			assert.Contains(t, err.Error(), s.Variable+" (--"+s.Flag()+")")
		}
	}
}

func TestSingleSignOnNeedsASafeIssuerAndAClientID(t *testing.T) {
	load := func(issuer, clientID string) (settings.Settings, error) {
		given := map[string]string{"AGENTHUB_OIDC_ISSUER": issuer, "AGENTHUB_OIDC_CLIENT_ID": clientID}
		return settings.Load(func(variable string) string { return given[variable] })
	}
	s, err := load("https://login.example.com/", "hub")
	require.NoError(t, err)
	assert.Equal(t, "https://login.example.com/", s.SignOn.Issuer, "an issuer keeps its last slash")
	for _, wrong := range [][2]string{{"http://login.example.com", "hub"}, {"https://login.example.com", ""}, {"", "hub"}} {
		_, err := load(wrong[0], wrong[1])
		assert.ErrorContains(t, err, "AGENTHUB_OIDC_ISSUER", wrong)
	}
}
