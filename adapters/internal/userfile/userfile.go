// Package userfile reads and writes files on the user's machine: those that people edit, and the program's private state.
package userfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// StateDir returns the folder for what the command line keeps between runs. It may not exist yet.
func StateDir() (string, error) {
	base := os.Getenv("XDG_STATE_HOME")
	var err error
	switch {
	case filepath.IsAbs(base):
	case runtime.GOOS == "windows":
		base, err = os.UserCacheDir() // %LocalAppData%, which does not roam
	case runtime.GOOS == "darwin":
		base, err = os.UserConfigDir()
	default:
		base, err = os.UserHomeDir()
		base = filepath.Join(base, ".local", "state")
	}
	if err != nil {
		return "", fmt.Errorf("there is no folder to keep state in: set XDG_STATE_HOME (%w)", err)
	}
	return filepath.Join(base, "agenthub"), nil
}

// Decode drops a byte-order mark, and turns the UTF-16 that it may announce into UTF-8.
func Decode(content []byte) []byte {
	decoded, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), content) // it replaces what it cannot decode
	return decoded
}

// WritePrivate replaces a file that only the user may read.
func WritePrivate(path string, content []byte) error { return write(path, content, 0o600, 0o700) }

// Write replaces a file that is the user's to edit. It keeps its mode, and a link stays a link.
func Write(path string, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	return write(path, content, mode, 0o755)
}

// write never leaves half a file for a reader or after a crash.
func write(path string, content []byte, mode, folderMode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), folderMode); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".agenthub-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.Write(content)
	if err := errors.Join(err, draft.Chmod(mode), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
