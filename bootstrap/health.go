package bootstrap

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/bootstrap/internal/certificate"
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
		if err := askReady(command.Context(), s); err != nil {
			return err
		}
		_, err = fmt.Fprintln(command.OutOrStdout(), "ready")
		return err
	}
	return command
}

func askReady(ctx context.Context, s settings.Settings) (err error) {
	if net.ParseIP(s.Host).IsUnspecified() {
		s.Host = "localhost"
	}
	address, transport := net.JoinHostPort(s.Host, strconv.Itoa(s.Port)), &http.Transport{DisableKeepAlives: true} // never through a proxy
	if s.TLSCert != "" {
		if transport.TLSClientConfig, err = trustOwnCertificate(s); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.Scheme()+"://"+address+"/readyz", http.NoBody)
	if err != nil {
		return err
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return fmt.Errorf("no hub answers at %s: %w", address, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the hub at %s is not ready: it answered %d", address, response.StatusCode)
	}
	return nil
}

// trustOwnCertificate expects the name in the hub's certificate file, which is seldom this machine's, and trusts that certificate.
func trustOwnCertificate(s settings.Settings) (*tls.Config, error) {
	leaf, err := certificate.Leaf(s.TLSCert)
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	if private := os.Getenv("AGENTHUB_CA_FILE"); private != "" {
		if roots, err = client.LoadCA(private); err != nil {
			return nil, fmt.Errorf("AGENTHUB_CA_FILE: %w", err)
		}
	}
	roots.AddCert(leaf)
	config := &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: roots}
	if len(leaf.DNSNames) > 0 {
		config.ServerName = strings.Replace(leaf.DNSNames[0], "*", "hub", 1)
	} else if len(leaf.IPAddresses) > 0 {
		config.ServerName = leaf.IPAddresses[0].String()
	}
	return config, nil
}
