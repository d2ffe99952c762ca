package task

import (
	"fmt"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Summary is what one task needs to know of another. Its Status is empty if that task is no longer kept.
type Summary struct {
	ID     string
	Number int64
	Title  string
	Status Status
}

// Depth counts open tasks by their status.
type Depth struct {
	Blocked, Ready, Running int
	// ClaimableSince is the earliest UpdatedAt among those that are claimable, or zero.
	ClaimableSince time.Time
}

// WhyNotReady says why the task cannot be claimed now, given the tasks that it waits for and its holder's name. It is empty if nothing stops it.
func (t Task) WhyNotReady(waitingFor []Summary, holderName string) string {
	switch {
	case t.Status == Running:
		return fmt.Sprintf("%s holds it until %s", holderName, stamp.Format(t.LeaseExpiresAt))
	case t.Status == Ready && t.Delayed:
		return "it may not start before " + stamp.Format(t.NotBefore)
	case t.Status == Ready:
		return ""
	case t.Status != Blocked:
		return "it is " + string(t.Status)
	}
	var causes []string
	if t.Gate == Awaiting {
		causes = append(causes, "the approval of proposal "+t.ProposalID)
	}
	for _, other := range waitingFor {
		if other.Status == "" {
			causes = append(causes, "task "+other.ID+" (no longer kept)")
		} else {
			causes = append(causes, fmt.Sprintf("task %s (%s)", label(other.Number), other.Status))
		}
	}
	return "it waits for " + strings.Join(causes, ", ")
}
