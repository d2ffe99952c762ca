// Package sessionconfig puts the hub into the configuration of Claude Code, Codex and Gemini CLI, and takes it out again.
// It writes no secret: the configuration names the variable AGENTHUB_TOKEN.
package sessionconfig

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// File is one configuration file, with what belongs to the hub in it.
type File struct {
	Path     string
	settings settings
}

// settings edits a file's text, and leaves all else in it as it is. A missing file is empty text.
type settings interface {
	addTo(text []byte) ([]byte, error)
	removeFrom(text []byte) ([]byte, error)
}

// Additions returns what Add would put into an empty file.
func (f File) Additions() ([]byte, error) { return f.settings.addTo(nil) }

// Add merges the hub's settings into the files, and returns the paths of those that changed.
func Add(files []File) (changed []string, err error) { return edit(files, settings.addTo) }

// Remove undoes Add. It deletes a file that is left empty.
func Remove(files []File) (changed []string, err error) { return edit(files, settings.removeFrom) }

// edit writes nothing unless it can read every file.
func edit(files []File, change func(settings, []byte) ([]byte, error)) (changed []string, err error) {
	edited := map[string][]byte{}
	for _, file := range files {
		saved, err := os.ReadFile(file.Path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		before := bytes.ReplaceAll(userfile.Decode(saved), []byte("\r\n"), []byte("\n"))
		after, err := change(file.settings, bytes.Clone(before))
		if err != nil {
			return nil, fmt.Errorf("nothing was changed, because %s needs mending first: %w", file.Path, err)
		}
		if bytes.Equal(before, after) {
			continue
		}
		if bytes.Contains(saved, []byte("\r\n")) {
			after = bytes.ReplaceAll(after, []byte("\n"), []byte("\r\n"))
		}
		changed, edited[file.Path] = append(changed, file.Path), after
	}
	for _, path := range changed {
		if len(edited[path]) == 0 {
			err = os.Remove(path)
		} else {
			err = userfile.Write(path, edited[path])
		}
		if err != nil {
			return nil, err
		}
	}
	return changed, nil
}
