// Package bootstrap wires the hub together with fx. It is the only package that knows every adapter.
//
// To replace an adapter, decorate the port that it implements:
//
//	func main() {
//		bootstrap.Main(fx.Decorate(func() ports.Bus { return mybus.New() }))
//	}
package bootstrap

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	"time"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

const (
	startTimeout = 2 * time.Minute
	stopTimeout  = 25 * time.Second
)

// App is the whole server. It reads its settings through lookup, such as os.Getenv.
func App(lookup func(variable string) string) fx.Option {
	return fx.Options(core(lookup), serving)
}

// core provides the adapters and use cases, and starts nothing.
func core(lookup func(variable string) string) fx.Option {
	return fx.Options(
		fx.NopLogger,
		fx.StartTimeout(startTimeout), fx.StopTimeout(stopTimeout),
		fx.Provide(func() (settings.Settings, error) { return settings.Load(lookup) }, newLogger),
		storage,
		secrets,
		useCases,
		auditing,
		publicAPI,
		features,
	)
}

func newLogger(s settings.Settings) *slog.Logger {
	options := &slog.HandlerOptions{Level: s.LogLevel}
	if s.LogFormat == "text" {
		return slog.New(slog.NewTextHandler(os.Stderr, options))
	}
	return slog.New(slog.NewJSONHandler(os.Stderr, options))
}

// run starts an app, calls work, and stops the app. An interrupt or SIGTERM ends work's context.
func run(ctx context.Context, work func(ctx context.Context) error, options ...fx.Option) error {
	ctx, stopListening := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stopListening()
	app := fx.New(options...)
	if err := app.Err(); err != nil {
		return dig.RootCause(err) // without fx's account of who needed what
	}
	starting, cancel := context.WithTimeout(context.Background(), app.StartTimeout())
	defer cancel()
	if err := app.Start(starting); err != nil {
		return err
	}
	err := work(ctx)
	stopListening() // so that a second signal ends the process at once
	stopping, cancel := context.WithTimeout(context.Background(), app.StopTimeout())
	defer cancel()
	return errors.Join(err, app.Stop(stopping))
}

// background runs a job from the app's start until its stop.
func background(lifecycle fx.Lifecycle, job func(ctx context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	lifecycle.Append(fx.StartStopHook(
		func() {
			go func() {
				defer close(done)
				job(ctx)
			}()
		},
		func() {
			cancel()
			<-done
		},
	))
}
