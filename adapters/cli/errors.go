package cli

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitDenied      = 3
	exitNotFound    = 4
	exitConflict    = 5
	exitUnavailable = 6
	exitUndecided   = 7
)

// ExitCode returns the exit status for the error of any command: 0 for none, 2
// for a wrong command line or value, 3 if denied, 4 if not found, 5 for a
// conflict, 6 if worth trying again, 7 if a wait ran out, and otherwise 1.
func ExitCode(err error) int {
	if known, ok := errors.AsType[*failure](err); ok {
		return known.exit
	}
	switch {
	case err == nil:
		return 0
	// Cobra's errors have no types.
	case strings.HasPrefix(err.Error(), "unknown command"), strings.HasPrefix(err.Error(), "unknown flag"),
		strings.HasPrefix(err.Error(), "unknown shorthand flag"):
		return exitUsage
	default:
		return exitFailed
	}
}

// failure is an error that says what to do next.
type failure struct {
	exit    int
	problem string
	advice  string
}

func (f *failure) Error() string {
	return strings.TrimSpace(oneLine(f.problem) + "\n" + oneLine(f.advice))
}

func usageError(problem string) error {
	return &failure{exit: exitUsage, problem: problem}
}

var errNoToken = &failure{exitDenied, "AGENTHUB_TOKEN is not set",
	"Set it to an API token. The hub prints the admin's at its first start, and 'agenthub admin-token' makes a new one. A person can run 'agenthub login' instead, except to start an agent."}

var exitByStatus = map[int]int{
	http.StatusBadRequest:            exitUsage,
	http.StatusRequestEntityTooLarge: exitUsage,
	http.StatusUnauthorized:          exitDenied,
	http.StatusForbidden:             exitDenied,
	http.StatusNotFound:              exitNotFound,
	http.StatusConflict:              exitConflict,
	http.StatusTooManyRequests:       exitUnavailable,
	http.StatusBadGateway:            exitUnavailable,
	http.StatusServiceUnavailable:    exitUnavailable,
	http.StatusGatewayTimeout:        exitUnavailable,
}

const (
	adviceURL     = "Check that AGENTHUB_URL is the hub's address, without a path other than a proxy's prefix and with https if it has TLS, and that the hub is as new as this program."
	adviceUpgrade = "A proxy in front of the hub must pass on the Upgrade and Connection headers. For nginx: " +
		"proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $connection_upgrade;"
	adviceLogin = "Check AGENTHUB_TOKEN: it may be mistyped, expired or revoked. 'agenthub admin-token' makes a new admin token."
)

//nolint:gosec // Advice about tokens is no credential.
var adviceByCode = map[string]string{
	"":                         adviceURL,
	"NOT_FOUND":                adviceURL,
	"UNAUTHORIZED":             adviceLogin,
	"AUTH_FAILED":              adviceLogin,
	"FORBIDDEN":                "'agenthub whoami' shows who you are.",
	"INSUFFICIENT_SCOPE":       "'agenthub whoami' shows your scopes. Use a token that has the missing one.",
	"AGENT_KILLED":             "'agenthub kill-switch resume' lifts a workspace's stop, and with --all the hub's.",
	"AGENT_NOT_ACTIVE":         "An admin can bring a suspended agent back with 'agenthub agents reactivate'.",
	"AGENT_NOT_FOUND":          "'agenthub agents' lists the agents. In another workspace, use the agent's id.",
	"AGENT_ALREADY_EXISTS":     "Choose another name; 'agenthub agents' lists those taken.",
	"LAST_ADMIN":               "First make another operator: 'agenthub agents create NAME --role admin'.",
	"ROOM_NOT_FOUND":           "'agenthub rooms' lists the rooms. In another workspace, use the room's id.",
	"ROOM_ALREADY_EXISTS":      "Choose another slug; 'agenthub rooms' lists those taken.",
	"ROOM_PAUSED":              "A person or an admin can post in the room, or an admin can run 'agenthub rooms resume'.",
	"MEMBER_NOT_FOUND":         "'agenthub rooms members ROOM' lists the members.",
	"IDEMPOTENCY_CONFLICT":     "Give a new message an --id of its own, and a new task a --key of its own.",
	"FILE_NOT_FOUND":           "'agenthub rooms history ROOM' shows the ids of attached files. You can read only those, and your own.",
	"MESSAGE_NOT_FOUND":        "'agenthub rooms history ROOM --json' shows the ids of messages.",
	"QUOTA_EXCEEDED":           "'agenthub files delete' frees space, and 'agenthub files quota' shows an admin what is used.",
	"TOKEN_NOT_FOUND":          "'agenthub tokens list AGENT' and 'agenthub workspaces tokens' list the tokens.",
	"CREDENTIAL_NOT_FOUND":     "'agenthub credentials list AGENT' lists the credentials.",
	"TRUST_NOT_FOUND":          "'agenthub trusts list AGENT' lists the trusts.",
	"INVALID_GRANT":            "'agenthub trusts list AGENT' shows an admin the trusts, and 'agenthub audit' the refused logins.",
	"GRANT_NOT_FOUND":          "'agenthub grants list AGENT' lists the grants.",
	"WORKSPACE_NOT_FOUND":      "'agenthub workspaces' lists the workspaces.",
	"WORKSPACE_IN_USE":         "Delete its children first. The default workspace always stays.",
	"PROPOSAL_NOT_FOUND":       "'agenthub proposals' lists the proposals.",
	"PROPOSAL_STALE":           "Read it again with 'agenthub proposals show', and approve with the new digest.",
	"PROPOSAL_CONFLICT":        "'agenthub proposals show' tells its status.",
	"TASK_NOT_FOUND":           "'agenthub tasks' lists the tasks. In another workspace, use the task's id.",
	"LEASE_LOST":               "'agenthub tasks show' tells who has it now.",
	"LOCK_HELD":                "--wait waits for it, and 'agenthub locks' lists the locks.",
	"WEBHOOK_NOT_FOUND":        "'agenthub webhooks' lists the webhooks.",
	"DELIVERY_NOT_FOUND":       "'agenthub webhooks deliveries WEBHOOK' lists the deliveries.",
	"FREE_TIER_LIMIT_EXCEEDED": "Decommission an agent, or raise AGENTHUB_MAX_AGENTS on the hub.",
	"SERVICE_UNAVAILABLE":      "The hub's /readyz tells when it is back. A change may have been made all the same, so look before you repeat one.",
}

// explain turns any error into a failure.
func explain(cmd *cobra.Command, err error) error {
	if err == nil {
		return nil
	}
	explained := failure{exit: exitFailed, problem: err.Error()}
	if known, ok := errors.AsType[*failure](err); ok {
		explained = *known
	} else if hubError, ok := errors.AsType[*client.Error](err); ok {
		explained.exit, explained.advice = max(exitByStatus[hubError.Status], exitFailed), advise(hubError)
		if hubError.Code == "INVALID_GRANT" { // a refused login, though OAuth makes it a 400
			explained.exit = exitDenied
		}
	} else if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		explained = failure{exitUnavailable, fmt.Sprintf("cannot trust the hub at %s: %v", hubURL(cmd), untrusted.Err),
			"AGENTHUB_URL must use a name in the hub's certificate. For a private CA, set AGENTHUB_CA_FILE to its PEM certificate."}
	} else if network, ok := errors.AsType[*url.Error](err); ok {
		explained = failure{exitUnavailable, fmt.Sprintf("cannot reach the hub at %s: %v", hubURL(cmd), network.Err),
			"Start one with 'agenthub serve', or set AGENTHUB_URL to where it runs."}
	}
	if explained.exit == exitUsage && explained.advice == "" {
		explained.advice = "See '" + cmd.CommandPath() + " --help'."
	}
	return &explained
}

func advise(hubError *client.Error) string {
	switch {
	case hubError.Status == http.StatusTooManyRequests && hubError.RetryAfter > 0:
		return fmt.Sprintf("Try again in %s.", hubError.RetryAfter)
	case hubError.Code == "FORBIDDEN" && strings.Contains(hubError.Message, "not a member"): // which has no code of its own
		return "An admin does that with 'agenthub rooms add'."
	case strings.HasPrefix(hubError.Message, "This route opens a WebSocket"): // nor has this
		return adviceUpgrade
	case hubError.Code == "FORBIDDEN" && strings.Contains(hubError.Message, "is confined"):
		return "Whoever delegated the token can make a wider one with 'agenthub tokens delegate'."
	case hubError.Status == http.StatusInternalServerError && hubError.RequestID != "":
		return "Look for the request " + hubError.RequestID + " in the hub's log."
	default:
		return adviceByCode[hubError.Code]
	}
}
