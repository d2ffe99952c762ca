package searchtext

import (
	"strings"
	"unicode"
)

// byCharacter lists the scripts whose words cannot be found by spaces: they have none, or attach endings, as Korean does.
var byCharacter = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Bopomofo, unicode.Yi,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tai_Tham, unicode.New_Tai_Lue, unicode.Tai_Viet,
	unicode.Javanese, unicode.Balinese,
	{R16: []unicode.Range16{ // Japanese letters that Unicode gives to no script
		{Lo: 0x3006, Hi: 0x3006, Stride: 1}, {Lo: 0x3031, Hi: 0x3035, Stride: 1}, {Lo: 0x30fc, Hi: 0x30fc, Stride: 1},
	}},
}

// standsAlone matches the letters and digits of those scripts, and emoji.
func standsAlone(r rune) bool {
	return unicode.Is(unicode.So, r) || unicode.In(r, byCharacter...) && !unicode.IsPunct(r)
}

// ignored holds the marks that writers often leave out, and invisible characters within words.
var ignored = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x00ad, Hi: 0x00ad, Stride: 1}, // soft hyphen
	{Lo: 0x0300, Hi: 0x036f, Stride: 1}, // Latin, Greek and Cyrillic accents
	{Lo: 0x0591, Hi: 0x05bd, Stride: 1}, // Hebrew cantillation and vowels
	{Lo: 0x05bf, Hi: 0x05c1, Stride: 2},
	{Lo: 0x05c2, Hi: 0x05c7, Stride: 5},
	{Lo: 0x0640, Hi: 0x0640, Stride: 1}, // Arabic tatweel
	{Lo: 0x064b, Hi: 0x065f, Stride: 1}, // Arabic vowels
	{Lo: 0x0670, Hi: 0x0670, Stride: 1},
	{Lo: 0x200c, Hi: 0x200f, Stride: 1}, // joiners and direction marks
	{Lo: 0x2060, Hi: 0x2060, Stride: 1},
	{Lo: 0xfe00, Hi: 0xfe0f, Stride: 1}, // variation selectors
}, LatinOffset: 1}

func dropIgnored(r rune) rune {
	if unicode.Is(ignored, r) {
		return -1
	}
	return r
}

// plainLetters covers the letters with strokes, and the ligatures, that Unicode does not decompose.
var plainLetters = strings.NewReplacer(
	"ø", "o", "đ", "d", "ð", "d", "ł", "l", "ħ", "h", "ŧ", "t", "ƀ", "b", "ǥ", "g", "ɨ", "i", "ʉ", "u", "ƶ", "z",
	"ı", "i", "æ", "ae", "œ", "oe",
)
