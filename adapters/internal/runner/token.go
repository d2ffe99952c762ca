package runner

import (
	"context"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

const revokeTimeout = 2 * time.Second

var anyJWT = regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]+`)

// turnToken returns the token for one run of the command, and a function to call when that has ended.
func (r *Runner) turnToken(ctx context.Context) (token string, end func(), err error) {
	if r.Workload == nil && (!r.Delegate || r.cannotDelegate.Load()) {
		return r.Token, func() {}, nil
	}
	issued, err := r.delegate(ctx)
	tooShort := time.Duration(issued.ExpiresIn)*time.Second < r.Timeout
	switch {
	case ctx.Err() != nil:
		return "", nil, context.Cause(ctx)
	case r.Workload == nil && (err != nil || tooShort):
		reason := "it would expire before a turn's timeout"
		if err != nil {
			reason = err.Error()
		}
		r.cannotDelegate.Store(true)
		r.logf("commands get the agent's own token, and not a delegated one: %s", reason)
		return r.Token, func() {}, nil
	case err != nil:
		return "", nil, driver.SetupError("cannot get a token for the command: " + err.Error())
	case tooShort:
		r.logf("warning: the command's token lasts only %d seconds, since it ends with the workload's", issued.ExpiresIn)
	}
	return issued.Token, func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), revokeTimeout)
		defer cancel()
		_ = r.hub.RevokeAccessToken(ctx, issued.Token) // it expires by itself too
	}, nil
}

// delegate tries until the hub says yes or no, so that an outage never widens a command's token.
func (r *Runner) delegate(ctx context.Context) (issued client.AccessToken, err error) {
	hub, err := r.newClient() // a workload logs in afresh, which leaves the token the most time
	if err != nil {
		return issued, err
	}
	for pauses := (backoff{}); ; pauses.wait(ctx) {
		issued, err = hub.Delegate(ctx, client.Delegation{Lifetime: r.Timeout + time.Minute, ActorName: "command"})
		if err == nil || statusOf(err) == http.StatusBadRequest || ctx.Err() != nil {
			return issued, err
		}
	}
}

func (r *Runner) newClient() (*client.Client, error) {
	auth := client.Bearer(r.Token)
	if r.Workload != nil {
		auth = *r.Workload
	}
	return client.New(r.HubURL, auth, client.WithHTTPClient(r.http))
}

// withoutTokens hides the runner's token and those of its commands.
func (r *Runner) withoutTokens(text string) string {
	if r.Token != "" {
		text = strings.ReplaceAll(text, r.Token, "[token]")
	}
	return anyJWT.ReplaceAllString(text, "[token]")
}
