package cli

import (
	"strings"
	"testing"
)

func TestLongListsOfFlagsHaveHeadings(t *testing.T) {
	const longestList = 24
	eachCommand(commands(), []string{"blocklab"}, func(c *command, path []string) {
		name, listed := strings.Join(path, " "), 0
		for _, section := range flagSections(c.shownFlags(), topicsOf(name)) {
			listed += len(section.entries)
			if len(section.entries) > longestList || section.heading == "Other flags" && len(section.entries) > 0 {
				t.Errorf("%s: give these flags a topic in help_topics.go: %v", name, section.entries)
			}
		}
		if listed != len(c.shownFlags()) {
			t.Errorf("%s lists %d of its %d flags", name, listed, len(c.shownFlags()))
		}
	})
	_, help := runLine(commands(), nil, "fit --help")
	if first, _, _ := strings.Cut(help, "What the network is:"); !strings.Contains(first, "\n  --groups N ") || strings.Contains(first, "--kappa") {
		t.Errorf("fit's help opens with:\n%s", first)
	}
}
