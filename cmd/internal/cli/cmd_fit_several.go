package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/importers"
)

// smallFile is the size, in bytes, up to which a file is fitted beside others. It is about
// that of a small dataset as a list of edges, or as a matrix.
const smallFile = 64 << 10

// fitSeveral fits each file, whatever becomes of the others.
func (o *fitOptions) fitSeveral(e *env, paths []string) error {
	results := make([]*fitted, len(paths))
	small := func(at int) bool {
		info, err := os.Stat(paths[at])
		return err == nil && info.Mode().IsRegular() && info.Size() <= smallFile && paths[at] != "-"
	}
	begun := batch{len(paths), o.newRun.work.threads, small, func(e *env, at, threads int) error {
		own := *o
		own.newRun.work.threads = threads
		err := own.fit(e, paths[at], func(f fitted) error {
			results[at] = &f
			return nil
		})
		if err != nil && !isA[*importers.Error](err) {
			err = fmt.Errorf("%s: %w", paths[at], err)
		}
		return err
	}}.run(e)
	if rest := paths[begun:]; len(rest) > 0 {
		e.console.Note("these files were not reached: %s", strings.Join(rest, ", "))
	}
	if result, some := o.together(e, results); some {
		return o.output.print(e, result)
	}
	return nil
}

// together returns the results of the files that have one. On the screen, summaries shrink
// to their headlines, and their overview follows.
func (o *fitOptions) together(e *env, results []*fitted) (render.Result, bool) {
	all := render.Several{Column: "dataset"}
	var rows []overview.Row
	var headlines []render.Block
	for _, f := range results {
		if f == nil {
			continue
		}
		all.Add(f.dataset.Name, f.result)
		if f.row != nil {
			rows, headlines = append(rows, *f.row), append(headlines, append(render.Lines{"== " + f.dataset.Name + " =="}, f.headline...))
		}
	}
	result, some := all.Result()
	if rows != nil {
		whole := e.commandLine(append([]string{"query", "summary", rows[0].Run.Name}, o.selection.viewWords()...)...)
		result.Screen = append(append(headlines, render.Lines{"Each has a whole summary, such as: " + whole}), overviewScreen(rows)...)
	}
	return result, some
}
