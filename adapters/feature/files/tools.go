package files

import (
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
)

const (
	pageBytes = 30_000
	// maxQuotedPage keeps a page that is full of escapes within an answer.
	maxQuotedPage = 34_000
	// maxImageBytes is what fits, as base64, in the 5 MiB that model providers allow an image.
	maxImageBytes = 3750 << 10
)

type tools struct{ service *files.Service }

func (h tools) set() tool.Set {
	return tool.Set{
		Tools: []tool.Tool{
			{
				Name: "upload_file", Run: tool.Typed(h.upload),
				Description: `Store text that is too long for a message, such as a diff or a log. Then put its id in "attachments" of a message or task.`,
				Properties:  tool.Properties{"name": tool.Text("Such as fix.diff."), "text": tool.Text("The content.")},
			},
			{
				Name: "read_file", ReadOnly: true, Run: tool.Typed(h.read), Required: []string{"file"},
				Description: "Read an attached file: text a page at a time, or an image.",
				Properties:  tool.Properties{"file": tool.Text("The file's id."), "offset": tool.Integer("The byte to start at. Default 0.")},
			},
		},
		Advice: map[string]string{file.ErrNotFound.Code: `Use an id from the "attachments" of a message or task. The file may have been deleted.`},
	}
}

type uploadArguments struct {
	Name string `json:"name"`
	Text string `json:"text"`
	// Path is handled by the stdio server, and so arrives only by mistake.
	Path string `json:"path"`
}

func (h tools) upload(c *tool.Call, a uploadArguments) (wire.File, error) {
	f, err := h.service.Upload(c.Context, c.Caller, func() (files.Upload, error) {
		switch {
		case a.Path != "":
			return files.Upload{}, fault.Field("path", `works only with "agenthub mcp"; give the content as "text"`)
		case a.Text == "":
			return files.Upload{}, fault.Field("text", "is required")
		}
		return files.Upload{Name: a.Name, Size: int64(len(a.Text)), Content: strings.NewReader(a.Text)}, nil
	})
	return wire.NewFile(f), err
}

type readArguments struct {
	File   string `json:"file"   validate:"required"`
	Offset int64  `json:"offset" validate:"min=0"`
}

type contentJSON struct {
	wire.File
	Text       *string `json:"text,omitempty"`
	HasMore    bool    `json:"hasMore"`
	NextOffset int64   `json:"nextOffset,omitempty"`
	Next       string  `json:"next,omitempty"`
}

func (h tools) read(c *tool.Call, a readArguments) (contentJSON, error) {
	download, err := h.service.Open(c.Context, c.Caller, a.File)
	if err != nil {
		return contentJSON{}, err
	}
	defer download.Close()
	answer := contentJSON{File: wire.NewFile(download.File)}
	if download.IsImage() && download.Size <= maxImageBytes {
		data, err := io.ReadAll(download)
		if err != nil {
			return answer, err
		}
		// A provider refuses the whole conversation over an image that is not of the type that it claims.
		if actual := (file.File{ContentType: http.DetectContentType(data)}); actual.IsImage() {
			c.Image = &tool.Image{MediaType: actual.ContentType, Data: data}
			return answer, nil
		}
	}
	chunk, isText, err := readText(download, a.Offset, pageBytes)
	if err != nil || !isText {
		answer.Next = "This is neither UTF-8 text nor an image small enough to show. In a shell, save it with: agenthub files get " + download.ID
		return answer, err
	}
	for len(wire.ModelJSON(string(chunk))) > maxQuotedPage {
		chunk = cutAtRune(chunk, len(chunk)*3/4)
	}
	answer.Text = new(strings.ToValidUTF8(string(chunk), "\uFFFD"))
	if next := a.Offset + int64(len(chunk)); next < download.Size {
		answer.HasMore, answer.NextOffset, answer.Next = true, next, fmt.Sprint("For the rest call again with offset: ", next)
	}
	return answer, nil
}
