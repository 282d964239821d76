package text

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// codePage is a legacy encoding for a script other than Latin.
type codePage struct {
	name string
	// Of a page with one byte a letter, script is that of its letters.
	script *unicode.RangeTable
	// Of a page with two, common holds the ranges that its standard gives to
	// punctuation, to kana or hangul, and to the characters in everyday use.
	common [][2]uint16
	// lowestTrail is the least second byte of those.
	lowestTrail byte
	// obsolete marks a page that few files are in.
	obsolete bool
}

// codePages lists first the more used of those that may fit equally well.
var codePages = []codePage{
	{name: "EUC-KR", common: [][2]uint16{{0xA1A1, 0xA3FE}, {0xB0A1, 0xC8FE}}, lowestTrail: 0xA1},
	{name: "EUC-JP", common: [][2]uint16{{0xA1A1, 0xA5FE}, {0xB0A1, 0xCFFE}}, lowestTrail: 0xA1},
	{name: "GB18030", common: [][2]uint16{{0xA1A1, 0xA3FE}, {0xB0A1, 0xD7FE}}, lowestTrail: 0xA1},
	{name: "Shift_JIS", common: [][2]uint16{{0x8140, 0x8396}, {0x889F, 0x9872}}},
	{name: "Big5", common: [][2]uint16{{0xA140, 0xC67E}}},
	{name: "Windows-1251", script: unicode.Cyrillic},
	{name: "KOI8-U", script: unicode.Cyrillic},
	{name: "IBM866", script: unicode.Cyrillic, obsolete: true},
	{name: "ISO-8859-5", script: unicode.Cyrillic, obsolete: true},
	{name: "x-mac-cyrillic", script: unicode.Cyrillic, obsolete: true},
	{name: "Windows-1253", script: unicode.Greek},
	{name: "Windows-1255", script: unicode.Hebrew},
	{name: "Windows-874", script: unicode.Thai},
}

// commonLetters make up about three quarters of most texts in each script.
var commonLetters = map[*unicode.RangeTable]string{
	unicode.Cyrillic: "оеаиінтсрвлк",
	unicode.Greek:    "αάοιίετσςνηρκλ",
	unicode.Hebrew:   "יוהלארתמבנש",
	unicode.Thai:     "านรอกเงมยลวดทสต\u0e31\u0e34\u0e35\u0e48\u0e49",
}

const (
	// usualShare is how much of a sample must look as its code page would have it.
	// Names hold more rare characters than prose does.
	usualShare = 0.75
	// A page of one byte a letter has about rareLetters beside the common ones, if case
	// is ignored. One of two has about rareCharacters, which are rareShare of a text.
	rareLetters, rareCharacters, rareShare = 40, 5000, 0.05
	// obsoleteOdds is the log prior odds of an obsolete page, about one in fifty.
	obsoleteOdds = -4
	// fewestBytes beyond ASCII are needed to tell a script from stray accents.
	fewestBytes = 4
)

// guessCodePage returns the likeliest code page of text that is not UTF-8, among
// those in which its words are well formed, or "" if it may be Latin. It counts
// single characters, since models of prose mistake lists of names.
func guessCodePage(data []byte) (name string, enc encoding.Encoding) {
	words, best := foreignWords(data), math.Inf(-1)
	for _, page := range codePages {
		if common, rare, fits := page.fit(words); fits {
			if score := page.logPosterior(common, rare); score > best {
				name, enc, best = page.name, page.encoding(), score
			}
		}
	}
	return name, enc
}

// logPosterior takes a page's common characters to be equally likely, and so its rare ones.
func (page codePage) logPosterior(common, rare int) (score float64) {
	if page.obsolete {
		score = obsoleteOdds
	}
	commonKinds, rareKinds, share := utf8.RuneCountInString(commonLetters[page.script]), rareLetters, usualShare
	for _, span := range page.common {
		rows, columns := int(span[1]>>8-span[0]>>8)+1, 0xFF-int(max(page.lowestTrail, '@'))
		commonKinds, rareKinds, share = commonKinds+rows*columns, rareCharacters, 1-rareShare
	}
	return score + float64(common)*math.Log(share/float64(commonKinds)) + float64(rare)*math.Log((1-share)/float64(rareKinds))
}

// foreignWords returns the different words that have bytes beyond ASCII. No code
// page uses a byte below @ inside a character, apart from rare ones of GB18030.
func foreignWords(data []byte) (words [][]byte) {
	seen := map[string]bool{}
	for word := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r < '@' }) {
		if !isASCII(word) && !seen[string(word)] {
			words, seen[string(word)] = append(words, word), true
		}
	}
	return words
}

func (page codePage) encoding() encoding.Encoding {
	enc, _ := Encoding(page.name) // a test holds the names
	return enc
}

// fit counts the characters, and says whether the words are well formed. All those of
// a word that is not count as rare.
func (page codePage) fit(words [][]byte) (common, rare int, fits bool) {
	decoder := page.encoding().NewDecoder()
	var wellFormed, foreignBytes, characters int
	for _, word := range words {
		decoded, err := decoder.Bytes(word)
		if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
			return 0, 0, false
		}
		letters := []rune(strings.Map(dropASCII, string(decoded)))
		foreignBytes += len(word) - utf8.RuneCount(decoded) + len(letters)
		characters += len(letters)
		if page.script != nil { // a Latin letter here may be the second byte of a character
			characters += len(word) - len(letters)
		}
		// An accent among Latin letters decodes to one foreign letter among them.
		latin := len(letters) < 2 && bytes.ContainsFunc(decoded, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
		if !latin && (page.script == nil || page.spells(letters) && len(letters)*3 >= len(word)*2) {
			wellFormed, common = wellFormed+1, common+page.countCommon(word, letters)
		}
	}
	usual := func(part, whole int) bool { return float64(part) >= usualShare*float64(whole) }
	return common, characters - common, foreignBytes >= fewestBytes && usual(wellFormed, len(words)) && (page.script != nil || usual(common, characters))
}

func dropASCII(r rune) rune {
	if r < utf8.RuneSelf {
		return -1
	}
	return r
}

func (page codePage) countCommon(word []byte, letters []rune) (count int) {
	if page.script != nil {
		common := commonLetters[page.script]
		return len(slices.DeleteFunc(slices.Clone(letters), func(r rune) bool { return !strings.ContainsRune(common, unicode.ToLower(r)) }))
	}
	for at := 0; at+1 < len(word); at++ {
		if word[at] < utf8.RuneSelf {
			continue
		}
		code := uint16(word[at])<<8 | uint16(word[at+1])
		at++
		if word[at] >= page.lowestTrail && slices.ContainsFunc(page.common, func(r [2]uint16) bool { return r[0] <= code && code <= r[1] }) {
			count++
		}
	}
	return count
}

// spells reports whether letters are of the page's script, with no capital after
// a small one. Quotation marks and dashes may stand among them.
func (page codePage) spells(letters []rune) bool {
	for at, r := range letters {
		if !unicode.Is(page.script, r) && !strings.ContainsRune("«»„“”’–—№\u00a0", r) || at > 0 && unicode.IsLower(letters[at-1]) && unicode.IsUpper(r) {
			return false
		}
	}
	return slices.ContainsFunc(letters, unicode.IsLetter)
}
