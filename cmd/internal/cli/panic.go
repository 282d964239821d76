package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// reportPanic saves the stack trace, if err is a panic, and returns the end of a message that says
// where it is. On the screen the trace would bury what the user needs, such as how to resume.
func (e *env) reportPanic(err error) string {
	crash, ok := errors.AsType[*parallel.PanicError](err)
	if !ok {
		return ""
	}
	report := fmt.Sprintf("%s\narguments: %q\n\n%s", versionLine(), e.args, crash.Report)
	file, err := os.CreateTemp("", "blocklab-crash-*.txt")
	if err == nil {
		_, err = file.WriteString(report)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		for line := range strings.Lines(report) {
			e.console.Note("%s", strings.TrimSpace(line))
		}
		return fmt.Sprintf("; please report it with the lines above, which could not be saved (%v)", err)
	}
	return "; please report it with the file " + file.Name()
}
