package team

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"sync"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/runner"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

// ErrAllStopped is returned when no runner is left. Each has logged why.
var ErrAllStopped = errors.New("every runner has stopped, for the reasons above")

// Terminal is where a person follows the team.
type Terminal struct {
	// Log must take each write whole, as a file does.
	Log io.Writer
	// Typed, if set, gives lines to send to the first room.
	Typed io.Reader
	// OnReady is called once every runner listens or has stopped.
	OnReady func()
}

// CheckPrograms finds a missing program before anything is started.
func (f *File) CheckPrograms() error {
	for _, agent := range f.Agents {
		if _, err := driver.New(agent.Runner.Command, agent.Runner.Dir, ""); err != nil {
			return f.mistake(agent.RunLine, "agents.%s.run: %v", agent.Name.Text, err)
		}
	}
	return nil
}

// Up makes the hub match the file, and runs each agent until ctx ends.
func (f *File) Up(ctx context.Context, hub Hub, terminal Terminal) error {
	own := f.logger(terminal.Log, "up")
	p := &provisioning{File: f, Hub: hub, logf: own.Printf}
	tokens, err := p.provision(ctx)
	if err != nil {
		return err
	}
	var running, starting sync.WaitGroup
	for _, agent := range f.Agents {
		options, logger := agent.Runner, f.logger(terminal.Log, agent.Name.Text)
		options.HubURL, options.Token, options.Delegate = hub.URL, tokens[agent.Name.Text], true
		if options.Token == "" {
			continue
		}
		starting.Add(1)
		started := sync.OnceFunc(starting.Done)
		running.Go(func() {
			defer started()
			r, err := runner.New(options, logger)
			if err == nil {
				r.OnStart = started
				err = r.Run(ctx)
			}
			if err != nil {
				logger.Print(plaintext.Strip("stopped until the next 'up': " + err.Error()))
			}
		})
	}
	following, stop := context.WithCancel(ctx)
	defer stop()
	starting.Add(1)
	go p.showMessages(following, terminal.Log, sync.OnceFunc(starting.Done))
	starting.Wait()
	terminal.OnReady()
	if terminal.Typed != nil && len(f.Rooms) > 0 {
		go p.sendTyped(following, terminal.Typed)
	}
	if running.Wait(); ctx.Err() == nil {
		return ErrAllStopped
	}
	return nil
}

// logger starts each entry with who it is about, in a column.
func (f *File) logger(to io.Writer, label string) *log.Logger {
	width := 0
	for _, agent := range f.Agents {
		width = max(width, len(agent.Name.Text))
	}
	for _, room := range f.Rooms {
		width = max(width, len(room.Slug.Text)+1)
	}
	return log.New(to, fmt.Sprintf("%-*s | ", width, label), log.Ltime|log.Lmsgprefix)
}

// showMessages logs what is said in the team's rooms.
func (p *provisioning) showMessages(ctx context.Context, to io.Writer, started func()) {
	defer started()
	names := map[string]string{}
	err := p.Admin.Listen(ctx, client.ListenOptions{OnConnect: started, OnDisconnect: func(error) { started() }}, func(message client.Message) error {
		at := slices.IndexFunc(p.Rooms, func(room Room) bool { return p.rooms[room.Slug.Text].ID == message.RoomID })
		if at < 0 {
			return nil
		}
		if names[message.AuthorID] == "" {
			names[message.AuthorID] = message.AuthorID
			if author, err := p.Admin.Agent(ctx, message.AuthorID); err == nil {
				names[author.ID] = author.Name
			}
		}
		p.logger(to, "#"+p.Rooms[at].Slug.Text).Print(plaintext.Strip(runner.Transcribe(names[message.AuthorID], message)))
		return nil
	})
	if ctx.Err() == nil {
		p.logf("the rooms' messages are no longer shown: %v", err)
	}
}

func (p *provisioning) sendTyped(ctx context.Context, typed io.Reader) {
	for lines := bufio.NewScanner(typed); lines.Scan(); {
		if body := strings.TrimSpace(lines.Text()); body != "" {
			sent, err := p.Admin.Send(ctx, p.Rooms[0].Slug.Text, client.NewMessage{Body: body})
			if err != nil {
				p.logf("not sent: %v", err)
			} else if len(sent.Mentions) == 0 {
				p.logf("that wakes nobody: name a member, as in %s", p.FirstMessage())
			}
		}
	}
}

// FirstMessage suggests something to send to the first room or, if there is none, to the first agent.
func (f *File) FirstMessage() string {
	switch {
	case f.Try != "":
		return f.Try
	case len(f.Rooms) > 0 && len(f.Rooms[0].Members) > 0:
		return "@" + f.Rooms[0].Members[0].Text + " hello"
	default:
		return "hello"
	}
}
