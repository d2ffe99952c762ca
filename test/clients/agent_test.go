package clients_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// language prepares the same agent on one of the clients. testdata/agent.py describes its roles.
type language func(t *testing.T) *exec.Cmd

var languages = map[string]language{
	"python":     func(t *testing.T) *exec.Cmd { return python(t, copied(t, "test/clients/testdata/agent.py")) },
	"typescript": func(t *testing.T) *exec.Cmd { return node(t, copied(t, "test/clients/testdata/agent.mjs")) },
	"go": func(t *testing.T) *exec.Cmd {
		self, err := os.Executable()
		require.NoError(t, err)
		cmd := inProject(self)
		cmd.Dir = root // where the test binary can start
		return cmd
	},
}

// scene is an agent under test, and a peer that shares a room with it.
type scene struct {
	*testing.T
	hub         *hubtest.Hub
	agent, peer hubtest.Actor
	room        hubtest.Room
	language    language
	// url is where the agent finds the hub.
	url string
}

// eachClient runs a scenario in each language. The store makes no difference to a client.
func eachClient(t *testing.T, hub func(*testing.T) *hubtest.Hub, scenario func(s *scene)) {
	eachOf(t, languages, hub, scenario)
}

func eachOf(t *testing.T, agents map[string]language, hub func(*testing.T) *hubtest.Hub, scenario func(s *scene)) {
	t.Parallel()
	for name, language := range agents {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(newScene(t, hub(t), language))
		})
	}
}

func newScene(t *testing.T, hub *hubtest.Hub, language language) *scene {
	s := &scene{T: t, hub: hub, agent: hub.NewAgent(t), peer: hub.NewAgent(t), language: language, url: hub.URL}
	s.room = hub.NewRoom(t, s.agent, s.peer)
	return s
}

func sharedHub(t *testing.T) *hubtest.Hub { return hubtest.Shared(t, hubtest.SQLite) }

func ownHub(t *testing.T) *hubtest.Hub { return hubtest.Start(t, hubtest.SQLite) }

// start runs the agent in a role. It logs in with its client secret, unless a variable says otherwise.
func (s *scene) start(role string, variables ...string) running {
	cmd := s.language(s.T)
	cmd.Env = append(cmd.Env, "ROLE="+role, "AGENTHUB_URL="+s.url, "ROOM="+s.room.ID, "QUEUE="+s.agent.Name, "LEASE=60",
		"CLIENT_ID="+s.agent.ID, "CLIENT_SECRET="+s.agent.Credential.ClientSecret)
	cmd.Env = append(cmd.Env, variables...)
	return running{hubtest.Spawn(s, cmd), s.T}
}

func (s *scene) ask(body string) hubtest.Message {
	return hubtest.Read[hubtest.Message](s.peer.Post(s, s.room.Path("/messages"), `{"body":?,"mentions":[?]}`, body, s.agent.Name), 201)
}

// answered waits until the agent has read its inbox, and returns the ids of the messages that it replied to.
func (s *scene) answered() (ids []string) {
	hubtest.Eventually(s, "the agent marks its messages read", func() bool { return len(s.unread()) == 0 })
	for _, message := range s.peer.History(s, s.room) {
		if message.AuthorAgentID == s.agent.ID {
			ids = append(ids, message.ReplyTo)
		}
	}
	return ids
}

func (s *scene) unread() []string {
	return hubtest.Read[hubtest.Messages](s.agent.Get(s, "/api/v1/inbox?mentions=true"), 200).Bodies()
}

type task struct {
	ID, Status, Error, LeaseExpiresAt, Result string
	Attempt                                   int
}

func (s *scene) queue(title string) task {
	return hubtest.Read[task](s.peer.Post(s, "/api/v1/tasks", `{"title":?,"queue":?,"maxAttempts":2}`, title, s.agent.Name), 201)
}

func (s *scene) now(queued task) task {
	return hubtest.Read[task](s.peer.Get(s, "/api/v1/tasks/"+queued.ID), 200)
}

func (s *scene) ended(queued task) task {
	return hubtest.Read[task](s.peer.Get(s, "/api/v1/tasks/"+queued.ID+"?wait=55"), 200)
}

type lock struct{ ID string }

func (s *scene) locks() []lock {
	return hubtest.Read[struct{ Locks []lock }](s.peer.Get(s, "/api/v1/locks?holder="+s.agent.Name), 200).Locks
}

type running struct {
	*hubtest.Process
	t *testing.T
}

func (r running) prints(line string) {
	r.t.Helper()
	r.Await(r.t, regexp.MustCompile("(?m)^"+regexp.QuoteMeta(line)+"$"))
}

// printed returns the rest of each line that starts with a word.
func (r running) printed(word string) (rests []string) {
	for line := range strings.Lines(r.Stdout()) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), word+" "); ok {
			rests = append(rests, rest)
		}
	}
	return rests
}

func (r running) signal(signal syscall.Signal) hubtest.Result {
	r.t.Helper()
	require.NoError(r.t, syscall.Kill(r.PID(), signal))
	return r.Wait(r.t)
}
