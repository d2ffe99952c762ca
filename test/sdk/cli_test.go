package sdk_test

import (
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// shell runs the binary as someone who has set AGENTHUB_URL and AGENTHUB_TOKEN.
type shell struct {
	t            *testing.T
	hub          *hubtest.Hub
	token, stdin string
}

func adminShell(t *testing.T, hub *hubtest.Hub) shell {
	return shell{t: t, hub: hub, token: hubtest.AdminToken}
}

func (s shell) as(token string) shell    { s.token = token; return s }
func (s shell) piping(text string) shell { s.stdin = text; return s }

func (s shell) command(args ...string) *exec.Cmd {
	cmd := s.hub.Command(args...)
	cmd.Env, cmd.Stdin = append(cmd.Env, "AGENTHUB_URL="+s.hub.URL, "AGENTHUB_TOKEN="+s.token), strings.NewReader(s.stdin)
	return cmd
}

func (s shell) ok(args ...string) string {
	s.t.Helper()
	return hubtest.Run(s.t, s.command(args...)).Succeeded()
}

// fails requires an exit code and nothing on stdout, and returns stderr.
func (s shell) fails(exitCode int, args ...string) string {
	s.t.Helper()
	result := hubtest.Run(s.t, s.command(args...))
	require.Equal(s.t, exitCode, result.ExitCode, "%v: %s", args, result.Stderr)
	require.Empty(s.t, result.Stdout)
	return result.Stderr
}

func decoded[T any](s shell, args ...string) T {
	s.t.Helper()
	return hubtest.Decode[T](s.t, []byte(s.ok(append(args, "--json")...)))
}

func TestCLIManagesAnAgentAndItsSecrets(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, name := adminShell(t, hub), hubtest.Unique("planner")
		created := decoded[client.Agent](admin, "agents", "create", name, "--display-name", "Trip planner")
		assert.Regexp(t, name+` +Trip planner +agent +active +`+created.ID, admin.ok("agents"))
		assert.Regexp(t, `Capabilities: +a:b c:d\n`, admin.ok("agents", "update", name, "--capability", "a:b,c:d"))

		token := admin.ok("tokens", "issue", name, "--read-only", "--expires", "30d")
		assert.Regexp(t, `Scopes: +messages:read proposals:read tasks:read$`, admin.as(token).ok("whoami"))
		assert.Contains(t, admin.as(token).ok("agents", "directory"), name)
		assert.Regexp(t, `ah_live_\w+ +active +read +\d`, admin.ok("tokens", name))
		assert.WithinDuration(t, time.Now().Add(30*24*time.Hour), decoded[[]client.Token](admin, "tokens", "list", name)[0].ExpiresAt.Time, time.Hour)
		assert.NotContains(t, admin.ok("tokens", "revoke", token), token)
		assert.Contains(t, admin.as(token).fails(3, "whoami"), "AGENTHUB_TOKEN")

		credential := decoded[client.Credential](admin, "credentials", "create", name)
		assert.Regexp(t, `Client secret: +sk_live_`, admin.ok("credentials", "rotate", name, credential.ID, "--grace", "1h"))
		hub.TryGrant(t, hubtest.Credential{ClientID: credential.ClientID, ClientSecret: credential.ClientSecret}).Is(200)
		admin.ok("credentials", "revoke", name, credential.ID)
		assert.Regexp(t, credential.ID+` +revoked`, admin.ok("credentials", "list", name))

		assert.Contains(t, admin.ok("agents", "suspend", name), "suspended")
		assert.Contains(t, admin.ok("agents", "reactivate", created.ID), "active")
		admin.ok("agents", "decommission", name)
		assert.Regexp(t, `Status: +decommissioned`, admin.ok("agents", "show", name))
	})
}

func TestCLIManagesARoom(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, ada, bob, slug := adminShell(t, hub), hub.NewAgent(t), hub.NewAgent(t), hubtest.Unique("room")
		admin.ok("rooms", "create", slug, ada.Name, "--max-turns", "1")
		admin.ok("rooms", "add", slug, bob.Name)
		admin.ok("rooms", "remove", slug, ada.Name)
		members := admin.ok("rooms", "members", slug)
		assert.Contains(t, members, bob.Name)
		assert.NotContains(t, members, ada.Name)

		admin.as(bob.Token).ok("send", slug, "one")
		assert.Contains(t, admin.as(bob.Token).fails(5, "send", slug, "two"), "agenthub rooms resume")
		assert.Regexp(t, slug+` +1 +1 +paused`, admin.as(bob.Token).ok("rooms"))
		assert.Regexp(t, `State: +open`, admin.ok("rooms", "resume", slug))
		admin.ok("rooms", "update", slug, "--name", "Renamed", "--max-turns", "0")
		assert.Regexp(t, `Name: +Renamed\n.*\nTurn budget: +-\n`, admin.ok("rooms", "show", slug))

		admin.ok("rooms", "delete", slug)
		assert.Contains(t, admin.fails(4, "rooms", "show", slug), "'agenthub rooms' lists")
	})
}

func TestCLISendsAndReads(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, sender, reader := hub.NewRoom(t, ada, bob), adminShell(t, hub).as(ada.Token), adminShell(t, hub).as(bob.Token)
		const hostile = "\x1b[2J\x1b]0;title\x07red\u009b1m\r\nforged line"

		sender.ok("send", room.Slug, "several", "words", "--id", "k")
		sender.ok("send", room.Slug, "several words", "--id", "k")
		sender.piping("\xff\xfe\xe9\x00\r\x00\n\x00").ok("send", room.Slug, "--mention", bob.Name)
		sender.piping(hostile+"\n").ok("send", room.Slug, "-")
		assert.Contains(t, sender.piping("caf\xe9").fails(2, "send", room.Slug), "UTF-8")
		assert.Equal(t, []string{"several words", "é", hostile}, bodiesOf(ada.History(t, room)))

		assert.Regexp(t, `^\S+ \S+  `+room.Slug+`#3  `+ada.Name+": red\n    forged line$", reader.ok("rooms", "history", room.Slug, "-n", "1"))
		assert.Regexp(t, `^[^\n]+: é$`, reader.ok("inbox", "--mentions"))
		assert.Equal(t, hostile, decoded[[]client.Message](reader, "inbox", "--mark-read")[2].Body)
		assert.Equal(t, "[]", reader.ok("--json", "inbox", "-n", "5"))

		waiting := hubtest.Spawn(t, reader.command("inbox", "--wait", "60s"))
		sender.ok("send", "@"+bob.Name, "in private")
		assert.Contains(t, waiting.Wait(t).Succeeded(), "direct#1  "+ada.Name+": in private")
		hubtest.Eventually(t, "the message is found", func() bool {
			return strings.Contains(reader.ok("search", "words", "--room", room.Slug), "several words")
		})
	})
}

func TestCLITailsThroughARestart(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		ada := hub.NewAgent(t)
		room, other := hub.NewRoom(t, ada), hub.NewRoom(t, ada)
		ada.Send(t, room, "old")
		ada.Send(t, room, "recent")
		tail := hubtest.Spawn(t, adminShell(t, hub).command("tail", room.Slug, "-n", "1"))
		tail.Await(t, regexp.MustCompile("recent"))

		ada.Send(t, other, "elsewhere")
		ada.Send(t, room, "live")
		hub.Restart(t)
		ada.Send(t, room, "after")

		tail.Await(t, regexp.MustCompile("after\n"))
		assert.Regexp(t, "^.*#2 .*: recent\n.*#3 .*: live\n.*#4 .*: after\n$", tail.Stdout())
		assert.Contains(t, adminShell(t, hub).as(hub.NewAdmin(t).Token).fails(3, "tail", room.Slug), "agenthub rooms add")
	})
}

func TestCLIErrorsSayWhatToDo(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	admin := adminShell(t, hub)
	notAHub := httptest.NewServer(http.NotFoundHandler())
	defer notAHub.Close()
	hangingUp := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer hangingUp.Close()

	assert.Contains(t, admin.as("").fails(3, "rooms"), "AGENTHUB_TOKEN is not set")
	assert.Contains(t, admin.as(hub.NewAgent(t).Token).fails(3, "rooms", "create", "mine"), "agenthub whoami")
	assert.Contains(t, admin.fails(6, "rooms", "--url", hangingUp.URL), "agenthub serve")
	assert.Contains(t, admin.fails(4, "rooms", "--url", notAHub.URL), "AGENTHUB_URL")
	assert.Contains(t, admin.fails(5, "agents", "create", "admin"), "another name")
	assert.Contains(t, admin.fails(2, "agents", "create", "Not Valid"), "name must")
	assert.Contains(t, admin.fails(2, "agents", "craete"), `did you mean "create"`)
	assert.Contains(t, admin.fails(2, "rooms", "add", "general"), "missing AGENT")
	assert.Contains(t, admin.fails(2, "audit", "--since", "2026-05-02T10:00"), "no time zone")
	assert.Contains(t, admin.fails(2, "inbox", "--nope"), "agenthub inbox --help")
	assert.Contains(t, admin.fails(2, "nope"), "unknown command")
}

func TestCLICompletesNamesAndKnowsItsVersion(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	admin, room := adminShell(t, hub), hub.NewRoom(t, ada)

	assert.Contains(t, strings.Split(admin.ok("__complete", "rooms", "add", ""), "\n"), room.Slug)
	assert.Contains(t, strings.Split(admin.ok("__complete", "rooms", "add", room.Slug, "admin", ""), "\n"), ada.Name)
	assert.Contains(t, admin.ok("completion", "bash"), "__start_agenthub")
	assert.Regexp(t, `^agenthub \S+ \(go`, admin.as("").ok("version"))
}

func TestCLIQueriesTheAuditLog(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, name := adminShell(t, hub), hub.NewAgent(t).Name
		admin.ok("agents", "suspend", name)

		assert.Regexp(t, `agent.suspended +success +`+name+` +admin`, admin.ok("audit", "--agent", name, "--since", "1h"))
		events := decoded[[]client.AuditEvent](admin, "audit", "list", "--agent", name, "--action", "agent.suspended")
		require.Len(t, events, 1)
		assert.Regexp(t, `User agent: +agenthub-go`, admin.ok("audit", "show", events[0].ID))
		assert.Equal(t, "[]", admin.ok("audit", "--agent", name, "--until", "2d", "--json"))
	})
}
