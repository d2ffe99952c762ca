// Package input is the hub's one request decoder. It reads input as people
// really send it, and refuses what is ambiguous with an error that names the
// field and the cause but never repeats a value, which could be a secret.
//
// Every function fills a pointer to a struct by its json tags, then checks its
// validate tags. Absent and null fields keep the value they had, so defaults
// can be set beforehand. A bad field does not stop the others being filled.
//
// The JSON scanner is written by hand. encoding/json matches keys in any case,
// lets the last duplicate win, and repairs invalid text without an error.
// jsontext (go-json-experiment, February 2026) avoids that, but its syntax
// errors do not give the causes that callers are promised, such as an unescaped
// line break in "body". A decoder built on it also needed 27% more instructions
// for BenchmarkJSON, counted with callgrind.
package input

import (
	"bytes"
	"mime"
	"net/http"
	"net/url"
	"reflect"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// payloadField is the field name of an error that is about the whole input.
const payloadField = "payload"

// Body decodes a JSON request body, whatever its Content-Type. An empty body
// is an empty object.
func Body(r *http.Request, into any) error {
	data, err := readText(r)
	if err != nil {
		return err
	}
	return JSON(data, into)
}

// JSON decodes a UTF-8 JSON object. The result shares no memory with data.
func JSON(data []byte, into any) error {
	target := reflect.ValueOf(into).Elem()
	root := typeInfoFor(target.Type())
	d := decoder{data: bytes.TrimPrefix(data, utf8BOM)}
	if err := d.document(root, target); err != nil {
		return err
	}
	return root.validate(into, d.problems)
}

// Form decodes a body that is either form-encoded or JSON. Clients often
// mislabel the two, so the content decides.
func Form(r *http.Request, into any) error {
	form, err := ReadForm(r)
	if err != nil {
		return err
	}
	return form.Decode(into)
}

// FormBody is a body that Form would decode. It can be decoded more than once.
type FormBody struct {
	json   []byte
	values url.Values
}

// ReadForm reads a body whose fields depend on one of them.
func ReadForm(r *http.Request) (FormBody, error) {
	data, err := readText(r)
	if err != nil {
		return FormBody{}, err
	}
	data = bytes.TrimSpace(data)
	if bytes.HasPrefix(data, []byte("{")) {
		return FormBody{json: data}, nil
	}
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType == "multipart/form-data" {
		return FormBody{}, fault.Field(payloadField, "must be application/x-www-form-urlencoded or JSON, not multipart")
	}
	values, err := url.ParseQuery(string(data))
	if err != nil {
		return FormBody{}, fault.Field(payloadField, "is not a valid form: percent-encode each % and ; in a value")
	}
	return FormBody{values: values}, nil
}

// SentEmpty reports whether a form-encoded body has the parameter without a value, which Decode treats as absent.
func (f FormBody) SentEmpty(name string) bool { return f.values.Has(name) && f.values.Get(name) == "" }

// Decode fills a struct from the body.
func (f FormBody) Decode(into any) error {
	if f.json != nil {
		return JSON(f.json, into)
	}
	return Query(f.values, into)
}

// Bytes returns a request body as UTF-8, without a byte-order mark.
func Bytes(r *http.Request) ([]byte, error) {
	data, err := readText(r)
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(data) {
		return nil, fault.Field(payloadField, reasonBadBytes)
	}
	return data, nil
}
