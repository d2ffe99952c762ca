package page

import (
	"context"
	"embed"
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/access"
)

//go:embed templates
var layoutFiles embed.FS

// Site is what all of a console's pages share.
type Site struct {
	// PublicURL is where agents reach the hub.
	PublicURL string
	// Prefix is the path of PublicURL. Every link starts with it, and no request does, since the proxy strips it.
	Prefix     string
	Logger     *slog.Logger
	Authority  *access.Authority
	Cookies    Cookies
	Navigation []Link
	AgentLinks []Link
	// Sidebar returns the part of the navigation that depends on the caller.
	Sidebar func(c *Context) Sidebar
	// SignOnPath is that of a Section.
	SignOnPath string

	// templates are parsed on first use, so a hub whose console nobody opens does not hold them.
	templates map[string]func() (*template.Template, error)
}

// AddTemplates makes a section's pages known. See Section.Templates.
func (s *Site) AddTemplates(files fs.FS) {
	if s.templates == nil {
		s.templates = map[string]func() (*template.Template, error){}
	}
	names, _ := fs.Glob(files, "templates/*.html") // only a bad pattern fails
	shared, _ := fs.Glob(files, "templates/shared/*.html")
	for _, name := range names {
		s.templates[strings.TrimSuffix(path.Base(name), ".html")] = sync.OnceValues(func() (*template.Template, error) {
			layout, err := template.New("").Funcs(formats).Funcs(template.FuncMap{"asset": s.assetLink}).ParseFS(layoutFiles, "templates/*.html")
			if err != nil {
				return nil, err
			}
			return layout.ParseFS(files, append(slices.Clone(shared), name)...)
		})
	}
}

// NewContext starts the answer to a request, whose context holds its wire.Arrival. A long poll must end when waiting does.
func (s *Site) NewContext(waiting context.Context, w http.ResponseWriter, r *http.Request) *Context {
	arrival := wire.ArrivalFrom(r.Context())
	request := &Request{
		Caller: arrival.Caller, Refusal: arrival.Refusal, HTTP: r, Waiting: waiting,
		Session: s.Cookies.Read(r, SessionCookie), Values: r.URL.Query(),
	}
	if request.Posted() {
		request.Values = r.PostForm
	}
	return &Context{View: &View{Request: request, site: s, names: map[string]string{}}, Writer: w}
}
