package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// maxSpoolBytes is more than a hub takes by default. What a pipe has beyond it is streamed.
const maxSpoolBytes = 128 << 20

// attachmentFlags are the files that a command attaches.
type attachmentFlags struct {
	paths, ids []string
	// pipeName is the name of the file that standard input becomes.
	pipeName string
}

func (a *attachmentFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.paths, "file", nil, "a file to upload and attach, or - for standard input (repeatable)")
	cmd.Flags().StringVar(&a.pipeName, "name", "", "the name of the file that --file - makes (default stdin)")
	cmd.Flags().StringSliceVar(&a.ids, "attach", nil, "the id of a file that the hub has already (repeatable)")
}

func (a *attachmentFlags) any() bool { return len(a.paths)+len(a.ids) > 0 }

// upload returns the ids of all the files. It first checks every path, so that a typing mistake uploads nothing.
func (a *attachmentFlags) upload(ctx context.Context, c *call) (ids []string, err error) {
	pipes := 0
	for _, path := range a.paths {
		if path == "-" {
			pipes++
		} else if info, err := os.Stat(path); err != nil {
			return nil, usageError(err.Error())
		} else if info.IsDir() {
			return nil, &failure{exitUsage, path + " is a folder", "Pack it first: tar -czf - FOLDER | agenthub send ROOM --file - --name FOLDER.tar.gz"}
		}
	}
	if pipes > 1 {
		return nil, usageError("standard input can be only one of the files")
	}
	for _, path := range a.paths {
		f, err := c.uploadPath(ctx, path, pick(path == "-", cmp.Or(a.pipeName, "stdin"), filepath.Base(path)))
		if err != nil {
			return nil, err
		}
		ids = append(ids, f.ID)
	}
	return append(ids, a.ids...), nil
}

func (c *call) uploadPath(ctx context.Context, path, name string) (client.File, error) {
	if path == "-" {
		if c.interactive() {
			c.note("Type the file's content, then end the input (Ctrl-D; on Windows, Ctrl-Z and Enter).")
		}
		return c.uploadPipe(ctx, c.cmd.InOrStdin(), name)
	}
	source, err := os.Open(path)
	if err != nil {
		return client.File{}, usageError(err.Error())
	}
	defer source.Close()
	if info, err := source.Stat(); err == nil && info.Mode().IsRegular() {
		return c.uploadFile(ctx, source, name, info.Size())
	}
	return c.uploadPipe(ctx, source, name)
}

func (c *call) uploadFile(ctx context.Context, source io.ReadSeeker, name string, size int64) (client.File, error) {
	bar := c.newProgress(name, size)
	defer bar.clear()
	return c.hub.Upload(ctx, client.NewFile{Name: name, Content: trackedFile{source, bar}})
}

// uploadPipe waits for the pipe's end in a temporary file, because the hub gives up on an upload that stalls, as a slow build would.
func (c *call) uploadPipe(ctx context.Context, pipe io.Reader, name string) (client.File, error) {
	spool, err := os.CreateTemp("", "agenthub-upload-")
	if err != nil {
		return client.File{}, err
	}
	_ = os.Remove(spool.Name()) // so that not even a kill leaves it, where an open file can be removed
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
	size, err := io.Copy(spool, io.LimitReader(pipe, maxSpoolBytes))
	if _, seekErr := spool.Seek(0, io.SeekStart); err != nil || seekErr != nil {
		return client.File{}, errors.Join(err, seekErr)
	}
	if size < maxSpoolBytes {
		return c.uploadFile(ctx, spool, name, size)
	}
	bar := c.newProgress(name, 0)
	defer bar.clear()
	return c.hub.Upload(ctx, client.NewFile{Name: name, Content: io.TeeReader(io.MultiReader(spool, pipe), bar)})
}
