package cli

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// firstSet names the first of some flags that the user gave, if any.
func firstSet(e *env, groups ...[]cli.Flag) string {
	for _, flag := range slices.Concat(groups...) {
		if name := flag.Names()[0]; e.isSet(name) {
			return name
		}
	}
	return ""
}

// checkUnused refuses a selection of states in a command that was given no run.
func (s *selection) checkUnused(e *env) error {
	if flag := firstSet(e, append(s.flags(), s.viewFlags()...)); flag != "" {
		return usagef("--%s chooses among a run's states; name the run, or leave it out", flag)
	}
	return nil
}
