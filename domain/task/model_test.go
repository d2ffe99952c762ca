package task_test

import (
	"encoding/json"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/test/property"
)

// model is the contract of one task, told in facts from which its status follows, where the task itself keeps a status.
type model struct {
	now                   time.Time
	waiting               map[string]bool
	gated, approved       bool
	ended                 task.Status
	holder                string
	attempt, attemptsLeft int
	pause                 time.Duration
	leaseEnd, startsAt    time.Time
	result                string
	finisher              task.Holder
}

func (m *model) status() task.Status {
	switch {
	case m.ended != "":
		return m.ended
	case m.holder != "":
		return task.Running
	case len(m.waiting) > 0 || m.gated && !m.approved:
		return task.Blocked
	default:
		return task.Ready
	}
}

func (m *model) claimable() bool { return m.status() == task.Ready && !m.now.Before(m.startsAt) }

func (m *model) holds(h task.Holder) bool {
	return m.holder == h.AgentID && m.attempt == h.Attempt && m.now.Before(m.leaseEnd)
}

func (m *model) useAttempt() {
	m.holder, m.attemptsLeft, m.pause = "", m.attemptsLeft-1, max(2*m.pause, time.Second)
	if m.attemptsLeft == 0 {
		m.ended = task.Failed
	}
}

// machine takes each step on both the task and its model.
type machine struct {
	model
	task task.Task
}

const lease = 3 * time.Second

// step requires that a rule refuses exactly when the model does, and then changes nothing.
func (m *machine) step(t *rapid.T, allowed bool, refusal error, rule func() (task.Task, error)) bool {
	after, err := rule()
	if !allowed {
		require.ErrorIs(t, err, refusal)
		require.Equal(t, m.task, after)
		return false
	}
	require.NoError(t, err)
	m.task = after
	return true
}

// caller is often the holder, and otherwise any agent with any attempt.
func (m *machine) caller(t *rapid.T) task.Holder {
	if m.holder != "" && rapid.Bool().Draw(t, "holder") {
		return task.Holder{AgentID: m.holder, Attempt: m.attempt}
	}
	return task.Holder{AgentID: rapid.SampledFrom([]string{"ada", "bob"}).Draw(t, "agent"), Attempt: max(m.attempt-rapid.IntRange(-1, 1).Draw(t, "behind"), 1)}
}

func (m *machine) Claim(t *rapid.T) {
	m.Sweep(t) // as the hub does before every claim
	agent := rapid.SampledFrom([]string{"ada", "bob"}).Draw(t, "agent")
	if m.step(t, m.claimable(), task.ErrNotReady, func() (task.Task, error) { return m.task.Claim(agent, lease, "", m.now) }) {
		m.holder, m.attempt, m.leaseEnd = agent, m.attempt+1, m.now.Add(lease)
	}
}

func (m *machine) Heartbeat(t *rapid.T) {
	h := m.caller(t)
	if m.step(t, m.holds(h), task.ErrLeaseLost, func() (task.Task, error) { return m.task.Heartbeat(h, nil, m.now) }) {
		m.leaseEnd = m.now.Add(lease)
	}
}

func (m *machine) Complete(t *rapid.T) {
	h, result := m.caller(t), strconv.Itoa(rapid.Int().Draw(t, "result"))
	allowed := m.holds(h) || m.finisher == h
	if m.step(t, allowed, task.ErrLeaseLost, func() (task.Task, error) { return m.task.Complete(h, json.RawMessage(result), m.now) }) && m.ended == "" {
		m.ended, m.holder, m.result, m.finisher = task.Done, "", result, h
	}
}

func (m *machine) Fail(t *rapid.T) {
	h, retry := m.caller(t), rapid.IntRange(0, 3).Draw(t, "retry") > 0
	if !m.step(t, m.holds(h), task.ErrLeaseLost, func() (task.Task, error) { return m.task.Fail(h, "no", retry, m.now) }) {
		return
	}
	if m.useAttempt(); !retry {
		m.ended = task.Failed
	}
	m.startsAt = m.now.Add(m.pause)
}

func (m *machine) Release(t *rapid.T) {
	h := m.caller(t)
	if m.step(t, m.holds(h), task.ErrLeaseLost, func() (task.Task, error) { return m.task.Release(h, m.now) }) {
		m.holder = ""
	}
}

// Wait lets time pass without the hub noticing.
func (m *machine) Wait(t *rapid.T) {
	m.now = m.now.Add(time.Duration(rapid.IntRange(1, 4).Draw(t, "seconds")) * time.Second)
}

func (m *machine) Sweep(t *rapid.T) {
	stopped := rapid.IntRange(0, 3).Draw(t, "kill switch") == 0
	if due := m.task.DueAt(); !due.IsZero() && !m.now.Before(due) {
		m.task = m.task.At(m.now, stopped)
	}
	switch {
	case m.holder == "" || m.now.Before(m.leaseEnd):
	case stopped:
		m.holder = ""
	default:
		m.useAttempt()
	}
	require.Equal(t, m.claimable(), m.task.Claimable())
}

func (m *machine) FinishDependency(t *rapid.T) {
	id := rapid.SampledFrom([]string{"x", "y"}).Draw(t, "dependency")
	m.task = m.task.DependencyDone(id, m.now)
	delete(m.waiting, id)
}

func (m *machine) Approve(*rapid.T) {
	m.task, m.approved = m.task.Approve(m.now), m.approved || m.ended == ""
}

func (m *machine) Cancel(t *rapid.T) {
	if m.step(t, m.ended == "" || m.ended == task.Cancelled, task.ErrConflict, func() (task.Task, error) { return m.task.Cancel("", m.now) }) {
		m.ended, m.holder = task.Cancelled, ""
	}
}

func (m *machine) Retry(t *rapid.T) {
	if !m.step(t, m.ended == task.Failed || m.ended == task.Cancelled, task.ErrConflict, func() (task.Task, error) { return m.task.Retry(m.now) }) {
		return
	}
	m.approved, m.ended, m.attemptsLeft, m.pause = m.approved && m.ended == task.Failed, "", m.task.MaxAttempts, 0
	if m.attempt > 0 {
		m.startsAt = time.Time{}
	}
}

func (m *machine) Edit(t *rapid.T) {
	allowed := !m.gated && m.holder == "" && m.ended != task.Done
	m.step(t, allowed, task.ErrConflict, func() (task.Task, error) { return m.task.Apply(task.Edit{Priority: new(0)}, m.now) })
}

func (m *machine) Check(t *rapid.T) {
	require.Equal(t, m.status(), m.task.Status)
	require.Equal(t, m.attempt, m.task.Latest.Number)
	require.Equal(t, m.result, string(m.task.Result))
	require.Equal(t, m.ended == "", m.task.EndedAt.IsZero())
	require.Equal(t, m.holder != "", m.attempt > 0 && m.task.Latest.Outcome == "")
	if m.holder != "" {
		require.Equal(t, m.holder, m.task.HolderID())
		require.Equal(t, m.leaseEnd, m.task.DueAt())
	}
}

func TestATaskFollowsItsModel(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		for range 5 {
			m := &machine{model: model{now: time.Unix(1e9, 0).UTC(), waiting: map[string]bool{}, gated: rapid.Bool().Draw(t, "gated")}}
			m.attemptsLeft, m.startsAt = rapid.IntRange(1, 4).Draw(t, "attempts"), m.now.Add(time.Duration(rapid.IntRange(0, 2).Draw(t, "delay"))*time.Second)
			dependsOn := []string{"x", "y"}[:rapid.IntRange(0, 2).Draw(t, "dependencies")]
			for _, id := range dependsOn {
				m.waiting[id] = true
			}
			made, err := task.New("w", "ada", task.Draft{
				Edit: task.Edit{Title: new("t"), MaxAttempts: new(m.attemptsLeft), NotBefore: new(m.startsAt)}, DependsOn: dependsOn, NeedsApproval: m.gated,
			})
			require.NoError(t, err)
			m.task = made.Add(1, dependsOn, m.now)
			actions := rapid.StateMachineActions(m)
			actions["claim again"], actions["and again"] = m.Claim, m.Claim // or few runs would get past a first attempt
			t.Repeat(actions)
		}
	})
}
