package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func hubURL(cmd *cobra.Command) string {
	address := strings.TrimSpace(cmp.Or(cmd.Flag("url").Value.String(), os.Getenv("AGENTHUB_URL"), defaultURL))
	if !strings.Contains(address, "://") {
		return "http://" + address
	}
	return address
}

// hubToken is "" if there is none. connect says why.
func hubToken() string {
	token, _ := readToken()
	return token
}

func readToken() (string, error) {
	if token := trimToken(os.Getenv("AGENTHUB_TOKEN")); token != "" {
		return token, nil
	}
	if os.Getenv("AGENTHUB_TOKEN_FILE") == "" {
		return "", errNoToken
	}
	return readTokenFile()
}

// readTokenFile reads once, since the file may be a pipe.
var readTokenFile = sync.OnceValues(func() (string, error) {
	const advice = "It must name a file that holds an API token."
	content, err := os.ReadFile(os.Getenv("AGENTHUB_TOKEN_FILE"))
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		// Without the path, which may be the token itself.
		return "", &failure{exitDenied, "cannot read AGENTHUB_TOKEN_FILE: " + unreadable.Err.Error(), advice}
	}
	if token := trimToken(string(content)); token != "" {
		return token, nil
	}
	return "", &failure{exitDenied, "the file of AGENTHUB_TOKEN_FILE is empty", advice}
})

// trimToken also drops the byte-order mark of a file that Windows saved.
func trimToken(text string) string { return strings.TrimSpace(strings.TrimPrefix(text, "\uFEFF")) }

// trustPrivateCA changes the default transport, which the client, the MCP bridge and the runner all start from.
var trustPrivateCA = sync.OnceValue(func() error {
	path := os.Getenv("AGENTHUB_CA_FILE")
	if path == "" {
		return nil
	}
	roots, err := client.LoadCA(path)
	if err != nil {
		return &failure{exitUsage, "AGENTHUB_CA_FILE: " + err.Error(), "It must name the PEM certificate of the CA that signed the hub's."}
	}
	http.DefaultTransport.(*http.Transport).TLSClientConfig = &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: roots}
	return nil
})
