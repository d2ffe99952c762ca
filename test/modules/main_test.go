// Package modules_test runs the hub in this process, as a program does that adds modules or replaces the store.
package modules_test

import (
	"context"
	"net"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/bootstrap"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func newApp(t *testing.T, options ...fx.Option) *fx.App {
	settings := map[string]string{
		"PORT": "0", "AGENTHUB_DATA_DIR": t.TempDir(), "AGENTHUB_ADMIN_TOKEN": hubtest.AdminToken, "AGENTHUB_TOKEN_ALG": "ES256",
		"AGENTHUB_MASTER_KEY": "a-master-key-that-only-tests-ever-use", "AGENTHUB_PUBLIC_URL": "http://hub.test",
		"AGENTHUB_RATE_LIMITS": "off", "AGENTHUB_LOG_LEVEL": "error",
	}
	return fx.New(bootstrap.App(func(name string) string { return settings[name] }), fx.Options(options...))
}

func start(t *testing.T, options ...fx.Option) *hubtest.Hub {
	var listener net.Listener
	app := newApp(t, append(options, fx.Populate(&listener))...)
	require.NoError(t, app.Start(t.Context()))
	t.Cleanup(func() { assert.NoError(t, app.Stop(context.Background())) })
	hub := &hubtest.Hub{URL: "http://" + listener.Addr().String()}
	hub.Admin = hub.As(hubtest.AdminToken)
	return hub
}
