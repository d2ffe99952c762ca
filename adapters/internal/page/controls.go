package page

import (
	"slices"
	"strconv"

	"github.com/agenthub-go/agenthub/ports"
)

const pageSize = 50

// Field is an input with its label, and after a failure what was typed and what is wrong with it.
type Field struct {
	Name, Label, Hint, Type string
	Value, Problem          string
	Required                bool
	Options                 []Option
}

// Option is a choice of a menu.
type Option struct{ Value, Label string }

// Field describes an optional line of text. Its name is the one that the use case gives in its errors.
func (v *View) Field(name, label, hint string) Field {
	f := Field{Name: name, Label: label, Hint: hint, Type: "text", Value: v.Typed(name)}
	if v.Failure != nil {
		f.Problem = v.Failure.Details[name]
	}
	return f
}

// Mandatory makes the field required.
func (f Field) Mandatory() Field { f.Required = true; return f }

// As sets the type of the input.
func (f Field) As(inputType string) Field { f.Type = inputType; return f }

// WithValue gives the field a value, unless one was typed.
func (f Field) WithValue(value string) Field {
	if f.Value == "" && f.Problem == "" {
		f.Value = value
	}
	return f
}

// Or adds a choice, which makes the field a menu.
func (f Field) Or(value, label string) Field {
	f.Options = append(slices.Clone(f.Options), Option{value, label})
	return f
}

// Button is a form that is one button. With a Question it asks before it acts.
type Button struct {
	Label, Action, CSRF   string
	Name, Value           string
	Question, Consequence string
	Style                 string
	Disabled              bool
}

// Button describes a button that posts to the action.
func (v *View) Button(label, action string) Button {
	return Button{Label: label, Action: action, CSRF: v.CSRF(), Disabled: v.ReadOnly()}
}

// WithField adds a field to what the button posts.
func (b Button) WithField(name, value string) Button { b.Name, b.Value = name, value; return b }

// Styled sets the button's class.
func (b Button) Styled(class string) Button { b.Style = class; return b }

// WithConfirmation makes the button ask first.
func (b Button) WithConfirmation(question, consequence string) Button {
	b.Question, b.Consequence = question, consequence
	return b
}

// Pager says which part of a list is shown, and links to its neighbours.
type Pager struct {
	First, Last, Total int
	Previous, Next     string
}

// Window is the part of a list that the address asks for. Anything but a page's number means the first.
func (v *View) Window() ports.Page {
	page, _ := strconv.ParseInt(v.HTTP.URL.Query().Get("page"), 10, 24)
	return ports.Page{Offset: max(int(page)-1, 0) * pageSize, Limit: pageSize}
}

// WindowOf cuts that part from a whole list.
func WindowOf[T any](c *Context, all []T) []T {
	rest := all[min(c.Window().Offset, len(all)):]
	return rest[:min(pageSize, len(rest))]
}

// Pager describes the window's place in a list of that length.
func (v *View) Pager(total int) Pager {
	offset := v.Window().Offset
	link := func(page int) string {
		query := v.HTTP.URL.Query()
		query.Set("page", strconv.Itoa(page))
		return v.Home + "?" + query.Encode()
	}
	p := Pager{First: min(offset+1, total), Last: min(offset+pageSize, total), Total: total}
	if offset > 0 {
		p.Previous = link(offset / pageSize)
	}
	if p.Last < total {
		p.Next = link(offset/pageSize + 2)
	}
	return p
}
