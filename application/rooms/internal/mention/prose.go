package mention

import (
	"regexp"
	"slices"
	"strings"
)

// prose returns the parts of a Markdown text that are outside fenced blocks and backticks (CommonMark 4.5 and 6.1).
func prose(text string) (parts []string) {
	var fence string // that of the open block
	paragraphStart, offset := 0, 0
	for line := range strings.Lines(text) {
		lineStart := offset
		offset += len(line)
		marker, info := fenceOf(line)
		switch {
		case fence != "":
			if strings.HasPrefix(marker, fence) && info == "" {
				fence = ""
			}
		case marker != "" || strings.TrimSpace(line) == "":
			fence, parts = marker, append(parts, outsideBackticks(text[paragraphStart:lineStart])...)
		default:
			continue
		}
		paragraphStart = offset
	}
	return append(parts, outsideBackticks(text[paragraphStart:])...)
}

// fenceOf returns the run of backticks or tildes that makes a line a fence, and the text after it. A fence may be in a list or a quote.
func fenceOf(line string) (marker, info string) {
	line = strings.TrimLeft(line, " \t>-*+.0123456789")
	if !strings.HasPrefix(line, "```") && !strings.HasPrefix(line, "~~~") {
		return "", ""
	}
	info = strings.TrimLeft(line, line[:1])
	if strings.Contains(info, line[:1]) { // it ends on this line, so it is inline
		return "", ""
	}
	return line[:len(line)-len(info)], strings.TrimSpace(info)
}

var backticks = regexp.MustCompile("`+")

// outsideBackticks cuts out each span between two runs of as many backticks. A run without a partner is plain text.
func outsideBackticks(paragraph string) (parts []string) {
	runs := backticks.FindAllStringIndex(paragraph, -1)
	// partner[i] is the next run that is as long as run i, or 0.
	partner, nextOfLength := make([]int, len(runs)), map[int]int{}
	for i, run := range slices.Backward(runs) {
		partner[i], nextOfLength[run[1]-run[0]] = nextOfLength[run[1]-run[0]], i
	}
	start := 0
	for i := 0; i < len(runs); i++ {
		if partner[i] > 0 {
			parts = append(parts, paragraph[start:runs[i][0]])
			i = partner[i]
			start = runs[i][1]
		}
	}
	return append(parts, paragraph[start:])
}
