package files_test

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const png = "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01\x00\x00\x00\x01\x08\x06\x00\x00\x00\x1f\x15\xc4\x89" +
	"\x00\x00\x00\rIDATx\xdac\xfc\xcf\xc0P\x0f\x00\x04\x85\x01\x80\x84\xa9\x8c!\x00\x00\x00\x00IEND\xaeB\x60\x82"

func TestAFileComesBackAsItWentAfterACrash(t *testing.T) {
	eachPlace(t, func(t *testing.T, hub place) {
		ada, content := hub.NewAgent(t), noise(1<<20+17)
		f, empty := upload(t, ada.Client, "build.bin", content), upload(t, ada.Client, "", "")
		assert.Equal(t, client.File{ID: f.ID, Name: "build.bin", Size: 1<<20 + 17, ContentType: "application/octet-stream", SHA256: digest(content)}, f.File)
		hub.Restart(t)
		assert.Equal(t, digest(content), digest(download(t, ada.Client, f)))
		assert.Empty(t, download(t, ada.Client, empty))
		assert.Equal(t, f, hubtest.Read[storedFile](ada.Get(t, "/api/v1/files/"+strings.ToUpper(f.ID)+"/info"), http.StatusOK))

		part := ada.With("Range", "bytes=262140-262149").Get(t, f.path()).Is(http.StatusPartialContent)
		assert.Equal(t, content[262140:262150], string(part.Body))
		assert.Equal(t, "bytes 262140-262149/1048593", part.Header.Get("Content-Range"))
		assert.Equal(t, content[len(content)-5:], string(ada.With("Range", "bytes=-5").Get(t, f.path()).Is(http.StatusPartialContent).Body))
		ada.With("Range", "bytes=2000000-").Get(t, f.path()).Fails(http.StatusRequestedRangeNotSatisfiable, "RANGE_NOT_SATISFIABLE")
		ada.With("If-None-Match", part.Header.Get("ETag")).Get(t, f.path()).Is(http.StatusNotModified)
		ada.With("If-Match", `"other"`).Get(t, f.path()).Fails(http.StatusPreconditionFailed, "PRECONDITION_FAILED")
		assert.Equal(t, "1048593", ada.Do(t, hubtest.Request{Method: http.MethodHead, Path: f.path()}).Is(http.StatusOK).Header.Get("Content-Length"))

		ada.Delete(t, f.path()).Is(http.StatusNoContent)
		ada.Delete(t, empty.path()).Is(http.StatusNoContent)
		ada.Get(t, f.path()).Fails(http.StatusNotFound, "FILE_NOT_FOUND")
		hubtest.Eventually(t, "the bytes are gone", func() bool { return hub.pieces() == 0 })
		assert.Len(t, hub.Admin.Audit(t, "action", "file.uploaded"), 2)
		assert.Len(t, hub.Admin.Audit(t, "action", "file.deleted"), 2)
	})
}

// form has a file for each name and content, given in turn, after a plain field.
func form(t *testing.T, files ...string) hubtest.Request {
	var body bytes.Buffer
	writer := multipart.NewWriter(&body)
	require.NoError(t, writer.WriteField("comment", "ignored"))
	for i := 0; i < len(files); i += 2 {
		part, err := writer.CreateFormFile("upload", files[i])
		require.NoError(t, err)
		_, _ = io.WriteString(part, files[i+1])
	}
	require.NoError(t, writer.Close())
	return hubtest.Request{
		Method: http.MethodPost, Path: "/api/v1/files", Body: body.String(), Header: http.Header{"Content-Type": {writer.FormDataContentType()}},
	}
}

func TestAFormCarriesOneFile(t *testing.T) {
	t.Parallel()
	ada := hubtest.Shared(t, hubtest.SQLite).NewAgent(t)
	f := hubtest.Read[storedFile](ada.Do(t, form(t, "shot.png", png)), http.StatusCreated)
	assert.Equal(t, client.File{ID: f.ID, Name: "shot.png", Size: int64(len(png)), ContentType: "image/png", SHA256: digest(png)}, f.File)
	ada.Do(t, form(t)).Invalid("body")
	assert.Contains(t, ada.Do(t, form(t, "a", "1", "b", "2")).Invalid("body"), "more than one")
	cut := form(t, "a", noise(10_000))
	cut.Body = cut.Body[:8000]
	ada.Do(t, cut).Invalid("body")
}

func TestAFileNeverRunsAsAPage(t *testing.T) {
	t.Parallel()
	ada := hubtest.Shared(t, hubtest.SQLite).NewAgent(t)
	for _, c := range []struct{ declared, content, stored, disposition string }{
		{"text/html", "<script>alert(1)</script>", "text/html", "attachment"},
		{"", `<svg xmlns="http://www.w3.org/2000/svg"></svg>`, "image/svg+xml", "attachment"},
		{"application/x-www-form-urlencoded", "a diff", "text/plain; charset=utf-8", "attachment"},
		{"IMAGE/PNG; x=1", png, "image/png", "inline"},
		{"image/png, text/html", "<html>", "text/html; charset=utf-8", "attachment"},
	} {
		f := hubtest.Read[storedFile](ada.OffSpec().With("Content-Type", c.declared).Post(t, "/api/v1/files", c.content), http.StatusCreated)
		header := ada.Get(t, f.path()).Is(http.StatusOK).Header
		assert.Equal(t, c.stored, header.Get("Content-Type"))
		assert.Equal(t, c.disposition+`; filename="file"`, header.Get("Content-Disposition"))
		assert.Equal(t, "nosniff", header.Get("X-Content-Type-Options"))
		assert.Contains(t, header.Get("Content-Security-Policy"), "sandbox;")
	}
}

var awkwardNames = map[string]string{
	"../../etc/passwd": "passwd", `C:\Users\x\notes.txt`: "notes.txt", `say "hi"; x=1.txt`: "say _hi_; x=1.txt", "..": "file",
	"a\r\nSet-Cookie: x": "a__Set-Cookie_ x", "отчёт 报告 100%.md": "отчёт 报告 100%.md", ".bashrc": "_.bashrc", "-rf": "_-rf",
	"nul.txt": "_nul.txt", "\x1b[2Jgnp.\u202eexe": "_[2Jgnp._exe", strings.Repeat("🙂", 250) + ".txt": strings.Repeat("🙂", 49) + ".txt",
}

func TestANameStaysText(t *testing.T) {
	t.Parallel()
	ada := hubtest.Shared(t, hubtest.SQLite).NewAgent(t)
	for name, safe := range awkwardNames {
		f := upload(t, ada.Client, name, "text")
		assert.Equal(t, name, f.Name)
		header := ada.Get(t, f.path()).Is(http.StatusOK).Header.Get("Content-Disposition")
		assert.Regexp(t, `^[ -~]+$`, header)
		_, parameters, err := mime.ParseMediaType(header)
		require.NoError(t, err, header)
		assert.Equal(t, map[string]string{"filename": safe}, parameters)
	}
	for _, name := range []string{strings.Repeat("x", 256), "a\x00b", "\xff"} {
		tryUpload(t, ada.Client, name, "text").Invalid("name")
	}
}

func newSDK(t *testing.T, hub *hubtest.Hub, actor hubtest.Actor, options ...client.Option) *client.Client {
	sdk, err := client.New(hub.URL, client.OAuth(actor.Credential.ClientID, actor.Credential.ClientSecret), options...)
	require.NoError(t, err)
	return sdk
}

// flaky breaks the first upload before it reaches the hub, and every download after 300,000 bytes.
type flaky struct{ uploads, downloads int }

func (f *flaky) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Path == "/api/v1/files" {
		if f.uploads++; f.uploads == 1 {
			_, _ = io.CopyN(io.Discard, request.Body, 1000)
			return nil, io.ErrUnexpectedEOF
		}
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err == nil && response.Header.Get("ETag") != "" {
		f.downloads++
		response.Body = struct {
			io.Reader
			io.Closer
		}{io.LimitReader(response.Body, 300_000), response.Body}
	}
	return response, err
}

func TestTheGoClientRetriesAndResumes(t *testing.T) {
	t.Parallel()
	hub, network, content := hubtest.Shared(t, hubtest.SQLite), &flaky{}, noise(1_000_000)
	sdk := newSDK(t, hub, hub.NewAgent(t), client.WithHTTPClient(&http.Client{Transport: network}))
	f, err := sdk.Upload(t.Context(), client.NewFile{Name: "a.bin", Content: strings.NewReader(content)})
	require.NoError(t, err)
	assert.Equal(t, digest(content), f.SHA256)
	d, err := sdk.Download(t.Context(), f.ID)
	require.NoError(t, err)
	defer d.Close()
	got, err := io.ReadAll(d)
	require.NoError(t, err)
	assert.Equal(t, digest(content), digest(string(got)))
	assert.Equal(t, flaky{uploads: 2, downloads: 4}, *network)

	network.uploads = 0
	_, err = sdk.Upload(t.Context(), client.NewFile{Content: bytes.NewBufferString(content)})
	require.ErrorContains(t, err, "cannot be read again", "the rest of a pipe must not pass for the file")
	f, err = sdk.Upload(t.Context(), client.NewFile{Content: bytes.NewBufferString(content)})
	require.NoError(t, err)
	assert.Equal(t, digest(content), f.SHA256)
}
