package console

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agenthub-go/agenthub/ports"
)

const pageSize = 50

// field is an input with its label, and after a failure what was typed and what is wrong with it.
type field struct {
	Name, Label, Hint, Type string
	Value, Problem          string
	Required                bool
	Options                 []option
}

type option struct{ Value, Label string }

// Field describes an optional line of text. Its name is the one that the use case blames.
func (v *visit) Field(name, label, hint string) field {
	f := field{Name: name, Label: label, Hint: hint, Type: "text", Value: v.Typed(name)}
	if v.Failure != nil {
		f.Problem = v.Failure.Details[name]
	}
	return f
}

// Needed makes the field required.
func (f field) Needed() field { f.Required = true; return f }

// As sets the type of the input.
func (f field) As(inputType string) field { f.Type = inputType; return f }

// Holding gives the field a value, unless one was typed.
func (f field) Holding(value string) field {
	if f.Value == "" && f.Problem == "" {
		f.Value = value
	}
	return f
}

// Or adds a choice, which makes the field a menu.
func (f field) Or(value, label string) field {
	f.Options = append(slices.Clone(f.Options), option{value, label})
	return f
}

// button is a form that is one button. With a Question it asks before it acts.
type button struct {
	Label, Action, CSRF   string
	Name, Value           string
	Question, Consequence string
	Style                 string
	Disabled              bool
}

// Button describes a button that posts to the action.
func (v *visit) Button(label, action string) button {
	return button{Label: label, Action: action, CSRF: v.CSRF(), Disabled: v.ReadOnly()}
}

// Sending adds a field to what the button posts.
func (b button) Sending(name, value string) button { b.Name, b.Value = name, value; return b }

// Styled sets the button's class.
func (b button) Styled(class string) button { b.Style = class; return b }

// Asking makes the button ask first.
func (b button) Asking(question, consequence string) button {
	b.Question, b.Consequence = question, consequence
	return b
}

// pager says which part of a list is shown, and links to its neighbours.
type pager struct {
	First, Last, Total int
	Previous, Next     string
}

// window is the part of a list that the address asks for. Anything but a page's number means the first.
func (v *visit) window() ports.Page {
	page, _ := strconv.ParseInt(v.r.URL.Query().Get("page"), 10, 24)
	return ports.Page{Offset: max(int(page)-1, 0) * pageSize, Limit: pageSize}
}

// windowOf cuts that part from a whole list.
func windowOf[T any](v *visit, all []T) []T {
	rest := all[min(v.window().Offset, len(all)):]
	return rest[:min(pageSize, len(rest))]
}

// Pager describes the window's place in a list of that length.
func (v *visit) Pager(total int) pager {
	offset := v.window().Offset
	link := func(page int) string {
		query := v.r.URL.Query()
		query.Set("page", strconv.Itoa(page))
		return v.Home + "?" + query.Encode()
	}
	p := pager{First: min(offset+1, total), Last: min(offset+pageSize, total), Total: total}
	if offset > 0 {
		p.Previous = link(offset / pageSize)
	}
	if p.Last < total {
		p.Next = link(offset/pageSize + 2)
	}
	return p
}

// words splits a typed list at commas and white space.
func words(list string) []string {
	return strings.FieldsFunc(list, func(char rune) bool { return char == ',' || unicode.IsSpace(char) })
}
