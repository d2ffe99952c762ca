package files

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"time"

	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	// A transfer may take any time, as long as each progressBytes take at most progressTimeout.
	progressBytes   = 32 << 10
	progressTimeout = 30 * time.Second
	// formOverhead is how much of a multipart body may be something other than the file.
	formOverhead = 256 << 10
	// fieldOverhead is roughly the size of a part's boundary and header.
	fieldOverhead = 100
)

// streamable is a request body that can leave the server's limit on large requests that are still arriving.
type streamable interface{ Stream() }

// streamBody returns a request's body, free of the limits that suit a body which is held in memory.
func streamBody(w http.ResponseWriter, r *http.Request) io.ReadCloser {
	if body, ok := r.Body.(streamable); ok {
		body.Stream()
	}
	return &progressReader{ReadCloser: r.Body, controller: http.NewResponseController(w)}
}

type progressReader struct {
	io.ReadCloser
	controller *http.ResponseController
	// untilExtension is how many bytes must come before the deadline moves again.
	untilExtension int
}

func (r *progressReader) Read(into []byte) (int, error) {
	if r.untilExtension <= 0 {
		r.untilExtension = progressBytes
		// The write deadline too, for "100 Continue". Both fail only on a writer without deadlines.
		_ = r.controller.SetReadDeadline(time.Now().Add(progressTimeout))
		_ = r.controller.SetWriteDeadline(time.Now().Add(progressTimeout))
	}
	n, err := r.ReadCloser.Read(into)
	r.untilExtension -= n
	return n, err
}

func extendWriteDeadline(w http.ResponseWriter) {
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(progressTimeout)) // fails only on a writer without deadlines
}

// readUpload takes the raw body, or the one file of a multipart form.
func readUpload(w http.ResponseWriter, r *http.Request, name string, maxSize int64) (files.Upload, error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return files.Upload{}, fault.Field("Content-Encoding", "is not supported; send the bytes that are to be stored")
	}
	contentType := r.Header.Get("Content-Type")
	if mediaType, _, _ := mime.ParseMediaType(contentType); mediaType != "multipart/form-data" {
		return files.Upload{Name: name, ContentType: contentType, Size: r.ContentLength, Content: streamBody(w, r)}, nil
	}
	upload, err := readForm(w, r, maxSize, url.Values{})
	upload.Name = cmp.Or(name, upload.Name)
	return upload, err
}

var errNoFile = fault.Field("body", "must be a multipart form with one part that has a filename or is named file")

// readForm returns a form's file, and sets in fields those that come before it.
func readForm(w http.ResponseWriter, r *http.Request, maxSize int64, fields url.Values) (files.Upload, error) {
	if r.ContentLength > maxSize+formOverhead {
		return files.Upload{Size: r.ContentLength}, nil // the use case refuses this size
	}
	_, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	form := multipart.NewReader(io.LimitReader(streamBody(w, r), maxSize+formOverhead), parameters["boundary"])
	part, err := nextFile(form, fields)
	if err != nil {
		return files.Upload{}, errNoFile
	}
	return files.Upload{Name: part.FileName(), ContentType: part.Header.Get("Content-Type"), Size: -1, Content: &onlyFile{part: part, form: form}}, nil
}

func nextFile(form *multipart.Reader, fields url.Values) (*multipart.Part, error) {
	for left := formOverhead; left > 0; {
		part, err := form.NextPart()
		if err != nil || part.FileName() != "" || part.FormName() == "file" {
			return part, err
		}
		value, err := io.ReadAll(io.LimitReader(part, int64(left)))
		if err != nil {
			return nil, err
		}
		fields.Set(part.FormName(), string(value))
		left -= fieldOverhead + len(part.FormName()) + len(value)
	}
	return nil, errNoFile
}

// onlyFile fails at its end if another file follows, which would otherwise be lost without a word.
type onlyFile struct {
	part *multipart.Part
	form *multipart.Reader
	end  error
}

func (f *onlyFile) Read(into []byte) (int, error) {
	if f.end != nil {
		return 0, f.end
	}
	n, err := f.part.Read(into)
	if errors.Is(err, io.EOF) {
		if _, err = nextFile(f.form, url.Values{}); err == nil {
			err = fault.Field("body", "has more than one file; upload each in a request of its own")
		}
	}
	f.end = err
	return n, err
}
