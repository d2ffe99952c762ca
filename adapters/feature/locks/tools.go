package locks

import (
	"cmp"
	"fmt"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/locks"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type tools struct{ service *locks.Service }

func (t tools) set() tool.Set {
	return tool.Set{
		Advice: map[string]string{
			"LOCK_HELD":      "Leave those paths alone. Wait with waitSeconds, or ask the holder. If that is you, you have them already or can unlock them by path.",
			"LOCK_NOT_FOUND": "You no longer hold it. Lock the paths again before you change them.",
		},
		Tools: []tool.Tool{
			{
				Name: "lock", Run: tool.Typed(t.lock),
				Description: "Reserve files or names before you change them, so that other agents keep out. Or renew a lock.",
				Properties: tool.Properties{
					"paths":       tool.List("string", "Files, folders or globs such as src/**/*.go, from the repository's root."),
					"reason":      tool.Text("Shown to whoever is refused."),
					"namespace":   tool.Text("Keeps repositories apart."),
					"shared":      tool.Boolean("Let others take shared locks too."),
					"ttlSeconds":  tool.Integer("Default 900."),
					"waitSeconds": tool.WaitSeconds(),
					"lockId":      tool.Text("Renew this lock, in place of paths."),
				},
			},
			{
				Name: "unlock", Run: tool.Typed(t.unlock),
				Description: "Release a lock when you are done.",
				Properties: tool.Properties{
					"lockId":    tool.Text("From lock."),
					"path":      tool.Text("Or: all of your locks that overlap this path."),
					"namespace": tool.Text("With path."),
				},
			},
		},
	}
}

type lockArguments struct {
	lockFields
	Wait input.Seconds `json:"waitSeconds" validate:"max=60"`
	ID   string        `json:"lockId"`
}

type heldJSON struct {
	ID        string `json:"lockId"`
	Fence     int64  `json:"fence"`
	ExpiresAt string `json:"expiresAt"`
	Next      string `json:"next"`
}

func (t tools) lock(c *tool.Call, a lockArguments) (heldJSON, error) {
	if a.TTL != nil && a.TTL.Duration == 0 { // models fill in what they mean to leave out
		a.TTL = nil
	}
	var held locks.Acquired
	var err error
	switch request := a.request(); {
	case a.ID == "":
		held, err = t.service.Acquire(c.Waiting, c.Caller, request, a.Wait.Duration)
	case len(a.Paths) > 0:
		err = fault.Field("paths", "cannot be given with lockId: a renewal keeps the lock's own paths")
	default:
		held.Held, err = t.service.Renew(c.Context, c.Caller, a.ID, request.TTL)
	}
	return heldJSON{
		ID: held.ID, Fence: held.Fence, ExpiresAt: stamp.Format(held.ExpiresAt),
		Next: fmt.Sprintf("It ends in %s, unless you call lock with this lockId. Call unlock when you are done.", held.TTL),
	}, err
}

type unlockArguments struct {
	ID        string `json:"lockId"`
	Path      string `json:"path"`
	Namespace string `json:"namespace"`
}

type releasedJSON struct {
	Released int `json:"released"`
}

func (t tools) unlock(c *tool.Call, a unlockArguments) (releasedJSON, error) {
	switch {
	case a.ID != "":
		return releasedJSON{1}, t.service.Release(c.Context, c.Caller, a.ID)
	case a.Path == "":
		return releasedJSON{}, fault.Field("lockId", `or "path" is required`)
	}
	page, err := t.service.List(c.Context, c.Caller, locks.Query{Namespace: cmp.Or(a.Namespace, lock.DefaultNamespace), Path: a.Path, Holder: c.Caller.AgentID})
	for i := 0; err == nil && i < len(page.Locks); i++ {
		err = t.service.Release(c.Context, c.Caller, page.Locks[i].ID)
	}
	return releasedJSON{len(page.Locks)}, err
}
