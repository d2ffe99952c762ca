package cli

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/domain/file"
)

func getFile() *cobra.Command {
	var output string
	var force bool
	cmd := command("get FILE", "Download a file, by its id", "agenthub files get $id\nagenthub files get $id -o - | git apply",
		func(ctx context.Context, c *call) error {
			ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM) // so that no partial file stays
			defer stop()
			download, err := c.hub.Download(ctx, c.args[0])
			if err != nil {
				return err
			}
			defer download.Close()
			if output == "-" {
				return copyOut(c.stdout, download)
			}
			path := output
			if info, err := os.Stat(output); output == "" || err == nil && info.IsDir() {
				path = filepath.Join(output, file.SafeName(download.Name))
			}
			if err := c.save(download, path, force); err != nil {
				return err
			}
			return c.result(struct {
				client.File
				Path string `json:"path"`
			}{download.File, path}, "Saved "+oneLine(path)+" ("+formatSize(download.Size)+").")
		})
	cmd.Flags().StringVarP(&output, "output", "o", "", "a path, a folder, or - for standard output (default the file's name, here)")
	cmd.Flags().BoolVarP(&force, "force", "f", false, "overwrite a file that exists")
	return cmd
}

// copyOut gives a pipe the exact bytes, and a terminal only what is safe to show.
func copyOut(out io.Writer, content io.Reader) error {
	if !isTerminalOutput(out) {
		_, err := io.Copy(out, content)
		return err
	}
	for lines := bufio.NewReader(content); ; {
		line, err := lines.ReadString('\n')
		if _, err := io.WriteString(out, stripControls(line)); err != nil {
			return err
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// save makes the file appear whole or not at all.
func (c *call) save(download *client.Download, path string, force bool) error {
	exists := &failure{exitConflict, path + " exists", "Choose another path with -o, or overwrite it with --force."}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return &failure{exitConflict, path + " exists and is not a regular file", "Choose another path with -o. For standard output use -o -."}
	} else if err == nil && !force {
		return exists
	}
	partialPath := filepath.Join(filepath.Dir(path), ".agenthub-"+rand.Text()+".partial")
	partial, err := createNew(partialPath)
	if err != nil {
		return usageError("cannot write in " + filepath.Dir(path) + ": " + errors.Unwrap(err).Error())
	}
	defer func() { _ = os.Remove(partialPath) }()
	bar := c.newProgress(download.Name, download.Size)
	_, err = io.Copy(io.MultiWriter(partial, bar), download)
	bar.clear()
	if err := errors.Join(err, partial.Close()); err != nil {
		return err
	}
	if !force { // something may have appeared during the download
		placeholder, err := createNew(path)
		if errors.Is(err, fs.ErrExist) {
			return exists
		} else if err != nil {
			return err
		}
		_ = placeholder.Close() // nothing was written
	}
	return os.Rename(partialPath, path)
}

func createNew(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // The user's path, with the user's umask.
}
