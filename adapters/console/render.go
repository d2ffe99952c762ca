package console

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"path"
	"strings"
	"sync"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
)

//go:embed templates
var templateFiles embed.FS

// pages holds each page joined with the templates that all share.
var pages = sync.OnceValue(func() map[string]*template.Template {
	shared := template.Must(template.New("").Funcs(formats).ParseFS(templateFiles, "templates/shared/*"))
	files, _ := fs.Glob(templateFiles, "templates/*.html") // only a bad pattern fails
	byName := map[string]*template.Template{}
	for _, file := range files {
		byName[strings.TrimSuffix(path.Base(file), ".html")] = template.Must(template.Must(shared.Clone()).ParseFS(templateFiles, file))
	}
	return byName
})

// pageData is a visit, or a struct that embeds one.
type pageData interface {
	Link(segments ...string) string
}

// at says where in the console the page is.
func (v *visit) at(segments ...string) *visit {
	v.Section, v.Home = segments[0], v.Link(segments...)
	return v
}

// show answers with a whole page.
func (v *visit) show(page, title string, data pageData) error {
	v.Title = title
	if v.Notice = v.server.cookies.read(v.r, noticeCookie); v.Notice != "" {
		v.server.cookies.clear(v.w, noticeCookie)
	}
	return v.render(page, "layout", data)
}

// render sends nothing until the template has run to its end.
func (v *visit) render(page, part string, data pageData) error {
	var html bytes.Buffer
	if err := pages()[page].ExecuteTemplate(&html, part, data); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	if v.Failure != nil {
		v.w.WriteHeader(wire.Status(v.Failure.Kind))
	}
	_, _ = html.WriteTo(v.w) // fails only if the browser has gone
	return nil
}

// note puts a failure on the page that is shown next.
func (v *visit) note(err error) {
	v.Failure = wire.Failure(v.server.use.Logger, err, slog.String("requestId", v.w.Header().Get("X-Request-Id")))
}

// excuse notes a failure that is the visitor's to correct on the page, such as a bad filter, and returns any other.
func (v *visit) excuse(err error) error {
	if fault.Is(err, fault.Invalid) {
		v.note(err)
		return nil
	}
	return err
}

// fail answers with a page that is only a failure.
func (v *visit) fail(err error) {
	v.note(err)
	v.Home = ""
	if err := v.show("failure", http.StatusText(wire.Status(v.Failure.Kind)), v); err != nil {
		v.note(err)
		http.Error(v.w, v.Failure.Message, http.StatusInternalServerError)
	}
}

// Posted reports whether the page answers a form, so that reloading it would send the form again.
func (v *visit) Posted() bool { return v.r.Method == http.MethodPost }
