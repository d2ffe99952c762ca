package bootstrap

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

const healthTimeout = 4 * time.Second

func healthCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "health",
		Short:   "Exit with 0 if the hub on this machine is ready",
		Long:    "Ask /readyz at AGENTHUB_HOST and PORT. It is the health check of the container image, which has no shell or curl.",
		Example: "  PORT=8080 agenthub health",
		Args:    cobra.NoArgs,
	}
	command.RunE = func(command *cobra.Command, _ []string) error {
		s, err := settings.Load(os.Getenv)
		if err != nil {
			return err
		}
		if net.ParseIP(s.Host).IsUnspecified() {
			s.Host = "localhost"
		}
		if err := askReady(command.Context(), net.JoinHostPort(s.Host, strconv.Itoa(s.Port))); err != nil {
			return err
		}
		_, err = fmt.Fprintln(command.OutOrStdout(), "ready")
		return err
	}
	return command
}

func askReady(ctx context.Context, address string) error {
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+"/readyz", http.NoBody)
	if err != nil {
		return err
	}
	response, err := new(http.Transport).RoundTrip(request) // never through a proxy
	if err != nil {
		return fmt.Errorf("no hub answers at %s: %w", address, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the hub at %s is not ready: it answered %d", address, response.StatusCode)
	}
	return nil
}
