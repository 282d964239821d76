package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// openedRun is a run's record, network, hidden pairs and posterior.
type openedRun = runner.Opened

// selection holds the flags that choose among a run's stored states.
type selection struct {
	filter store.Filter
	// level counts from 1, and is 0 where none was asked for.
	level int
	// grouped says that groups were asked for: so many, or query.AutoGroups.
	grouped bool
	groups  int
	match   earlierNumbers
	// layer is that of a dynamic run.
	layer layerChoice
}

func (s *selection) layerFlags() []cli.Flag {
	return []cli.Flag{&cli.StringFlag{Name: "layer", Usage: "of a dynamic run, answer for the nodes of the layer `NAME`", Destination: &s.layer.name}}
}

func (s *selection) flags() []cli.Flag { return append(s.stateFlags(), s.match.flag()) }

// stateFlags are for a command that shows none of the run's clusters.
func (s *selection) stateFlags() []cli.Flag {
	return []cli.Flag{
		&cli.Int64Flag{
			Name: "burn-in", Usage: "drop the first `N` sweeps after warm-up",
			Destination: &s.filter.BurnIn, Action: atLeast[int64]("burn-in", 0),
		},
		&cli.Int64Flag{
			Name: "thin", Usage: "use only every `N`th stored state",
			Destination: &s.filter.Thin, Action: atLeast[int64]("thin", 1),
		},
		&cli.IntFlag{Name: "chain", Usage: "use only chain `N`", Destination: &s.filter.Chain, Action: atLeast("chain", 1)},
	}
}

// viewFlags are for the commands that can answer about groups, or at any level of a hierarchy.
func (s *selection) viewFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name: "groups", Usage: "merge the clusters into at most `N` groups, or with auto into as many as repeat best",
			Action: func(_ *cli.Context, word string) error { return s.parseGroups(word) },
		},
		&cli.IntFlag{
			Name: "level", Usage: "use level `N` of a nested run's hierarchy", DefaultText: "1, the lowest",
			Destination: &s.level, Action: atLeast("level", 1),
		},
	}
}

// autoGroups is the value of --groups that leaves their number to "query groups".
const autoGroups = "auto"

func (s *selection) parseGroups(word string) (err error) {
	s.grouped, s.groups = true, query.AutoGroups
	if strings.EqualFold(word, autoGroups) {
		return nil
	}
	if s.groups, err = strconv.Atoi(word); err != nil || s.groups < 1 {
		return usagef("--groups cannot be %q; give a whole number from 1, or %s", word, autoGroups)
	}
	return nil
}

// hasView reports whether groups or a level were asked for.
func (s *selection) hasView() bool { return s.grouped || s.level > 0 }

// viewWords returns the flags that ask for the same groups or level, and the same numbers, again.
func (s *selection) viewWords() (words flagWords) {
	words.addIf(s.level > 0, "level", strconv.Itoa(s.level))
	words.addIf(s.grouped && s.groups == query.AutoGroups, "groups", autoGroups)
	words.addIf(s.groups > 0, "groups", strconv.Itoa(s.groups))
	words.addIf(s.match.source != "", "match", s.match.source)
	return words
}

func (s *selection) checkView() error {
	if s.grouped && s.level > 0 {
		return usagef("--groups and --level each say how coarse the answer is to be; give one of them")
	}
	return nil
}

// open opens the run of a name, or a dataset's newest, for a command that needs
// at least one state.
func (s *selection) open(e *env, name string) (*openedRun, error) {
	r, err := s.openEvenIfEmpty(e, name)
	if err != nil {
		return nil, err
	}
	return r, s.checkStates(e, r.Run)
}

// openAll is open for several runs.
func (s *selection) openAll(e *env, names []string) (runs []*openedRun, err error) {
	runs = make([]*openedRun, len(names))
	for at, name := range names {
		if runs[at], err = s.open(e, name); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

func (s *selection) openEvenIfEmpty(e *env, name string) (*openedRun, error) {
	if err := s.checkView(); err != nil {
		return nil, err
	}
	r, err := s.openStored(e, name)
	if err != nil {
		return nil, err
	}
	return r, s.chooseView(e, r)
}

// openStored opens a run's states as they were stored, and as they are numbered by themselves.
func (s *selection) openStored(e *env, name string) (*openedRun, error) {
	project, run, err := e.findRun(name)
	if err != nil {
		return nil, err
	}
	switch stored := run.States(); {
	case stored > 0 && run.Status == store.Running:
		e.console.Note("run %q is still running; this is from its first %d states", run.Name, stored)
	case stored > 0 && run.Status == store.Interrupted:
		e.console.Note("run %q was interrupted after %d states; to finish it: %s", run.Name, stored, e.commandLine("resume", run.Name))
	}
	return runner.Open(project, run, s.filter)
}

// chooseView turns a run's posterior into that of the groups or the level asked for,
// with the numbers asked for.
func (s *selection) chooseView(e *env, r *openedRun) error {
	if err := cmp.Or(checkDynamic(e, r), s.readMatch(e, datasetOf(r))); err != nil {
		return err
	}
	err := s.coarsen(e, r)
	if s.match.partitions != nil {
		r.Posterior = r.Posterior.Matching(s.match.partitions...)
	}
	if err != nil {
		return err
	}
	return s.viewDynamic(e, r)
}

func (s *selection) coarsen(e *env, r *openedRun) error {
	if !s.grouped {
		err := s.checkLevel(r.Posterior.Model, fmt.Sprintf("run %q", r.Run.Name))
		if err == nil {
			r.Posterior, err = r.Posterior.AtLevel(max(s.level-1, 0))
		}
		return err
	}
	grouped, err := r.Posterior.InGroups(s.groups)
	switch {
	case errors.Is(err, query.ErrNoStates): // checkStates says why
		return nil
	case err == nil && !grouped.Merged() && s.groups != query.AutoGroups:
		e.console.Note("no state has more than %s, so the groups are the clusters themselves", render.Count(s.groups, "cluster"))
	}
	r.Posterior = grouped
	return err
}

// checkLevel refuses a level that the model of some run does not have.
func (s *selection) checkLevel(m *model.Model, run string) error {
	posterior := query.Posterior{Model: m}
	_, err := posterior.AtLevel(max(s.level-1, 0))
	switch described := m.Description(); {
	case err == nil:
		return nil
	case described.Hierarchical:
		return usagef("--level is %d, but %s has at most %s; \"query hierarchy\" lists them", s.level, run, render.Count(posterior.Levels(), "level"))
	default:
		return usagef("--level is %d, but %s is of the %s model, which has one level; merge its clusters with --groups, or for a hierarchy, run with --model nested",
			s.level, run, described.Name)
	}
}

func (e *env) findRun(name string) (*store.Project, store.Run, error) {
	project, err := store.Open(e.project)
	if err != nil {
		return nil, store.Run{}, err
	}
	run, err := project.Run(name)
	if err == nil && run.Name != name {
		// Only the note needs the dataset's other runs, so their damage is no obstacle.
		if found, err := project.Find(name); err == nil && len(found.Runs) > 1 {
			e.console.Note("using %q, the newest of the %d runs on %q", run.Name, len(found.Runs), name)
		}
	}
	return project, run, err
}

// checkStates says why the selection leaves no state of a run, if it does.
func (s *selection) checkStates(e *env, run store.Run) error {
	var longest int64
	for _, chain := range run.Chains {
		if s.filter.Chain == 0 || s.filter.Chain == chain.Number {
			longest = max(longest, chain.States)
		}
	}
	thin := run.Settings.Thin
	switch {
	case longest-s.filter.BurnIn/thin >= max(s.filter.Thin, 1):
		return nil
	case longest > 0:
		return usagef("--burn-in and --thin leave none of the %d states in %d sweeps that a chain of run %q has; lower them",
			longest, longest*thin, run.Name)
	case run.Status == store.Running:
		return fmt.Errorf("run %q has %w yet; try again after its warm-up", run.Name, query.ErrNoStates)
	case run.Status == store.Interrupted:
		return fmt.Errorf("run %q has %w yet; to finish it: %s", run.Name, query.ErrNoStates, e.commandLine("resume", run.Name))
	default:
		return fmt.Errorf("run %q has %w, as it stopped short of --thin %d; to go on: %s",
			run.Name, query.ErrNoStates, thin, e.commandLine("extend", run.Name))
	}
}
