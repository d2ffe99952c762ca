package files

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
)

// rangeErrors are for the statuses with which http.ServeContent refuses a request.
var rangeErrors = map[int]*fault.Error{
	http.StatusPreconditionFailed:           fault.New(fault.Invalid, "PRECONDITION_FAILED", "The file's ETag is not the one in If-Match"),
	http.StatusRequestedRangeNotSatisfiable: fault.New(fault.Invalid, "RANGE_NOT_SATISFIABLE", "The Range is malformed or starts past the file's end"),
}

// serve sends a file so that it can never run as a page of the hub. It returns an error only if it has sent nothing.
func serve(w http.ResponseWriter, r *http.Request, download *files.Download, contentType string) error {
	if strings.Contains(r.Header.Get("Range"), ",") {
		r.Header.Del("Range") // RFC 9110, 14.2 allows this. Many small ranges would each cost a read of the store.
	}
	response := &heldResponse{ResponseWriter: w, header: http.Header{}}
	response.header.Set("Content-Type", contentType)
	response.header.Set("Content-Disposition", contentDisposition(download.File))
	response.header.Set("Content-Security-Policy", "sandbox; default-src 'none'; frame-ancestors 'none'")
	response.header.Set("X-Content-Type-Options", "nosniff")
	response.header.Set("ETag", `"`+download.SHA256+`"`)
	content := &watchedContent{ReadSeeker: download}
	http.ServeContent(response, r, "", time.Time{}, content)

	switch refusal := rangeErrors[response.status]; {
	case response.sent: // after a failure the body is shorter than its Content-Length, which tells the client
	case content.failure != nil:
		return content.failure
	case refusal != nil:
		w.Header().Set("Content-Range", fmt.Sprintf("bytes */%d", download.Size))
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(response.status)
		_ = json.NewEncoder(w).Encode(wire.NewError(refusal)) // fails only if the client has gone
	default:
		response.sendHeader()
	}
	return nil
}

// contentDisposition follows RFC 6266: a plain ASCII name for old clients, and the real one encoded as RFC 8187 says.
func contentDisposition(f file.File) string {
	disposition, name := "attachment", file.SafeName(f.Name)
	if f.IsImage() {
		disposition = "inline"
	}
	plain := strings.Map(func(r rune) rune {
		if r > '~' || r == '%' || r == ';' {
			return '_'
		}
		return r
	}, name)
	disposition += `; filename="` + plain + `"`
	if plain == name {
		return disposition
	}
	var encoded strings.Builder
	for _, b := range []byte(name) {
		if 'a' <= b|0x20 && b|0x20 <= 'z' || '0' <= b && b <= '9' || strings.IndexByte("-._~", b) >= 0 {
			encoded.WriteByte(b)
		} else {
			fmt.Fprintf(&encoded, "%%%02X", b)
		}
	}
	return disposition + "; filename*=UTF-8''" + encoded.String()
}

// heldResponse keeps the header back until there are bytes to send, so that a store that is down gives a proper error.
type heldResponse struct {
	http.ResponseWriter
	header http.Header
	status int
	sent   bool
}

func (h *heldResponse) Header() http.Header    { return h.header }
func (h *heldResponse) WriteHeader(status int) { h.status = status }

func (h *heldResponse) Write(data []byte) (int, error) {
	if _, failed := rangeErrors[h.status]; failed {
		return len(data), nil // This drops net/http's own error text, for serve to replace.
	}
	if !h.sent {
		h.sendHeader()
	}
	extendWriteDeadline(h.ResponseWriter)
	return h.ResponseWriter.Write(data)
}

func (h *heldResponse) sendHeader() {
	h.sent = true
	maps.Copy(h.ResponseWriter.Header(), h.header)
	h.ResponseWriter.WriteHeader(h.status)
}

// watchedContent keeps the error that http.ServeContent drops.
type watchedContent struct {
	io.ReadSeeker
	failure error
}

func (c *watchedContent) Read(into []byte) (int, error) {
	n, err := c.ReadSeeker.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		c.failure = err
	}
	return n, err
}
