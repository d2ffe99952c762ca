// Package team starts a team of agents from a file such as agenthub.yaml.
package team

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/agenthub-go/agenthub/adapters/internal/runner"
)

// File is a team as its file describes it.
type File struct {
	Path   string
	Agents []Agent
	Rooms  []Room
	// Try is a first message to suggest.
	Try string
}

// Name is an agent's name or a room's slug, and where the file has it.
type Name struct {
	Text string
	Line int
}

// Agent is an agent and its runner, which lacks only a hub and a token.
type Agent struct {
	Name         Name
	Capabilities []string
	From         []Name
	Runner       runner.Options
	// RunLine is where its command is.
	RunLine int
}

// Room is a room with its members.
type Room struct {
	Slug          Name
	Title         string
	Members       []Name
	MaxAgentTurns int
}

// LineError is something wrong at a line of the file.
type LineError struct {
	Path    string
	Line    int
	Problem string
}

func (e *LineError) Error() string {
	return fmt.Sprintf("%s, line %d: %s", e.Path, e.Line, e.Problem)
}

func (f *File) mistake(line int, format string, args ...any) error {
	return &LineError{Path: f.Path, Line: line, Problem: fmt.Sprintf(format, args...)}
}

// Load reads a team file. What is wrong in it comes as a [*LineError].
func Load(path string) (*File, error) {
	content, err := os.ReadFile(filepath.Clean(path))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s; 'agenthub up --help' shows how to write one", path)
	}
	if err != nil {
		return nil, err
	}
	f := &File{Path: path}
	root, err := f.parse(content)
	if err != nil {
		return nil, err
	}
	err = f.readFields(value{root, "the file"}, fields{
		"agents": func(v value) error { return f.readNamed(v, f.readAgent) },
		"rooms":  func(v value) error { return f.readNamed(v, f.readRoom) },
		"try":    f.text(&f.Try),
	})
	if err == nil && len(f.Agents) == 0 {
		err = f.mistake(max(root.Line, 1), "there are no agents; list them under 'agents', each with its 'run'")
	}
	return f, err
}

func (f *File) readAgent(name Name, v value) error {
	agent := Agent{Name: name, Runner: runner.Defaults()}
	options := &agent.Runner
	var err error
	if options.Dir, err = filepath.Abs(filepath.Dir(f.Path)); err != nil {
		return err
	}
	err = f.readFields(v, fields{
		"run": func(v value) error {
			agent.RunLine = v.Line
			return f.command(&options.Command)(v)
		},
		"dir": f.folder(&options.Dir), "instructions": f.text(&options.Instructions),
		"tasks": f.boolean(&options.Tasks), "queue": f.text(&options.Queue), "capabilities": f.words(&agent.Capabilities),
		"from": func(v value) error {
			if err := f.names(&agent.From)(v); err != nil || len(agent.From) > 0 {
				return err
			}
			return f.mistake(v.Line, "%s names nobody; leave it out to let everyone start a turn", v.path)
		},
		"timeout": f.duration(&options.Timeout), "parallel": f.count(&options.Parallel),
		"maxHops": f.count(&options.MaxHops), "maxTurnsPerHour": f.count(&options.MaxTurnsPerHour),
	})
	if err == nil && len(options.Command) == 0 {
		err = f.mistake(name.Line, "%s needs 'run': claude, codex, gemini, or a command such as [python3, agent.py]", v.path)
	}
	options.From = texts(agent.From)
	f.Agents = append(f.Agents, agent)
	return err
}

func (f *File) readRoom(slug Name, v value) error {
	room := Room{Slug: slug}
	err := f.readFields(v, fields{"members": f.names(&room.Members), "name": f.text(&room.Title), "maxAgentTurns": f.count(&room.MaxAgentTurns)})
	f.Rooms = append(f.Rooms, room)
	return err
}

func (f *File) command(into *[]string) reader {
	return func(v value) error {
		if v.Kind != yaml.ScalarNode {
			return f.list(v, func(item value) error { *into = append(*into, item.Value); return nil })
		}
		if strings.ContainsAny(v.Value, "\"'`|&;<>$\n") {
			return f.mistake(v.Line, `%s goes through no shell; write a list of arguments, such as [sh, -c, "your command"]`, v.path)
		}
		*into = strings.Fields(v.Value)
		return nil
	}
}

// folder takes a path from the folder that into names.
func (f *File) folder(into *string) reader {
	return func(v value) error {
		var path string
		if err := f.text(&path)(v); err != nil {
			return err
		}
		if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
			path = home + path[1:]
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(*into, path)
		}
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			return f.mistake(v.Line, "%s must be a folder that exists, and %s is not", v.path, path)
		}
		*into = path
		return nil
	}
}

func texts(names []Name) (all []string) {
	for _, name := range names {
		all = append(all, name.Text)
	}
	return all
}
