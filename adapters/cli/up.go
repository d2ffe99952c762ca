package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/process"
	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
	"github.com/agenthub-go/agenthub/adapters/internal/team"
	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// LocalHub is a hub that runs in this process.
type LocalHub struct {
	// URL is where it listens, and PublicURL the base of its links.
	URL, PublicURL string
	DataDir        string
	// FirstAdminToken is set if the hub generated one at this start.
	FirstAdminToken string
	MintAdminToken  func(ctx context.Context) (string, error)
}

// HubStarter starts a hub, calls use, and stops the hub. Its data is in dataDir unless its settings say otherwise.
type HubStarter func(ctx context.Context, dataDir string, use func(context.Context, LocalHub) error) error

// UpCommand returns the command that starts a team. It calls start unless it is given a hub's URL.
func UpCommand(start HubStarter) *cobra.Command {
	cmd := localCommand("up [FILE]", "Start a team from agenthub.yaml: a hub, its agents and rooms, and a runner for each agent",
		"agenthub up\nagenthub up docs/examples/team.yaml --port 8080\nAGENTHUB_URL=https://hub.example.com AGENTHUB_TOKEN=ah_live_... agenthub up")
	cmd.Long = cmd.Short + `.

  agents:
    coder:   {run: claude, dir: ./app, tasks: true, instructions: You write the code.}
    shouter: {run: [tr, a-z, A-Z]}
  rooms:
    general: {members: [coder, shouter]}

An agent's command runs once for each turn, as under 'agenthub run'.`
	cmd.ValidArgsFunction = nil // the shell's own completion of files
	cmd.Flags().String("url", "", "a running hub to use, as the admin of AGENTHUB_TOKEN (default $AGENTHUB_URL)")
	_ = cmd.Flags().MarkHidden("json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, stop := untilStopped(cmd.Context())
		defer stop()
		err := up(ctx, cmd, append(args, "agenthub.yaml")[0], start)
		if mistake, ok := errors.AsType[*team.LineError](err); ok {
			return &failure{exit: exitUsage, problem: mistake.Error()}
		}
		if ctx.Err() != nil {
			return nil
		}
		return explain(cmd, err)
	}
	return cmd
}

func up(ctx context.Context, cmd *cobra.Command, path string, start HubStarter) error {
	file, err := team.Load(path)
	if err != nil {
		return err
	}
	if err := file.CheckPrograms(); err != nil {
		return err
	}
	stateDir, err := userfile.StateDir()
	if err != nil {
		return err
	}
	s := teamSession{output: outputOf(cmd), file: file}
	if cmp.Or(cmd.Flag("url").Value.String(), os.Getenv("AGENTHUB_URL")) != "" {
		c, err := connect(cmd, nil)
		if err != nil {
			return err
		}
		if err := checkHub(ctx, c.hub); err != nil {
			return err
		}
		s.url = strings.TrimRight(hubURL(cmd), "/")
		s.publicURL = s.url
		return s.run(ctx, hubToken(), filepath.Join(stateDir, "tokens"))
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	digest := sha256.Sum256([]byte(path))
	return start(ctx, filepath.Join(stateDir, "teams", fmt.Sprintf("%s-%x", filepath.Base(filepath.Dir(path)), digest[:6])), s.runLocally)
}

// teamSession is one run of up.
type teamSession struct {
	output
	file           *team.File
	url, publicURL string
	// These two are for a local hub only.
	adminTokenFile, firstAdminToken string
}

func (s teamSession) runLocally(ctx context.Context, hub LocalHub) (err error) {
	if err := trustPrivateCA(); err != nil {
		return err
	}
	s.url, s.publicURL, s.firstAdminToken = hub.URL, hub.PublicURL, hub.FirstAdminToken
	if s.adminTokenFile, err = filepath.Abs(filepath.Join(hub.DataDir, "admin-token")); err != nil {
		return err
	}
	token, err := team.KeptToken(ctx, hub.URL, s.adminTokenFile, func() (string, error) {
		if hub.FirstAdminToken != "" {
			return hub.FirstAdminToken, nil
		}
		return hub.MintAdminToken(ctx)
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(s.stdout, "AgentHub is listening on %s\nIts data folder is %s\n", hub.URL, hub.DataDir)
	if err = s.run(ctx, token, filepath.Join(hub.DataDir, "tokens")); errors.Is(err, team.ErrAllStopped) {
		s.note("No runner is left, but the hub goes on. Ctrl-C stops it.")
		<-ctx.Done()
	}
	return err
}

func (s teamSession) run(ctx context.Context, adminToken, tokenDir string) error {
	admin, err := client.New(s.url, client.Bearer(adminToken))
	if err != nil {
		return err
	}
	var terminal team.Terminal
	if len(s.file.Rooms) > 0 && process.HasTerminal(os.Stdin) {
		terminal.Typed = os.Stdin
	}
	terminal.Log, terminal.OnReady = s.stdout, func() {
		fmt.Fprint(s.stdout, stripControls(s.welcome(s.consoleLine(ctx, admin), terminal.Typed != nil)))
	}
	return s.file.Up(ctx, team.Hub{URL: s.url, Admin: admin, TokenDir: tokenDir}, terminal)
}

// consoleLine signs in if the hub gives a link, which an older one does not, and none does for a JWT.
func (s teamSession) consoleLine(ctx context.Context, admin *client.Client) string {
	ctx, cancel := context.WithTimeout(ctx, 5*retryFor)
	defer cancel()
	if link, err := admin.CreateConsoleLink(ctx); err == nil {
		return link.URL + "\nThat link signs in once, within ten minutes."
	}
	return s.publicURL + "/console"
}

func (s teamSession) welcome(console string, canType bool) string {
	text := "\nThe team is up. Ctrl-C stops it.\n\nConsole: " + console + "\n"
	if s.adminTokenFile != "" {
		text += "You can also sign in with the admin token, which is kept in " + s.adminTokenFile + "\n"
	}
	if s.firstAdminToken != "" {
		text += "Admin token (shown once): " + s.firstAdminToken + "\n"
	}
	if canType {
		text += "\nType here to talk in #" + s.file.Rooms[0].Slug.Text + ". Try:\n  " + s.file.FirstMessage() + "\nOr from another terminal:\n"
	} else {
		text += "\nTry:\n"
	}
	return text + "  " + s.sendCommand() + "\n\n"
}

func (s teamSession) sendCommand() string {
	quote := sessionconfig.ShellWord
	to := "@" + s.file.Agents[0].Name.Text
	if len(s.file.Rooms) > 0 {
		to = s.file.Rooms[0].Slug.Text
	}
	line := fmt.Sprintf("%s send --url %s %s %s", pick(isGoRun(), "go run .", quote(executable())), quote(s.url), quote(to), quote(s.file.FirstMessage()))
	switch {
	case s.adminTokenFile == "":
		return line
	case runtime.GOOS == "windows":
		return "$env:AGENTHUB_TOKEN = Get-Content " + quote(s.adminTokenFile) + "; " + pick(line[0] == '"', "& ", "") + line
	default:
		return `AGENTHUB_TOKEN="$(cat ` + quote(s.adminTokenFile) + `)" ` + line
	}
}
