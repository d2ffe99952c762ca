package mcp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
)

// localArguments are those of upload_file and read_file that matter here.
type localArguments struct{ Name, Text, Path, File, SaveTo string }

// localFiles lets the stdio server's file tools use files below its working folder.
type localFiles struct{ hubURL, token string }

// extend adds the local argument to a file tool. It returns any other tool and its handler as they are.
func (l localFiles) extend(t *sdk.Tool, forward sdk.ToolHandler) (*sdk.Tool, sdk.ToolHandler) {
	var schema tool.Schema
	if encoded, err := json.Marshal(t.InputSchema); err != nil || json.Unmarshal(encoded, &schema) != nil || schema.Properties == nil {
		return t, forward
	}
	var run func(context.Context, *client.Client, *os.Root, localArguments) (client.File, error)
	switch t.Name {
	case "upload_file":
		schema.Properties["path"], run = tool.Text(`A file of any kind below the working folder, in place of "text".`), uploadLocal
	case "read_file":
		schema.Properties["saveTo"], run = tool.Text("Save the file at this new path below the working folder, instead of reading it."), saveLocal
	default:
		return t, forward
	}
	extended := *t
	extended.InputSchema, extended.Annotations = schema, &sdk.ToolAnnotations{DestructiveHint: new(false)} // no longer read-only
	return &extended, func(ctx context.Context, call *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
		var a localArguments
		_ = json.Unmarshal(call.Params.Arguments, &a) // the hub explains what is wrong with the others
		if t.Name == "upload_file" && a.Path == "" || t.Name == "read_file" && a.SaveTo == "" {
			return forward(ctx, call)
		}
		return l.call(ctx, a, run), nil
	}
}

func (l localFiles) call(
	ctx context.Context, a localArguments, run func(context.Context, *client.Client, *os.Root, localArguments) (client.File, error),
) *sdk.CallToolResult {
	hub, err := client.New(l.hubURL, client.Bearer(l.token), client.WithRetryFor(restartTimeout))
	if err != nil {
		return failed(err.Error())
	}
	root, err := os.OpenRoot(".") // which also refuses symbolic links that lead out
	if err != nil {
		return failed(err.Error())
	}
	defer root.Close()
	f, err := run(ctx, hub, root, a)
	if refused, ok := errors.AsType[*client.Error](err); ok {
		return failed(coreAdvice.explain(refused.Code, refused.Message))
	}
	if err != nil {
		return failed(err.Error())
	}
	answer := wire.ModelJSON(struct {
		client.File
		SavedTo string `json:"savedTo,omitempty"`
	}{f, a.SaveTo})
	return succeeded(answer)
}

// localPath returns a path relative to the working folder. Models often give absolute ones.
func localPath(path string) (string, error) {
	relative := path
	if folder, err := os.Getwd(); err == nil && filepath.IsAbs(path) {
		relative, _ = filepath.Rel(folder, path) // empty if there is no way, and that is not local
	}
	if !filepath.IsLocal(relative) {
		return "", fmt.Errorf("%s is not below the working folder, and only files there can be used", path)
	}
	return relative, nil
}

func uploadLocal(ctx context.Context, hub *client.Client, root *os.Root, a localArguments) (client.File, error) {
	if a.Text != "" {
		return client.File{}, errors.New(`give "path" or "text", and not both`)
	}
	path, err := localPath(a.Path)
	if err != nil {
		return client.File{}, err
	}
	if info, err := root.Stat(path); err == nil && !info.Mode().IsRegular() { // opening a pipe would block
		return client.File{}, fmt.Errorf("%s is not a regular file", a.Path)
	}
	source, err := root.Open(path)
	if err != nil {
		return client.File{}, err
	}
	defer source.Close()
	if a.Name == "" {
		a.Name = filepath.Base(path)
	}
	return hub.Upload(ctx, client.NewFile{Name: a.Name, Content: source})
}

func saveLocal(ctx context.Context, hub *client.Client, root *os.Root, a localArguments) (client.File, error) {
	path, err := localPath(a.SaveTo)
	if err != nil {
		return client.File{}, err
	}
	download, err := hub.Download(ctx, a.File)
	if err != nil {
		return client.File{}, err
	}
	defer download.Close()
	if err := root.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return client.File{}, err
	}
	target, err := root.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return client.File{}, fmt.Errorf("%s exists and is never overwritten; choose a new path", a.SaveTo)
	}
	if err != nil {
		return client.File{}, err
	}
	_, err = io.Copy(target, download)
	if err = errors.Join(err, target.Close()); err != nil {
		_ = root.Remove(path) // half a file must not pass for the whole
	}
	return download.File, err
}
