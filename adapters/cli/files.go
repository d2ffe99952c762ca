package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var fileRows = view[client.File]{
	[]string{"Name", "Size", "Type", "SHA-256", "ID"},
	func(f client.File) []string {
		return []string{f.Name, formatSize(f.Size), f.ContentType, f.SHA256, f.ID}
	},
}

func filesCommand() *cobra.Command {
	return group("files", "Show, download, upload and delete files", showFile, getFile(), putFile(), deleteFile(), fileQuota())
}

func showFile() *cobra.Command {
	return command("show FILE", "Describe a file, by its id", "agenthub files show $id", func(ctx context.Context, c *call) error {
		return fileRows.itemPrinter(c)(c.hub.File(ctx, c.args[0]))
	})
}

func putFile() *cobra.Command {
	var name string
	cmd := command("upload PATH", "Upload a file, or standard input for -, to attach within a day", "agenthub files upload report.pdf",
		func(ctx context.Context, c *call) error {
			if name == "" {
				name = pick(c.args[0] == "-", "stdin", filepath.Base(c.args[0]))
			}
			return fileRows.itemPrinter(c)(c.uploadPath(ctx, c.args[0], name))
		})
	cmd.Flags().StringVar(&name, "name", "", "its name on the hub (default the last part of the path)")
	cmd.ValidArgsFunction = nil // the shell's own completion of paths
	return cmd
}

func deleteFile() *cobra.Command {
	cmd := command("delete FILE", "Delete a file from everything it is attached to", "agenthub files delete $id", func(ctx context.Context, c *call) error {
		return c.done(c.hub.DeleteFile(ctx, c.args[0]), "Deleted %s.", c.args[0])
	})
	return requireConfirmation(cmd, "Delete the file %s everywhere?")
}

func fileQuota() *cobra.Command {
	return workspaceCommand("quota [SIZE]", "Show how much a workspace stores, or set its quota to a size or to default", "agenthub files quota 10GiB --workspace acme",
		func(ctx context.Context, c *call, workspaceID string) error {
			storage, err := c.storage(ctx, workspaceID)
			if err != nil {
				return err
			}
			if storage.QuotaBytes == nil {
				return c.result(storage, fmt.Sprintf("Files take %s. There is no quota.", formatSize(storage.UsedBytes)))
			}
			return c.result(storage, fmt.Sprintf("Files take %s of %s.", formatSize(storage.UsedBytes), formatSize(*storage.QuotaBytes)))
		})
}

// storage first sets the quota, if one is given.
func (c *call) storage(ctx context.Context, workspaceID string) (_ client.Storage, err error) {
	if workspaceID == "" {
		if workspaceID, err = c.workspace(ctx, ""); err != nil {
			return client.Storage{}, err
		}
	}
	switch {
	case len(c.args) == 0:
		return c.hub.Storage(ctx, workspaceID)
	case strings.EqualFold(c.args[0], "default"):
		return c.hub.SetQuota(ctx, workspaceID, nil)
	}
	bytes, err := humanize.ParseBytes(c.args[0])
	if err != nil {
		return client.Storage{}, usageError("SIZE must be like 500MB or 10GiB, or default")
	}
	return c.hub.SetQuota(ctx, workspaceID, new(int64(bytes)))
}
