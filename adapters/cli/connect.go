package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/runner"
	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
)

func connectCommand() *cobra.Command {
	cmd := localCommand("connect PROGRAM", "Set up an interactive claude, codex or gemini session to use the hub",
		"agenthub connect claude\nagenthub connect gemini --print\nagenthub connect codex --remove")
	cmd.ValidArgsFunction = cobra.FixedCompletions(sessionconfig.Programs, cobra.ShellCompDirectiveNoFileComp)
	urlFlag(cmd)
	show := cmd.Flags().Bool("print", false, "show what would be added, and change nothing")
	remove := cmd.Flags().Bool("remove", false, "take the hub out of the configuration again")
	hook := cmd.Flags().Bool("hook", false, "act as the hook that the program calls when a turn ends")
	_ = cmd.Flags().MarkHidden("hook")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		program, out := strings.ToLower(args[0]), outputOf(cmd)
		files, err := sessionconfig.Files(program, sessionconfig.Target{HubURL: strings.TrimRight(hubURL(cmd), "/"), Executable: executable()})
		switch {
		case err != nil:
			err = usageError(err.Error())
		case *show && *remove:
			err = usageError("give --print or --remove, not both")
		case *hook:
			// Any status but 1 could be taken for a request to go on.
			if err = runHook(cmd); err != nil {
				err = &failure{exit: exitFailed, problem: explain(cmd, err).Error()}
			}
		case *show:
			err = printAdditions(out, files)
		case *remove:
			err = printChanges(out, "Nothing to remove.")(sessionconfig.Remove(files))
		default:
			err = addConnection(cmd, program, files)
		}
		return explain(cmd, err)
	}
	return cmd
}

func addConnection(cmd *cobra.Command, program string, files []sessionconfig.File) error {
	out, who := outputOf(cmd), "the token of the agent that it is to be"
	if c, err := connect(cmd, nil); err == nil {
		switch me, err := c.hub.Me(cmd.Context()); {
		case isTemporary(err):
			out.note("The token was not checked: %v", explain(cmd, err))
		case err != nil:
			return err
		case me.Role == "admin":
			out.note("AGENTHUB_TOKEN is an admin's. Give the session its own: 'agenthub agents create NAME', then 'agenthub tokens issue NAME'.")
		default:
			who = "the token of " + me.Name + ", as it is now"
		}
	} else if hubToken() != "" {
		return err
	}
	if err := printChanges(out, "Already connected.")(sessionconfig.Add(files)); err != nil {
		return err
	}
	out.note("No secret was written. Start %s with AGENTHUB_TOKEN set to %s.", program, who)
	if program == "codex" {
		out.note("Codex skips the hook until you trust it, with /hooks.")
	}
	if isGoRun() {
		out.note("The hook names a temporary build. Run 'go install .', and connect again with the installed program.")
	}
	return nil
}

func printChanges(out output, ifNone string) func([]string, error) error {
	return func(changed []string, err error) error {
		if err != nil {
			return err
		}
		return out.result(map[string][]string{"changed": append([]string{}, changed...)}, pick(len(changed) == 0, ifNone, "Changed "+strings.Join(changed, " and ")+"."))
	}
}

func printAdditions(out output, files []sessionconfig.File) error {
	byPath, sections := map[string]string{}, []string{}
	for _, file := range files {
		additions, err := file.Additions()
		if err != nil {
			return err
		}
		byPath[file.Path], sections = string(additions), append(sections, "# "+file.Path+"\n"+string(additions))
	}
	return out.result(byPath, strings.Join(sections, "\n"))
}

// runHook asks the program for another turn if messages are addressed to its agent.
func runHook(cmd *cobra.Command) error {
	var event struct {
		Continuing bool `json:"stop_hook_active"`
	}
	_ = json.NewDecoder(io.LimitReader(cmd.InOrStdin(), 64<<20)).Decode(&event)
	// One more turn at most, or a model that marks nothing read would never stop. A runner brings its messages itself.
	if event.Continuing || hubToken() == "" || os.Getenv("AGENTHUB_MESSAGE_ID")+os.Getenv("AGENTHUB_TASK_ID") != "" {
		return nil
	}
	c, err := connect(cmd, nil)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), 5*retryFor)
	defer cancel()
	page, err := c.hub.Inbox(ctx, client.InboxQuery{Addressed: true, Limit: 20})
	if err != nil || len(page.Messages) == 0 {
		return err
	}
	reason := runner.Reminder(page, func(message client.Message) string {
		return fmt.Sprintf("%s in %s (seq %d, id %s)", c.agentName(ctx, message.AuthorID), c.roomName(ctx, message.RoomID), message.Seq, message.ID)
	})
	return json.NewEncoder(c.stdout).Encode(map[string]string{"decision": "block", "reason": reason})
}

// executable returns this program's name if PATH leads to it, which survives an upgrade, and otherwise its path.
func executable() string {
	path, err := os.Executable()
	if err != nil {
		return "agenthub"
	}
	found, _ := exec.LookPath("agenthub")
	own, _ := os.Stat(path)
	if onPath, err := os.Stat(found); err == nil && os.SameFile(own, onPath) {
		return "agenthub"
	}
	return filepath.ToSlash(path)
}

func isGoRun() bool { return strings.Contains(executable(), "/go-build") }
