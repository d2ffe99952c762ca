package settings_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

func load(variables map[string]string) (settings.Settings, error) {
	return settings.Load(func(name string) string { return variables[name] })
}

func TestEveryDefaultWorksInQuotesAndFromAFile(t *testing.T) {
	want, err := load(nil)
	require.NoError(t, err)
	quoted, files := map[string]string{}, map[string]string{}
	for _, s := range settings.All() {
		quoted[s.Variable] = `"` + s.Default + `"`
		if s.Default != "" {
			files[s.Variable+"_FILE"] = filepath.Join(t.TempDir(), "value")
			require.NoError(t, os.WriteFile(files[s.Variable+"_FILE"], []byte("\uFEFF'"+s.Default+"'\r\n"), 0o600))
		}
	}
	for _, variables := range []map[string]string{quoted, files} {
		got, err := load(variables)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestASecretInAFile(t *testing.T) {
	file, empty := filepath.Join(t.TempDir(), "token"), filepath.Join(t.TempDir(), "empty")
	require.NoError(t, errors.Join(os.WriteFile(file, []byte("\xff\xfeh\x00i\x00\n\x00"), 0o600), os.WriteFile(empty, []byte("\n"), 0o600)))
	s, err := load(map[string]string{"AGENTHUB_METRICS_TOKEN_FILE": file})
	require.NoError(t, err)
	assert.Equal(t, "hi", s.MetricsToken)

	for want, variables := range map[string]map[string]string{
		"both set":          {"DATABASE_URL_FILE": file, "DATABASE_URL": "s3cr3t"},
		"the file is empty": {"DATABASE_URL_FILE": empty},
		"DATABASE_URL_FILE": {"DATABASE_URL_FILE": "postgres://u:s3cr3t@host"},
	} {
		_, err := load(variables)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "s3cr3t")
	}

	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	lookup := settings.AddFlags(flags, func(name string) string { return map[string]string{"AGENTHUB_METRICS_TOKEN_FILE": file}[name] })
	require.NoError(t, flags.Parse([]string{"--metrics-token", "from the flag"}))
	s, err = settings.Load(lookup)
	require.NoError(t, err)
	assert.Equal(t, "from the flag", s.MetricsToken)
}

func TestAPasswordThatNeedsEncodingIsNeverShown(t *testing.T) {
	for _, password := range []string{"p@s3cr3t", "p/s3cr3t", "1/s3cr3t", "p?s3cr3t", "p#s3cr3t", "p@s3cr3t/x", "p@s3cr3t?x"} {
		_, err := load(map[string]string{"DATABASE_URL": "postgres://u:" + password + "@host/db"})
		require.ErrorContains(t, err, "percent-encode", password)
		assert.NotContains(t, err.Error(), "s3cr3t")
	}
	for _, url := range []string{"postgresql://u:p%40ss@a:1,b:2/db?sslmode=require", "postgres:///db?user=me@corp&host=/tmp", "host=db password=p@s/s"} {
		_, err := load(map[string]string{"DATABASE_URL": url})
		assert.NoError(t, err, url)
	}
}

func TestAMisspeltVariableGetsTheNearestName(t *testing.T) {
	assert.Equal(t, []settings.Unknown{
		{"AGENTHUB_MASTERKEY", "AGENTHUB_MASTER_KEY"}, {"AGENTHUB_DATABASE_URL", "DATABASE_URL"}, {"AGENTHUB_PORT", "PORT"}, {"agenthub_dev", "AGENTHUB_DEV"},
	}, settings.FindUnknown([]string{
		"AGENTHUB_MASTERKEY=x", "AGENTHUB_DATABASE_URL=x", "AGENTHUB_PORT=80", "agenthub_dev=1",
		"HOME=/", "AGENTHUB_TOKEN=x", "AGENTHUB_MASTER_KEY_FILE=x", "AGENTHUB_PORT=tcp://10.0.0.1:3000", "AGENTHUB_SERVICE_HOST=10.0.0.1",
	}))
}
