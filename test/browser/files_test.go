package browser_test

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// addFile sends a file whose name, content and data are all markup.
func addFile(t *testing.T, sender hubtest.Actor, room hubtest.Room) (id string) {
	t.Helper()
	id = created[struct{ ID string }](sender.With("Content-Type", "text/html").Post(t, "/api/v1/files?"+hubtest.Query("name", markup), markup)).ID
	sender.Post(t, room.Path("/messages"), `{"attachments":[?],"data":?}`, id, markup).Is(http.StatusCreated)
	return id
}

func shareAndErase(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	ada := s.newAgent(t)
	room, shot := hub.NewRoom(t, s.admin, ada), filepath.Join(t.TempDir(), "shot.png")
	var picture bytes.Buffer
	require.NoError(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 320, 120))))
	picture.Write(make([]byte, 2<<20)) // past the limit of other forms
	require.NoError(t, os.WriteFile(shot, picture.Bytes(), 0o600))

	b.signIn(s.token.Secret)
	b.open(s.path("/rooms/" + room.ID + "/upload")) // where the button leads without the script
	b.fill("body", "Look")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{shot}))
	b.submit("Send")
	b.until(`document.querySelector(".attachment img")?.naturalWidth === 320`)
	assert.Equal(t, "Look", ada.History(t, room)[0].Body)

	run(b, chromedp.Evaluate[bool](`{
		const dataTransfer = new DataTransfer();
		for (const name of ["a.txt", "b.txt", "c.txt"]) dataTransfer.items.add(new File(["in " + name], name));
		document.querySelector(".scroller").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }))
	}`))
	b.until(`document.querySelectorAll(".chip").length === 3`)
	b.checkAccessibility()
	b.do(chromedp.Click(chromedp.CSS(`[aria-label="Remove b.txt"]`)))
	b.keys(kb.Enter)
	b.until(`document.getElementById("m2") && !document.querySelector(".chip")`)
	assert.Regexp(t, `(?s)^[^/]*a\.txt\s+8 B\s+c\.txt\s+8 B`, b.text("#m2"))

	id, leak := addFile(t, ada, room), ada.Send(t, room, "hunter2")
	b.until(`document.body.innerText.includes("hunter2")`)
	b.photograph("files")
	ada.Delete(t, room.Path("/messages/"+leak.ID)).Is(http.StatusNoContent)
	b.until(`!document.body.innerText.includes("hunter2")`)
	b.confirm("Erase")
	assert.Empty(t, ada.History(t, room)[0].Body)

	b.submit("Settings")
	b.fill("retentionDays", "30")
	b.submit("Save")
	assert.Contains(t, string(ada.Get(t, room.Path("")).Body), `"retentionDays":30`)

	v := signedIn(t, hub, s.token.Secret)
	assert.Equal(t, "application/octet-stream", v.get(s.path("/files/"+id+"/content")).header.Get("Content-Type"))
	for _, query := range []string{"", "?csrf=wrong"} {
		form := "--b\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\ntext\r\n--b--\r\n"
		refused := v.with("Content-Type", "multipart/form-data; boundary=b").do(http.MethodPost, s.path("/rooms/"+room.ID+"/upload"+query), form)
		assert.Equal(t, http.StatusForbidden, refused.status)
	}
	b.open(s.path("/files/" + id))
	assert.Equal(t, markup, b.text("pre"))
	b.confirm("Delete file")
	ada.Get(t, "/api/v1/files/"+id).Is(http.StatusNotFound)
}
