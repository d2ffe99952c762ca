package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
)

// taskLine is one line of a file of tasks. Other lines can depend on it by its name, or else its key.
type taskLine struct {
	client.NewTask
	Name string `json:"name"`

	number int
	// needs holds the line that each of DependsOn names, or nil for a task that is in the hub already.
	needs   []*taskLine
	created client.Task
}

func importTasks() *cobra.Command {
	var again bool
	cmd := workspaceCommand("import FILE", "Add tasks from JSON Lines (- for standard input), in which dependsOn may use other lines' names",
		"agenthub tasks import plan.jsonl", func(ctx context.Context, c *call, workspaceID string) error {
			lines, err := c.readTaskLines(c.args[0])
			if err != nil {
				return err
			}
			ordered, err := dependenciesFirst(lines)
			if err != nil {
				return err
			}
			if err := c.createAll(ctx, ordered, workspaceID, pick(again, rand.Text(), "")); err != nil {
				return err
			}
			return taskRows.listPrinter(c, "The file has no tasks.")(each(lines, func(line *taskLine) client.Task { return line.created }), nil)
		})
	cmd.Flags().BoolVar(&again, "again", false, "add the tasks even if these lines were imported before")
	cmd.ValidArgsFunction = nil // The shell completes file names.
	return cmd
}

// createAll derives each key from what its line says, so that a second run adds only what is missing or has changed.
func (c *call) createAll(ctx context.Context, lines []*taskLine, workspaceID, salt string) error {
	hub, err := c.retryingClient()
	if err != nil {
		return err
	}
	repeats := map[string]int{}
	for _, line := range lines {
		line.WorkspaceID = workspaceID
		for i, needed := range line.needs {
			if needed != nil {
				line.DependsOn[i] = needed.created.ID
			}
		}
		content, err := json.Marshal(line)
		if err != nil {
			return err
		}
		key := fmt.Sprintf("import-%.16x", sha256.Sum256(append(content, salt...)))
		repeats[key]++
		line.Key = cmp.Or(line.Key, fmt.Sprint(key, "-", repeats[key]))
		if line.created, err = hub.CreateTask(ctx, line.NewTask); err != nil {
			return fmt.Errorf("line %d: %w; once that is mended, importing again adds only what is missing", line.number, err)
		}
	}
	return nil
}

func (c *call) readTaskLines(path string) (lines []*taskLine, err error) {
	const longestLine = 1 << 20
	source := c.cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, usageError(err.Error())
		}
		defer file.Close()
		source = file
	}
	scanner := bufio.NewScanner(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
	scanner.Buffer(nil, longestLine)
	number := 1
	for ; scanner.Scan(); number++ {
		if len(bytes.TrimSpace(scanner.Bytes())) == 0 {
			continue
		}
		line := &taskLine{number: number}
		if err := cmp.Or(input.JSON(scanner.Bytes(), line), line.check()); err != nil {
			return nil, lineError(number, err.Error())
		}
		lines = append(lines, line)
	}
	if err := scanner.Err(); err != nil {
		return nil, lineError(number, err.Error())
	}
	return lines, nil
}

// check applies those of the hub's rules that need no hub, so that most mistakes are found before anything is added.
func (l *taskLine) check() error {
	edit := task.Edit{Title: &l.Title, Body: &l.Body, Input: l.Input, Queue: &l.Queue, Capability: &l.Capability, Priority: l.Priority}
	if l.MaxAttempts != 0 {
		edit.MaxAttempts = &l.MaxAttempts
	}
	_, err := task.New("", "", task.Draft{Edit: edit, DependsOn: l.DependsOn, Key: l.Key})
	return err
}

func lineError(number int, problem string) error {
	return &failure{exitUsage, fmt.Sprintf("line %d: %s", number, problem), "No task was added."}
}

// dependenciesFirst keeps the order of the file, but moves each line before the first that depends on it.
func dependenciesFirst(lines []*taskLine) (ordered []*taskLine, err error) {
	if err := linkLines(lines); err != nil {
		return nil, err
	}
	placed := map[*taskLine]bool{} // false while a line waits for those that it needs
	var place func(line *taskLine) error
	place = func(line *taskLine) error {
		if done, seen := placed[line]; line == nil || done {
			return nil
		} else if seen {
			return lineError(line.number, "its dependencies form a cycle")
		}
		placed[line] = false
		for _, needed := range line.needs {
			if err := place(needed); err != nil {
				return err
			}
		}
		placed[line], ordered = true, append(ordered, line)
		return nil
	}
	for i := 0; err == nil && i < len(lines); i++ {
		err = place(lines[i])
	}
	return ordered, err
}

func linkLines(lines []*taskLine) error {
	byName := map[string]*taskLine{}
	for _, line := range lines {
		name := cmp.Or(line.Name, line.Key)
		if first := byName[name]; first != nil {
			return lineError(line.number, fmt.Sprintf("line %d is named %q too", first.number, name))
		}
		if name != "" {
			byName[name] = line
		}
	}
	for _, line := range lines {
		for _, name := range line.DependsOn {
			_, notNumber := strconv.ParseUint(strings.TrimPrefix(name, "#"), 10, 63)
			if byName[name] == nil && notNumber != nil && !stamp.IsID(name) {
				return lineError(line.number, fmt.Sprintf("dependsOn has %q, which is no line's name and no task's id or number", name))
			}
			line.needs = append(line.needs, byName[name])
		}
	}
	return nil
}
