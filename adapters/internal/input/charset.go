package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"mime"
	"net/http"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	maxBodyBytes = 1 << 20
	// badByte replaces input that could not be transcoded. It is never valid UTF-8,
	// so the decoder finds it later and can name the field.
	badByte = 0xFF
)

var (
	utf8BOM     = []byte("\uFEFF")
	errTooLarge = fault.ErrTooLarge.Saying("The request body is larger than 1 MiB")
)

// readText reads a limited body and transcodes it to UTF-8.
func readText(r *http.Request) ([]byte, error) {
	if r.Body == nil {
		return nil, nil
	}
	if r.ContentLength > maxBodyBytes {
		return nil, errTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes+1))
	if _, limited := errors.AsType[*http.MaxBytesError](err); limited || len(data) > maxBodyBytes {
		return nil, errTooLarge
	}
	if err != nil {
		return nil, fault.Field(payloadField, "ended before it was complete")
	}
	if len(data) == 0 {
		return nil, nil
	}
	if coding := r.Header.Get("Content-Encoding"); coding != "" && bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return nil, fault.Field("Content-Encoding", "is not supported: send the body uncompressed")
	}
	return transcode(data, r.Header.Get("Content-Type"))
}

// transcode detects UTF-16 from the bytes, whatever the header declares. JSON and forms start
// with an ASCII character, so a zero byte next to it means UTF-16.
func transcode(data []byte, contentType string) ([]byte, error) {
	switch {
	case bytes.HasPrefix(data, utf8BOM):
		return data[len(utf8BOM):], nil
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return fromUTF16(data[2:], binary.LittleEndian), nil
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return fromUTF16(data[2:], binary.BigEndian), nil
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return fromUTF16(data, binary.LittleEndian), nil
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return fromUTF16(data, binary.BigEndian), nil
	case strings.Contains(contentType, ";"):
		_, parameters, _ := mime.ParseMediaType(contentType)
		return fromCharset(data, strings.ToLower(parameters["charset"]))
	default:
		return data, nil
	}
}

func fromCharset(data []byte, charset string) ([]byte, error) {
	// Browsers read "us-ascii" as windows-1252, which would be a guess.
	if charset == "" || charset == "us-ascii" || charset == "ascii" || strings.HasPrefix(charset, "utf-16") {
		return data, nil
	}
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return nil, fault.Field("Content-Type", "names an unknown charset: send UTF-8")
	}
	if encoding == unicode.UTF8 {
		return data, nil
	}
	text, err := encoding.NewDecoder().Bytes(data)
	if err != nil {
		return nil, fault.Field(payloadField, reasonBadBytes)
	}
	return bytes.ReplaceAll(text, []byte(string(utf8.RuneError)), []byte{badByte}), nil
}

// fromUTF16 is not x/text's decoder because that one hides a lone surrogate
// behind U+FFFD, which UTF-16 can also hold on purpose.
func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	text := make([]byte, 0, len(data)/2)
	for len(data) >= 2 {
		char := rune(order.Uint16(data))
		data = data[2:]
		if utf16.IsSurrogate(char) && len(data) >= 2 {
			if pair := utf16.DecodeRune(char, rune(order.Uint16(data))); pair != utf8.RuneError {
				char, data = pair, data[2:]
			}
		}
		if utf16.IsSurrogate(char) {
			text = append(text, badByte)
		} else {
			text = utf8.AppendRune(text, char)
		}
	}
	if len(data) > 0 {
		text = append(text, badByte)
	}
	return text
}
