package bootstrap

import (
	"cmp"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/bootstrap/internal/certificate"
	"github.com/agenthub-go/agenthub/bootstrap/internal/doctor"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

func doctorCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "doctor",
		Short: "Check the settings, store, disk, clock, bus and public URL, and say how to fix each",
		Long: "Run it with the settings of serve, while the hub runs. It changes no data. With an operator's token in " +
			"AGENTHUB_TOKEN it also tries events and a long poll, which takes a minute.",
		Example: "  agenthub doctor\n  docker compose exec -e AGENTHUB_TOKEN hub agenthub doctor --wait 5s",
		Args:    cobra.NoArgs,
	}
	lookup := settings.AddFlags(command.Flags(), os.Getenv)
	wait := command.Flags().Duration("wait", time.Minute, "how long the long poll waits, up to 1m")
	asJSON := command.Flags().Bool("json", false, "print a line of JSON for each finding")
	command.RunE = func(command *cobra.Command, _ []string) error {
		if *wait < 0 || *wait > time.Minute {
			return errors.New("--wait must be between 0s and 1m")
		}
		var failure error
		report := func(finding doctor.Finding) {
			if finding.Status == doctor.Failed {
				failure = errors.New("some checks failed")
			}
			line := finding.String()
			if *asJSON {
				encoded, _ := json.Marshal(finding) // strings always encode
				line = string(encoded)
			}
			fmt.Fprintln(command.OutOrStdout(), line)
		}
		s, usable := checkSettings(lookup, report)
		if !usable {
			return failure
		}
		if s.DatabaseURL != "" {
			checkPostgres(command.Context(), s, report)
		} else {
			checkSQLite(command.Context(), s, report)
		}
		report(checkBus(command.Context(), s))
		if public, err := publicURLCheck(s, *wait); err != nil {
			report(doctor.Failed.Finding("public URL", err.Error(), "Name a file that exists and can be read, or unset the variable."))
		} else {
			public.Check(command.Context(), report)
		}
		return failure
	}
	return command
}

func checkSettings(lookup func(string) string, report func(doctor.Finding)) (s settings.Settings, usable bool) {
	const check = "settings"
	for _, unknown := range settings.FindUnknown(os.Environ()) {
		report(doctor.Warning.Finding(check, unknown.Variable+" is not a setting, and is ignored", "The nearest is "+unknown.Nearest+"."))
	}
	s, err := settings.Load(lookup)
	if err != nil {
		for problem := range strings.Lines(err.Error()) {
			report(doctor.Failed.Finding(check, strings.TrimSpace(problem), "Correct it; 'agenthub serve --help' describes every setting."))
		}
		return s, false
	}
	report(doctor.OK.Finding(check, "every value is valid", ""))
	if s.PublicURL == "" && s.Host != "localhost" && !net.ParseIP(s.Host).IsLoopback() {
		report(doctor.Warning.Finding(check, "OAuth and MCP clients on other machines are sent to localhost", "Set AGENTHUB_PUBLIC_URL to the address that they use."))
	}
	if s.TLSCert != "" {
		report(checkCertificate(s))
	}
	return s, true
}

func checkCertificate(s settings.Settings) doctor.Finding {
	const check, remedy = "certificate", "Put a current certificate and its key into the two files. The hub needs no restart."
	pair, err := certificate.Load(s.TLSCert, s.TLSKey)
	if err != nil {
		return doctor.Failed.Finding(check, err.Error(), remedy)
	}
	detail := "its validity ends at " + pair.Leaf.NotAfter.Format(time.RFC3339)
	switch left := time.Until(pair.Leaf.NotAfter); {
	case left < 0:
		return doctor.Failed.Finding(check, detail, remedy)
	case left < 14*24*time.Hour:
		return doctor.Warning.Finding(check, detail, remedy)
	default:
		return doctor.OK.Finding(check, detail, "")
	}
}

// publicURLCheck reads the variables that the command line takes for a running hub.
func publicURLCheck(s settings.Settings, wait time.Duration) (public doctor.PublicURL, err error) {
	public = doctor.PublicURL{URL: string(newPublicURL(s, s.Port)), Exposed: s.PublicURL != "", Wait: wait, TLS: &tls.Config{MinVersion: tls.VersionTLS12}}
	if path := os.Getenv("AGENTHUB_CA_FILE"); path != "" {
		if public.TLS.RootCAs, err = client.LoadCA(path); err != nil {
			return public, fmt.Errorf("AGENTHUB_CA_FILE: %w", err)
		}
	}
	token := os.Getenv("AGENTHUB_TOKEN")
	if path := os.Getenv("AGENTHUB_TOKEN_FILE"); token == "" && path != "" {
		content, err := os.ReadFile(path) //nolint:gosec // the operator names the file
		if err != nil {
			return public, fmt.Errorf("AGENTHUB_TOKEN_FILE: %w", errors.Unwrap(err)) // without the path, which may be the token itself
		}
		token = string(content)
	}
	public.Token = cmp.Or(strings.TrimSpace(strings.TrimPrefix(token, "\uFEFF")), s.AdminToken)
	return public, nil
}
