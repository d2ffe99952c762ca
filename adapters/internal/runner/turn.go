package runner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

// turn is one run of the command, for messages or for a task.
type turn struct {
	driver.Turn
	// subject names it in the log, and note to other agents.
	subject, note string
	roomID        string
}

// commandError is a turn that failed by the command's own fault.
type commandError struct {
	cause  error
	stderr string
}

func (e *commandError) Error() string { return e.cause.Error() }

// runTurn returns the command's output, which the caller closes. It fails with
// a *commandError, a driver.SetupError, or the cause of ctx's end.
func (r *Runner) runTurn(ctx context.Context, taken *slot, t turn) (*output, error) {
	taken.used = true
	defer r.activity.begin(t.note, t.roomID)()
	token, endToken, err := r.turnToken(ctx)
	if err != nil {
		return nil, err
	}
	defer endToken()
	answer := &output{}
	t.Answer, t.Env = answer, slices.Concat(r.environment, []string{"AGENTHUB_TOKEN=" + token}, t.Env)
	if r.Instructions != "" {
		t.Prompt = r.Instructions + "\n\n" + t.Prompt
	}
	limited, cancel := context.WithTimeoutCause(ctx, r.Timeout, fmt.Errorf("timed out after %s", r.Timeout))
	defer cancel()

	r.logf("%s: started", t.subject)
	started := time.Now()
	report, err := r.driver.Run(limited, t.Turn)
	err = cmp.Or(err, answer.err)
	for _, note := range report.Notes {
		r.logf("%s: %s", t.subject, note)
	}
	if report.Stderr != "" {
		r.logf("%s: standard error ends:\n%s", t.subject, report.Stderr)
	}
	spent := time.Since(started).Round(time.Millisecond).String()
	if report.Usage != (driver.Usage{}) {
		spent += "; " + report.Usage.String()
	}

	switch {
	case err == nil:
		r.logf("%s: finished (%s)", t.subject, spent)
		return answer, nil
	case ctx.Err() != nil:
		err = context.Cause(ctx)
		r.logf("%s: stopped (%s): %v", t.subject, spent, err)
	case !isSetupError(err):
		r.logf("%s: failed (%s): %v", t.subject, spent, err)
		err = &commandError{cause: err, stderr: report.Stderr}
	}
	answer.close()
	return nil, err
}
