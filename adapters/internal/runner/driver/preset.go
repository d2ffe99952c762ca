package driver

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// preset describes an agent program that takes a prompt on standard input and prints events as JSON lines.
type preset struct {
	title, npmPackage string
	// howToLogIn continues "… is not logged in."
	howToLogIn string
	// prepare writes what configuration cannot be given in arguments.
	prepare func(p agentProgram) error
	env     []string
	// arguments puts the user's own among those for a headless turn.
	arguments func(p agentProgram, resume string) []string
	// read takes in one event. An error ends the turn at once.
	read func(line []byte, events *events) error
	// lostConversation and notLoggedIn match what the program says when it fails for that reason.
	lostConversation, notLoggedIn *regexp.Regexp
}

// events is what a program's events have told so far. Its exit status proves little.
type events struct {
	conversationID, answer string
	// finished is set by the event that ends a successful turn.
	finished bool
	failure  string
	// usage counts this turn, and totals the whole conversation. A program fills in whichever it reports.
	usage, totals Usage
	notes         []string
}

var errNoTools = errors.New("it could not load the hub's tools: check that AGENTHUB_URL/mcp is reachable, and that the program's settings allow MCP servers")

// agentProgram drives a preset.
type agentProgram struct {
	preset
	command
	hubURL, stateDir string
}

func newAgentProgram(known preset, base command, hubURL string) (Driver, error) {
	stateDir, err := userfile.StateDir()
	return agentProgram{preset: known, command: base, hubURL: hubURL, stateDir: stateDir}, err
}

func (p agentProgram) Run(ctx context.Context, turn Turn) (Report, error) {
	if p.prepare != nil {
		if err := p.prepare(p); err != nil {
			return Report{}, SetupError(fmt.Sprintf("cannot give %s the hub's tools: %v", p.title, err))
		}
	}
	saved := p.loadConversation(turn)
	told, stderr, err := p.converse(ctx, turn, saved.ID)
	if err != nil && saved.ID != "" && p.lostConversation.MatchString(told.failure+stderr) {
		saved = conversation{}
		told, stderr, err = p.converse(ctx, turn, "")
		told.notes = append(told.notes, "the earlier conversation is gone, so a new one was started")
	}
	report := Report{Usage: told.usage.plus(told.totals.since(saved.Totals)), Notes: told.notes}
	if err != nil {
		if report.Stderr = stderr; ctx.Err() == nil && p.notLoggedIn.MatchString(cmp.Or(told.failure, stderr)) {
			err = SetupError(fmt.Sprintf("%s is not logged in, or its key is refused. %s", p.title, p.howToLogIn))
		}
		return report, err
	}
	if err := p.saveConversation(turn, conversation{ID: told.conversationID, Totals: told.totals}); err != nil {
		report.Notes = append(report.Notes, "the next turn cannot resume this conversation: "+err.Error())
	}
	_, err = io.WriteString(turn.Answer, told.answer)
	return report, err
}

// converse runs the program once.
func (p agentProgram) converse(ctx context.Context, turn Turn, resume string) (told events, stderr string, err error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	lines, stdout := io.Pipe()
	allRead := make(chan struct{})
	go func() {
		defer close(allRead)
		if err := p.readEvents(lines, &told); err != nil {
			abort(err)
		}
		_, _ = io.Copy(io.Discard, lines)
	}()
	input := turn.Briefing + "\n" + EscapeNote + "\n\n" + turn.Prompt
	stderr, err = p.execute(ctx, p.arguments(p, resume), slices.Concat(turn.Env, p.env), Escape(input), stdout)
	_ = stdout.Close()
	<-allRead
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case told.failure != "" && !told.finished:
		err = errors.New(told.failure)
	case err == nil && !told.finished:
		err = errors.New("it exited without finishing its turn")
	}
	return told, stderr, err
}

func (p agentProgram) readEvents(output io.Reader, told *events) error {
	const longestEvent = 64 << 20 // one may hold an image
	lines := bufio.NewScanner(output)
	lines.Buffer(nil, longestEvent)
	for lines.Scan() {
		if err := p.read(lines.Bytes(), told); err != nil {
			return err
		}
	}
	return lines.Err()
}

// EscapeNote tells a model what Escape has done.
const EscapeNote = "Every at sign in this prompt has a backslash before it. Read it, and write it, without the backslash."

// Escape keeps Claude Code and Gemini CLI from replacing an @path with that file's contents. They also run a
// /command at the very start of a prompt, so a peer's text must never come first.
func Escape(prompt string) string { return strings.ReplaceAll(prompt, "@", `\@`) }
