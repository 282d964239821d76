package render

import (
	"bufio"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// csvWriter writes RFC 4180 rows. Unlike encoding/csv it takes numbers as they
// are, which matters in exports of millions of rows.
type csvWriter struct {
	out           *bufio.Writer
	delimiter     byte
	raw, terminal bool
	// How many cells were altered, and why.
	formulas, controls int
}

func (t *Table) writeCSV(w io.Writer, o Options) (notes []string, err error) {
	c := csvWriter{out: bufio.NewWriterSize(w, 1<<16), delimiter: ',', raw: o.Raw, terminal: IsTerminal(w)}
	if o.Tabs {
		c.delimiter = '\t'
	}
	if err := c.row(t.header()); err != nil {
		return nil, err
	}
	for row := range t.rows() {
		if err := c.row(row); err != nil {
			return nil, err
		}
	}
	return c.notes(), c.out.Flush()
}

func (c *csvWriter) row(cells []Cell) error {
	line := c.out.AvailableBuffer()
	for i := range cells {
		if i > 0 {
			line = append(line, c.delimiter)
		}
		switch cell := &cells[i]; cell.kind {
		case intCell:
			line = strconv.AppendInt(line, cell.whole, 10)
		case floatCell:
			line = strconv.AppendFloat(line, cell.real, 'g', -1, 64)
		case textCell:
			line = append(line, quoteCSV(c.guard(cell.text))...)
		case emptyCell:
		}
	}
	_, err := c.out.Write(append(line, '\n'))
	return err
}

// guard keeps text from running as a formula or acting on a terminal, which a
// pipe may well end at.
func (c *csvWriter) guard(text string) string {
	if !c.raw && isFormula(text) {
		text = "'" + text
		c.formulas++
	}
	switch {
	case c.terminal:
		return Escape(text)
	case c.raw:
		return text
	}
	escaped := escapeExcept(text, "\t\n")
	if escaped != text {
		c.controls++
	}
	return escaped
}

var signedNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`) })

// isFormula reports whether a spreadsheet would evaluate the text.
func isFormula(text string) bool {
	text = strings.TrimLeft(text, " \n")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0 && !signedNumber().MatchString(text)
}

func quoteCSV(text string) string {
	// Spreadsheets in many locales split at semicolons, and some at tabs.
	if !strings.ContainsAny(text, ",;\t\"\r\n") && strings.TrimSpace(text) == text {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

func (c *csvWriter) notes() []string {
	var notes []string
	if c.formulas > 0 {
		notes = append(notes, "put an apostrophe before "+Count(c.formulas, "cell")+
			" that a spreadsheet would run as a formula; --raw turns this off")
	}
	if c.controls > 0 {
		notes = append(notes, "spelled out the control characters in "+Count(c.controls, "cell")+"; --raw turns this off")
	}
	return notes
}
