// Package runner keeps an agent at work: it runs a command whenever a message is addressed to the agent, or a task is
// ready for it. It is an ordinary client of the hub, and all that must survive a crash is on the hub.
package runner

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

const (
	// leaseTime is how long a dead runner keeps its rooms and tasks, and so the longest outage that a turn survives.
	leaseTime = 20 * time.Second
	longPoll  = time.Minute
)

// Runner works for one agent.
type Runner struct {
	Options
	// OnStart is called each time the hub has accepted or refused the agent.
	OnStart func()

	// instance tells this runner's locks from those of another runner of the agent.
	instance    string
	http        *http.Client
	hub         *client.Client
	driver      driver.Driver
	environment []string
	logger      *log.Logger
	me          client.Agent
	directory   directory
	slots       *slots
	activity    *activity
	// cannotDelegate is set once the hub has refused, so that it is not asked for every turn.
	cannotDelegate atomic.Bool
}

// New checks that the command can be found. It makes no request.
func New(options Options, logger *log.Logger) (*Runner, error) {
	r := &Runner{
		Options: options, OnStart: func() {}, instance: rand.Text(), logger: logger, activity: newActivity(),
		environment: append(inherited(os.Environ()), "AGENTHUB_URL="+options.HubURL),
	}
	r.environment = append(r.environment, privateCA()...)
	r.Tasks = r.Tasks || r.Queue != ""
	r.From = slices.Clone(r.From)
	for i, name := range r.From {
		r.From[i] = strings.ToLower(strings.TrimPrefix(strings.TrimSpace(name), "@"))
	}
	r.slots = newSlots(options.Parallel, options.MaxTurnsPerHour, r.logf)
	var err error
	if r.driver, err = driver.New(options.Command, options.Dir, options.HubURL); err != nil {
		return nil, err
	}
	r.http = r.httpClient()
	r.hub, err = r.newClient()
	return r, err
}

// Run works until ctx ends, and then returns nil. It outlasts an outage and the kill switch,
// and fails only for what the user has to mend, such as a revoked token.
func (r *Runner) Run(ctx context.Context) error {
	var pauses backoff
	for reported := ""; ; {
		started, err := r.work(ctx)
		if ctx.Err() != nil {
			return nil //nolint:nilerr // Being told to stop is no failure.
		}
		if isFatal(err) {
			return err
		}
		if started {
			pauses, reported = backoff{}, ""
		}
		if err.Error() != reported {
			reported = err.Error()
			r.logf("waiting: %v", err)
		}
		pauses.wait(ctx)
	}
}

// work returns when the hub refuses the agent, once every command has ended.
func (r *Runner) work(ctx context.Context) (started bool, err error) {
	err = r.introduce(ctx)
	if r.OnStart(); err != nil {
		return false, err
	}
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.Go(func() error { return r.watchInbox(ctx, jobs) })
	jobs.Go(func() error { r.activity.report(ctx, r.hub); return nil })
	if r.Tasks {
		jobs.Go(func() error { return r.claimTasks(ctx, jobs) })
	}
	return true, jobs.Wait()
}

func (r *Runner) introduce(ctx context.Context) (err error) {
	if r.me, err = r.hub.Me(ctx); err != nil {
		return err
	}
	for _, scope := range []string{"messages:read", "messages:write", "tasks:write"} { // the last is for locks too
		if !slices.Contains(r.me.Scopes, scope) {
			return driver.SetupError("the token lacks the scope " + scope + ". Issue a full one with 'agenthub tokens issue " + r.me.Name + "'.")
		}
	}
	agents, err := r.directory.covering(ctx, r.hub, nil)
	if err != nil {
		return err
	}
	for _, name := range r.From {
		if !agents.has(name) {
			r.logf("warning: %q may start turns, but no agent has that name", name)
		}
	}
	if r.me.Role == roleAdmin {
		r.logf("warning: %s is an admin, so whoever can address it can steer an admin, and the kill switch does not stop it", r.me.Name)
	}
	what := "messages"
	if r.Tasks {
		what += " and tasks"
	}
	r.logf("%s is waiting for %s", r.me.Name, what)
	return nil
}

// watchInbox wakes the rooms that have an addressed message. It always has a request open,
// during turns too, because the hub ends that request as soon as the agent is stopped.
func (r *Runner) watchInbox(ctx context.Context, jobs *errgroup.Group) error {
	rooms := map[string]*room{}
	query := client.InboxQuery{Addressed: true, Wait: longPoll, Limit: pageSize}
	for pauses := (backoff{}); ctx.Err() == nil; {
		page, err := r.hub.Inbox(ctx, query)
		if isRefusal(err) {
			return err
		}
		if err != nil {
			pauses.wait(ctx)
			continue
		}
		pauses, query.Cursor = backoff{}, page.NextCursor
		for _, message := range page.Messages {
			if rooms[message.RoomID] == nil {
				added := newRoom(r, message.RoomID)
				rooms[message.RoomID] = added
				jobs.Go(func() error { return added.serve(ctx) })
			}
			signal(rooms[message.RoomID].woken)
		}
	}
	return ctx.Err()
}

// renewEvery notices a lost lease within a second, or a little later if many turns share the rate limit.
func (r *Runner) renewEvery() time.Duration {
	return min(time.Duration(r.Parallel)*time.Second, leaseTime/4)
}

// logf keeps the token, and whatever a terminal would act on, out of the log.
func (r *Runner) logf(format string, args ...any) {
	line := r.withoutTokens(plaintext.Strip(fmt.Sprintf(format, args...)))
	r.logger.Print(indent(line))
}

// statusOf returns 0 unless the hub, or a proxy, answered with an error.
func statusOf(err error) int {
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		return refusal.Status
	}
	return 0
}

// isRefusal reports whether asking again at once would get the same answer.
func isRefusal(err error) bool {
	status := statusOf(err)
	return status == http.StatusNotImplemented ||
		status != 0 && status < http.StatusInternalServerError && status != http.StatusTooManyRequests && status != http.StatusRequestTimeout
}

func isFatal(err error) bool {
	return isSetupError(err) || isRefusal(err) && client.ErrorCode(err) != client.CodeAgentKilled
}

func isSetupError(err error) bool {
	_, is := errors.AsType[driver.SetupError](err)
	return is
}
