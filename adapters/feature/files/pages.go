package files

import (
	"embed"
	"path"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

//go:embed templates
var templates embed.FS

const previewBytes = 256 << 10

type pages struct {
	service *files.Service
	rooms   *rooms.Service
}

func (h pages) section() page.Section {
	return page.Section{Templates: templates, Routes: []page.Route{
		page.Get("/files/{file}", h.filePage),
		page.Get("/files/{file}/content", h.content),
		page.Post("/files/{file}/delete", h.delete, h.filePage),
		page.Get("/rooms/{room}/upload", h.uploadPage),
		page.Post("/rooms/{room}/upload", h.upload, h.uploadPage),
		page.Post("/rooms/{room}/draft/upload", h.uploadForDraft, h.uploadPage),
	}}
}

func (h pages) open(c *page.Context) (*files.Download, error) {
	download, err := h.service.Open(c.Ctx(), c.Caller, c.Param("file"))
	if err != nil {
		return nil, err
	}
	if err := c.CheckWorkspace(download.WorkspaceID, nil); err != nil {
		_ = download.Close()
		return nil, err
	}
	return download, nil
}

func (h pages) filePage(c *page.Context) error {
	download, err := h.open(c)
	if err != nil {
		return err
	}
	defer download.Close()
	data := struct {
		*page.View
		File              file.File
		Preview, Language string
		IsText, Partial   bool
	}{View: c.View, File: download.File, Language: strings.TrimPrefix(path.Ext(download.Name), ".")}
	if !download.IsImage() {
		chunk, isText, err := readText(download, 0, previewBytes)
		if err != nil {
			return err
		}
		data.IsText, data.Partial = isText, int64(len(chunk)) < download.Size
		data.Preview = strings.ToValidUTF8(string(chunk), "\uFFFD")
	}
	c.At("rooms").Home = c.Link("files", download.ID)
	return c.Show("file", "File", data)
}

func (h pages) content(c *page.Context) error {
	download, err := h.open(c)
	if err != nil {
		return err
	}
	defer download.Close()
	// This address is the console's own and needs only its cookie, so its policy would let a script or style load from here.
	contentType := "application/octet-stream"
	if download.IsImage() {
		contentType = download.ContentType
	}
	return serve(c.Writer, c.HTTP, download, contentType)
}

func (h pages) delete(c *page.Context) error {
	return c.Finish(h.service.Delete(c.Ctx(), c.Caller, c.Param("file")), c.Link("rooms"), "The file is deleted.")
}

func (h pages) uploadPage(c *page.Context) error {
	room, err := h.rooms.Get(c.Ctx(), c.Caller, c.Param("room"))
	if err := c.CheckWorkspace(room.WorkspaceID, err); err != nil {
		return err
	}
	return c.At("rooms", room.ID).Show("upload", "Send a file", struct {
		*page.View
		Room    messaging.Room
		MaxSize int64
	}{c.View, room, h.service.MaxSize()})
}

func (h pages) upload(c *page.Context) error {
	room, err := h.rooms.MemberRoom(c.Ctx(), c.Caller, c.Param("room"))
	if err != nil {
		return err
	}
	f, err := h.store(c)
	if err != nil {
		return err
	}
	_, err = h.rooms.Send(c.Ctx(), c.Caller, room.ID, messaging.Draft{
		Body: strings.ReplaceAll(c.Typed("body"), "\r\n", "\n"), ClientID: c.Typed("clientMessageId"), AttachmentIDs: []string{f.ID},
	})
	return c.Finish(err, c.Link("rooms", room.ID), "The file is sent.")
}

// uploadForDraft stores a file that was dropped in a room, and answers with the field that attaches it to a message.
func (h pages) uploadForDraft(c *page.Context) error {
	f, err := h.store(c)
	if err != nil {
		return err
	}
	return c.Render("upload", "draft-file", struct {
		*page.View
		File file.File
	}{c.View, f})
}

func (h pages) store(c *page.Context) (file.File, error) {
	defer extendWriteDeadline(c.Writer)
	return h.service.Upload(c.Ctx(), c.Caller, func() (files.Upload, error) {
		return readForm(c.Writer, c.HTTP, h.service.MaxSize(), c.Values)
	})
}
