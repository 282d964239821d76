package render

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

const (
	barWidth = 20
	// Work that ends within barInterval shows no bar at all.
	barInterval = 150 * time.Millisecond
	// Plain lines start at the first interval and slow down to the last.
	firstLineInterval = 5 * time.Second
	lastLineInterval  = 10 * time.Minute
	// After reminderInterval without news, the last is shown again with its age.
	reminderInterval = 2 * time.Second
)

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// Console writes notes, warnings, errors and progress, each as one line with
// its control characters escaped. It is safe for concurrent use.
type Console struct {
	w   io.Writer
	now func() time.Time
	// columns is the width of the terminal, 0 where there is none.
	columns func() int
	// held is nil unless the console is from Aside.
	held *strings.Builder

	mu       sync.Mutex
	drawn    int // width of the bar on the screen
	due      time.Time
	interval time.Duration
	latest   progress
	// reminder runs from the first Progress to EndProgress.
	reminder *time.Timer
}

type progress struct {
	done float64
	text string
	at   time.Time
}

// NewConsole returns a console that writes to w, normally standard error.
func NewConsole(w io.Writer) *Console {
	return &Console{w: w, now: time.Now, columns: func() int { return terminalWidth(w) }}
}

func terminalWidth(w io.Writer) int {
	f, ok := w.(*os.File)
	if !ok || !IsTerminal(f) || os.Getenv("TERM") == "dumb" {
		return 0
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return screenWidth
}

// Aside returns a console for work that goes on beside other work. It shows no progress,
// and holds its lines back for Repeat.
func (c *Console) Aside() *Console {
	held := &strings.Builder{}
	return &Console{w: held, now: c.now, columns: func() int { return 0 }, held: held}
}

// Repeat writes the lines of a console from Aside, whose work has ended.
func (c *Console) Repeat(aside *Console) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprint(c.w, aside.held.String())
}

// Say tells what was done.
func (c *Console) Say(format string, args ...any) { c.line("", format, args) }

// Note tells of a choice or a change that the user may not expect.
func (c *Console) Note(format string, args ...any) { c.line("note: ", format, args) }

// Warn tells that a result may mislead.
func (c *Console) Warn(format string, args ...any) { c.line("warning: ", format, args) }

// Error tells what failed.
func (c *Console) Error(err error) { c.line("blocklab: ", "%v", []any{err}) }

func (c *Console) line(prefix, format string, args []any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintln(c.w, prefix+Escape(fmt.Sprintf(format, args...)))
}

// Progress shows how far some work is, from 0 to 1: as a bar on a terminal,
// and as an occasional plain line elsewhere. Call it as often as is handy, and
// EndProgress when the work is over.
func (c *Console) Progress(done float64, text string) {
	if c.held != nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest = progress{done, text, c.now()}
	if c.reminder == nil {
		c.reminder = time.AfterFunc(reminderInterval, c.remind)
	}
	c.show(done, text)
}

// Busy is Progress for work that cannot say how far it is.
func (c *Console) Busy(text string) { c.Progress(unmeasured, text) }

const unmeasured = -1

// remind shows that work goes on, where one step takes too long to report itself.
func (c *Console) remind() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.reminder == nil {
		return
	}
	if silence := c.now().Sub(c.latest.at); silence >= reminderInterval {
		c.show(c.latest.done, fmt.Sprintf("%s (%v on this step)", c.latest.text, silence.Round(time.Second)))
	}
	c.reminder.Reset(reminderInterval)
}

func (c *Console) show(done float64, text string) {
	now, columns := c.now(), c.columns()
	if c.due.IsZero() {
		c.interval = firstLineInterval
		if columns > 0 {
			c.interval = barInterval
		}
		c.due = now.Add(c.interval)
	}
	if now.Before(c.due) {
		return
	}
	measured := done != unmeasured
	done, text = min(done, 1), Escape(text)
	if !(done > 0) {
		done = 0
	}
	if measured {
		text = fmt.Sprintf("%3.0f%% %s", 100*done, text)
	}
	if columns > 0 {
		c.drawBar(done, text, columns)
	} else {
		fmt.Fprintln(c.w, text)
		c.interval = min(c.interval*3/2, lastLineInterval)
	}
	c.due = now.Add(c.interval)
}

func (c *Console) drawBar(done float64, text string, columns int) {
	bar := fmt.Sprintf("[%-*s] %s", barWidth, strings.Repeat("#", int(done*barWidth)), text)
	// The last column stays free, or the line would wrap and could not be erased.
	bar = runewidth.Truncate(runewidth.FillRight(bar, c.drawn), columns-1, "")
	fmt.Fprint(c.w, "\r"+bar)
	c.drawn = runewidth.StringWidth(bar)
}

// EndProgress takes the bar off the screen.
func (c *Console) EndProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.due = time.Time{}
	if c.reminder != nil {
		c.reminder.Stop()
		c.reminder = nil
	}
}

func (c *Console) erase() {
	if c.drawn > 0 {
		fmt.Fprint(c.w, "\r"+strings.Repeat(" ", c.drawn)+"\r")
		c.drawn = 0
	}
}
