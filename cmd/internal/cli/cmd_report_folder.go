package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/cmd/internal/report"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/store"
)

// namesFolder reports whether a path ends in a slash, or is a folder already.
func namesFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || strings.HasSuffix(filepath.ToSlash(path), "/")
}

// writeFolder writes the report of each run that has states, and last the overview that links them.
func (o *reportOptions) writeFolder(e *env, project *store.Project) error {
	catalog, err := project.Catalog()
	if err != nil {
		return err
	}
	if err := os.Mkdir(o.path, 0o777); errors.Is(err, fs.ErrNotExist) {
		return usagef("cannot write %s: there is no folder %s", o.path, filepath.Dir(filepath.Clean(o.path)))
	} else if err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("cannot write %s: %w", o.path, errors.Unwrap(err))
	}
	if info, err := os.Stat(filepath.Clean(o.path)); err == nil && !info.IsDir() {
		return usagef("cannot write into %s: it is a file; name a folder", filepath.Clean(o.path))
	}
	defer e.console.EndProgress()
	files := report.FileNames(catalog.Runs)
	for at, run := range catalog.Runs {
		if files[run.ID] == "" {
			continue
		}
		e.console.Progress(float64(at)/float64(len(catalog.Runs)), "writing the report of "+run.Name)
		r, err := runner.Open(project, run, store.Filter{})
		if err != nil {
			return err
		}
		page, err := o.page(e, project, r)
		if err != nil {
			return err
		}
		page.Index = report.IndexFile
		if err := e.writeTo(filepath.Join(o.path, files[run.ID]), page.Write); err != nil {
			return err
		}
	}
	index := filepath.Join(o.path, report.IndexFile)
	if err := e.writeTo(index, func(w io.Writer) error { return writeOverview(e, w, project, files) }); err != nil {
		return err
	}
	e.console.EndProgress()
	e.console.Say("Wrote %s, and %s that it links to.", index, render.Count(len(files), "report"))
	return nil
}
