package files

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/application/files"
)

// readText reads up to limit bytes from an offset, ending on a whole character. It reports false if they are not text.
func readText(download *files.Download, offset int64, limit int) (chunk []byte, isText bool, err error) {
	if _, err := download.Seek(offset, io.SeekStart); err != nil {
		return nil, false, err
	}
	chunk, err = io.ReadAll(io.LimitReader(download, int64(limit)+1))
	if err != nil {
		return nil, false, err
	}
	chunk = cutAtRune(chunk, limit)
	// A log with a few broken bytes is still text, and so is a page that starts inside a character.
	readable := strings.HasPrefix(download.ContentType, "text/") || utf8.Valid(bytes.TrimLeft(chunk, string(utf8.RuneError)))
	return chunk, readable && bytes.IndexByte(chunk, 0) < 0, nil
}

// cutAtRune returns at most limit bytes, without splitting a character.
func cutAtRune(text []byte, limit int) []byte {
	if len(text) <= limit {
		return text
	}
	for end := limit; end > limit-utf8.UTFMax; end-- {
		if utf8.RuneStart(text[end]) {
			return text[:end]
		}
	}
	return text[:limit]
}
