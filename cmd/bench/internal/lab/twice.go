package lab

import (
	"context"
	"os"
	"slices"
	"strconv"
)

// FitTwice times plain blocklab fit on a file as it is, from a seed and from the
// next, with any further flags. The runs last as long as use.
func (l *Lab) FitTwice(ctx context.Context, file string, seed uint64, flags []string, use func([2]Sampled) error) error {
	var runs [2]Sampled
	for at := range runs {
		dir, err := l.folder("fit")
		if err != nil {
			return err
		}
		if !l.keep {
			defer os.RemoveAll(dir)
		}
		if runs[at], err = l.fitIn(ctx, dir, file, seed+uint64(at), flags); err != nil {
			return err
		}
	}
	return use(runs)
}

// FitFile is one of FitTwice's runs. It lasts as long as the lab.
func (l *Lab) FitFile(ctx context.Context, file string, seed uint64, flags []string) (Sampled, error) {
	dir, err := l.folder("fit")
	if err != nil {
		return Sampled{}, err
	}
	return l.fitIn(ctx, dir, file, seed, flags)
}

func (l *Lab) fitIn(ctx context.Context, dir, file string, seed uint64, flags []string) (run Sampled, err error) {
	own := []string{"fit", "--project", projectIn(dir), "--name", datasetName, "--seed", strconv.FormatUint(seed, 10)}
	if _, run.Cost, err = l.blocklab(ctx, slices.Concat(own, flags, []string{"--", file})...); err == nil {
		run.Opened, err = openRun(projectIn(dir))
	}
	return run, err
}
