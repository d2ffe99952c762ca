package contract_test

import (
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAFirstStartNeedsNoSettings(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_ADMIN_TOKEN=", "AGENTHUB_MASTER_KEY=", "AGENTHUB_DATA_DIR=", "AGENTHUB_LOG_FORMAT=", "AGENTHUB_RATE_LIMITS=")
		token := hub.Process().Await(t, regexp.MustCompile(`Admin token \(shown once\): (\S+)\n`))[1]
		session := hub.Login(t, token)
		admin := me(t, session)
		assert.Equal(t, []string{"admin", "admin", "default"}, []string{admin.Name, admin.Role, admin.WorkspaceID})
		secret := created[hubtest.Credential](session.Post(t, admin.Path("/credentials"), "")).ClientSecret

		require.NoError(t, filepath.Walk(hub.DataDir, func(path string, info fs.FileInfo, err error) error {
			require.NoError(t, err)
			assert.Zero(t, info.Mode().Perm()&0o077, "%s is open to other users", path)
			if content, err := os.ReadFile(path); err == nil {
				assert.NotRegexp(t, token+"|"+secret+"|PRIVATE KEY", string(content), path)
			}
			return nil
		}))

		hub.Restart(t, "AGENTHUB_ADMIN_TOKEN="+hubtest.AdminToken)
		me(t, session)
		hub.Admin.Get(t, "/api/v1/me").Is(http.StatusUnauthorized) // the setting counts only for an empty database
		replacement := hub.Run(t, "admin-token").Succeeded()
		assert.Equal(t, admin.ID, me(t, hub.As(replacement)).ID)
		assert.NotContains(t, hub.Process().Stdout(), "ah_live_")
		assert.NotContains(t, hub.Log(), token)
	})
}

func TestAWrongSettingStopsTheStartAndIsNamed(t *testing.T) {
	t.Parallel()
	const secret = "hunter2"
	for _, setting := range []string{
		"PORT=http", "PORT=70000", "AGENTHUB_PUBLIC_URL=hub.example.com", "DATABASE_URL=mysql://hub:" + secret + "@127.0.0.1/hub",
		"AGENTHUB_MASTER_KEY=" + secret, "JWT_SECRET=" + secret, "AGENTHUB_ADMIN_TOKEN=ah_live_abcd_" + secret,
		"AGENTHUB_SESSION_TTL=soon", "AGENTHUB_ACCESS_TOKEN_TTL=-1h", "AGENTHUB_TOKEN_ALG=none", "AGENTHUB_API_TOKEN_STYLE=plain",
		"AGENTHUB_RATE_LIMITS=sometimes", "AGENTHUB_RATE_LIMIT_AGENT=-1", "AGENTHUB_MAX_AGENTS=many", "AGENTHUB_MAX_TOKENS_PER_MONTH=1.5",
		"AGENTHUB_TRUSTED_PROXIES=proxy", "AGENTHUB_OUTBOUND_ALLOW=10.0.0.0/33", "AGENTHUB_DEV=perhaps",
	} {
		name, _, _ := strings.Cut(setting, "=")
		output := hubtest.New(t, hubtest.SQLite, setting).Run(t, "serve").Failed()
		assert.Contains(t, output, name)
		assert.NotContains(t, output, secret)
	}
}

func TestAFlagWinsOverItsVariable(t *testing.T) {
	t.Parallel()
	hub := hubtest.New(t, hubtest.SQLite, "AGENTHUB_SESSION_TTL=1m")
	hub.Start(t, "--session-ttl", "2m")
	assert.Equal(t, 120, created[hubtest.Session](hub.Admin.Post(t, "/api/v1/sessions", "")).ExpiresIn)
}

func TestADatabaseThatDoesNotFitIsRefused(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const right, wrong = "the-master-key-that-made-the-database", "another-master-key-of-a-good-length"
		hub := hubtest.Start(t, store, "AGENTHUB_MASTER_KEY="+right)
		hub.Stop(t)

		hub.Set("AGENTHUB_MASTER_KEY=" + wrong)
		for _, command := range []string{"serve", "admin-token"} {
			output := hub.Run(t, command).Failed()
			assert.Contains(t, output, "AGENTHUB_MASTER_KEY")
			assert.NotContains(t, output, wrong)
		}

		hub.Set("AGENTHUB_MASTER_KEY=" + right)
		_, err := hub.DB(t).ExecContext(t.Context(), "UPDATE schema_migrations SET version = 9999 WHERE version = (SELECT MAX(version) FROM schema_migrations)")
		require.NoError(t, err)
		assert.Contains(t, hub.Run(t, "serve").Failed(), "newer")
	})
}

func TestASecondServerOnOneSQLiteFileIsRefused(t *testing.T) {
	t.Parallel()
	first := hubtest.Shared(t, hubtest.SQLite)
	assert.Contains(t, hubtest.New(t, hubtest.SQLite, "AGENTHUB_DATA_DIR="+first.DataDir).Run(t, "serve").Failed(), first.DataDir)
	first.NewAgent(t)
}
