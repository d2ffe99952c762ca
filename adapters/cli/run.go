package cli

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/internal/runner"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

func runCommand() *cobra.Command {
	options := runner.Defaults()
	cmd := command("run COMMAND...", "Keep an agent at work: run a command whenever it is addressed",
		"agenthub run claude\nagenthub run --tasks --from admin,planner codex --sandbox workspace-write\nagenthub run -- python3 agent.py",
		func(ctx context.Context, c *call) (err error) {
			options.HubURL, options.Token, options.Command = strings.TrimRight(hubURL(c.cmd), "/"), hubToken(), slices.Clone(c.args)
			options.Workload = workloadAuth(c.cmd)
			if err := checkRunOptions(c.cmd, &options); err != nil {
				return err
			}
			if options.Dir, err = os.Getwd(); err != nil {
				return err
			}
			ctx, stop := untilStopped(ctx)
			defer stop()
			r, err := runner.New(options, log.New(c.stderr, "", log.LstdFlags))
			if err != nil {
				return err
			}
			return r.Run(ctx)
		})
	cmd.Long = `Keep the agent of AGENTHUB_TOKEN at work. When a message is addressed to it, COMMAND gets the
room's unread messages on standard input, and its output is posted as the reply.

claude, codex and gemini are ready-made: they get the hub's tools and keep one conversation
a room. All that follows the command's name is passed to it.

Whoever can address the agent can steer the command. --from limits who that is.`
	cmd.ValidArgsFunction = nil // the shell's own completion of files
	flags := cmd.Flags()
	flags.SetInterspersed(false)
	_ = flags.MarkHidden("json")
	flags.BoolVar(&options.Tasks, "tasks", false, "also claim tasks")
	flags.StringVar(&options.Queue, "queue", "", "claim the tasks of this queue only")
	flags.StringSliceVar(&options.From, "from", nil, "the only agents whose messages and tasks reach the command")
	flags.BoolVar(&options.Delegate, "delegate", false, "give each turn a delegated token that ends with it")
	flags.StringVar(&options.Instructions, "instructions", "", "text that opens every prompt")
	flags.Var(spanFlag{&options.Timeout}, "timeout", "how long one turn may take")
	flags.IntVar(&options.Parallel, "parallel", options.Parallel, "how many turns may run at once, each for another room or task")
	flags.IntVar(&options.MaxHops, "max-hops", options.MaxHops, "stop answering after this many replies in a chain without a person or an admin")
	flags.IntVar(&options.MaxTurnsPerHour, "max-turns-per-hour", options.MaxTurnsPerHour, "past this many turns, work waits")
	_ = cmd.RegisterFlagCompletionFunc("from", completeNames("AGENT"))
	return cmd
}

func checkRunOptions(cmd *cobra.Command, options *runner.Options) error {
	for flag, value := range map[string]int{"parallel": options.Parallel, "max-hops": options.MaxHops, "max-turns-per-hour": options.MaxTurnsPerHour} {
		if value < 1 {
			return usageError("--" + flag + " must be at least 1")
		}
	}
	if options.Timeout <= 0 {
		return usageError("--timeout must be more than 0")
	}
	// An unset variable in a script must not let everyone in.
	if cmd.Flags().Changed("from") && strings.TrimSpace(strings.Join(options.From, "")) == "" {
		return usageError("--from names nobody; leave it out to let everyone start a turn")
	}
	if program := options.Command[0]; driver.IsPreset(program) {
		if len(options.Command) > 1 && options.Command[1] == "--" {
			options.Command = slices.Delete(options.Command, 1, 2)
		}
		for _, argument := range options.Command[1:] {
			flag, _, _ := strings.Cut(argument, "=")
			if name, isFlag := strings.CutPrefix(flag, "--"); isFlag && name != "help" && name != "json" && cmd.Flags().Lookup(name) != nil {
				return usageError(fmt.Sprintf("put %s before %q: what follows that is passed to it", flag, program))
			}
		}
	}
	return nil
}

// untilStopped returns a context that an interrupt or SIGTERM ends. A second signal ends the program at once.
func untilStopped(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
