package store

import (
	"encoding/json"
	"math"
	"slices"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// AutoWarmup lets a chain choose its own warm-up, as a count of Settings.Warmup.
const AutoWarmup = -1

// Settings are all that fixes a run's chains and says when they stop.
type Settings struct {
	// Spec is the model with its defaults resolved.
	Spec model.Spec `json:"spec"`
	// Visits is the number of labels in a state of a dynamic model. Under any other it is
	// 0, and a state has one for each node.
	Visits int `json:"visits,omitempty"`
	// ModelChoice, if set, lists the candidates that the model was chosen from.
	ModelChoice []model.Candidate `json:"model_choice,omitempty"`
	// ChoiceCut says that the time limit cut the choice of the model short.
	ChoiceCut bool     `json:"choice_cut,omitempty"`
	Sampler   string   `json:"sampler"`
	Moves     []string `json:"moves,omitempty"`
	Seed      uint64   `json:"seed"`
	// A new run has Chains chains, numbered from FirstChain. Merging can leave
	// gaps, so take the numbers from Run.Chains.
	Chains     int `json:"chains"`
	FirstChain int `json:"first_chain"`
	// Thin stores sweeps Thin, 2·Thin, …
	Thin int64 `json:"thin"`
	// Warmup is empty for automatic warm-up, or else one count of sweeps for
	// all chains, or one for each.
	Warmup []int64 `json:"warmup,omitempty"`

	// The run stops at each chain's Target, which starts as Sweeps; or when
	// Run.Elapsed reaches Time; or, if UntilConverged, then or at MaxTime.
	Sweeps         int64         `json:"sweeps,omitempty"`
	Time           time.Duration `json:"time_ns,omitempty"`
	UntilConverged bool          `json:"until_converged,omitempty"`
	MaxTime        time.Duration `json:"max_time_ns,omitempty"`
	// Checkpoint is the time between commits.
	Checkpoint time.Duration `json:"checkpoint_ns"`

	// Init is the partition that the chains start from, if any, and InitParents
	// the levels above it, as in a model.Hierarchy. They can be large, so only a
	// Claim's Run has them; InitDigest, which the store sets, stands for them
	// elsewhere. InitSource is the file that they came from.
	Init        []int32   `json:"-"`
	InitParents [][]int32 `json:"-"`
	InitDigest  string    `json:"init_digest,omitempty"`
	InitSource  string    `json:"init_source,omitempty"`

	// Holdout is the share of edges hidden from the chains, drawn by HoldoutSeed.
	Holdout     float64 `json:"holdout,omitempty"`
	HoldoutSeed uint64  `json:"holdout_seed,omitempty"`

	// Version is that of the program that started the run.
	Version string `json:"version"`
}

// WarmupOf returns the warm-up asked of Run.Chains[i]: sweeps, or AutoWarmup.
func (s *Settings) WarmupOf(i int) int64 {
	switch len(s.Warmup) {
	case 0:
		return AutoWarmup
	case 1:
		return s.Warmup[0]
	}
	return s.Warmup[i]
}

func (s *Settings) valid() bool {
	return s.Chains >= 1 && s.FirstChain >= 1 && s.FirstChain <= math.MaxInt32 && s.Thin >= 1 && s.Visits >= 0 && s.Visits <= math.MaxInt32 &&
		(len(s.Warmup) <= 1 || len(s.Warmup) == s.Chains)
}

// Stop is why a run stopped. It is empty while the run has work left.
type Stop string

// The reasons to stop.
const (
	StopSweeps    Stop = "sweeps"
	StopTime      Stop = "time"
	StopConverged Stop = "converged"
	StopMaxTime   Stop = "max-time"
	// StopStable is for a run that was stable, and would not have converged in time.
	StopStable Stop = "stable"
	// StopOffCourse is for one that would not have either, and was not stable.
	StopOffCourse Stop = "off-course"
	// StopMerged is for chains that stopped in separate jobs, whose verdicts
	// say nothing of the whole.
	StopMerged Stop = "merged"
)

// Status is what a run is doing.
type Status string

// A run is running while it is claimed, and otherwise finished if it has a Stop.
const (
	Running     Status = "running"
	Interrupted Status = "interrupted"
	Finished    Status = "finished"
)

// Progress is how far a chain had got when its snapshot was taken.
type Progress struct {
	WarmupSweeps int64 `json:"warmup_sweeps"`
	// WarmupCut reports that a time limit ended the warm-up early.
	WarmupCut       bool              `json:"warmup_cut,omitempty"`
	Sweeps          int64             `json:"sweeps"`
	WarmupSeconds   float64           `json:"warmup_seconds"`
	SamplingSeconds float64           `json:"sampling_seconds"`
	Moves           []model.MoveCount `json:"moves,omitempty"`
}

// Chain describes one chain of a run.
type Chain struct {
	Number int `json:"number"`
	// Target is the number of sweeps at which to stop; 0 leaves it to time.
	Target int64 `json:"target,omitempty"`
	Progress
	// States counts the stored states, which take Bytes. It is Sweeps/Thin,
	// except that a salvaged chain can have states ahead of its snapshot.
	States int64 `json:"states"`
	Bytes  int64 `json:"bytes"`
	// SnapshotSum ties the record to its snapshot; it is 0 if there is none.
	SnapshotSum uint64 `json:"snapshot_sum,omitempty"`
}

// Run describes a run at one moment.
type Run struct {
	ID        uint64    `json:"id,string"`
	Name      string    `json:"name"`
	DatasetID uint64    `json:"dataset_id,string"`
	Created   time.Time `json:"created"`
	Settings  Settings  `json:"settings"`
	// Chains are in order of their numbers.
	Chains []Chain `json:"chains"`
	// Elapsed is the time by the clock that has gone into the run.
	Elapsed time.Duration `json:"elapsed_ns"`
	Stop    Stop          `json:"stop,omitempty"`
	// Merged lists the IDs of the runs of other files that this one has taken in.
	Merged []uint64 `json:"merged,omitempty"`
	// Finding may be out of date; see CurrentFinding.
	Finding *Finding `json:"finding,omitempty"`

	// Dataset is the dataset's name.
	Dataset string `json:"-"`
	Status  Status `json:"-"`
	// Owner names the process that has claimed a running run.
	Owner string `json:"-"`
}

// States counts the stored states of all chains.
func (r *Run) States() (n int64) {
	for _, c := range r.Chains {
		n += c.States
	}
	return n
}

// Bytes is the room that the stored states take.
func (r *Run) Bytes() (n int64) {
	for _, c := range r.Chains {
		n += c.Bytes
	}
	return n
}

// chain returns the position of the chain of a number, or where it would go.
func (r *Run) chain(number int) (int, bool) {
	return slices.BinarySearchFunc(r.Chains, number, func(c Chain, n int) int { return c.Number - n })
}

// Run returns the run of a name. A dataset's name stands for its newest run.
func (p *Project) Run(name string) (r Run, err error) {
	err = p.read(func(v view) error {
		names, err := v.index()
		if err != nil {
			return err
		}
		e, err := v.lookup(names, "run or dataset", name)
		if err != nil {
			return err
		}
		id := e.ID
		if e.Dataset == 0 {
			id = 0
			for _, run := range names.under(e.ID) {
				id = max(id, run.ID)
			}
		}
		if id == 0 {
			return failf(ErrNotFound, "dataset %q has no run yet; start one with {Plan.Start}", e.Name)
		}
		r, err = v.liveRun(names, id)
		return err
	})
	return r, err
}

// liveRun returns a run with the fields that its record does not hold.
func (v view) liveRun(names index, id uint64) (Run, error) {
	r, err := v.run(id)
	if err != nil {
		return r, err
	}
	at := names.find(r.DatasetID)
	if at < 0 {
		return r, v.malformed(indexKey)
	}
	r.Dataset = names[at].Name
	r.Owner, err = v.owner(id)
	switch {
	case r.Owner != "":
		r.Status = Running
	case r.Stop != "":
		r.Status = Finished
	default:
		r.Status = Interrupted
	}
	return r, err
}

func (v view) run(id uint64) (Run, error) {
	payload, err := v.get(newKey(runKind, id))
	if err != nil {
		return Run{}, err
	}
	return v.decodeRun(id, payload)
}

func (p *Project) decodeRun(id uint64, payload []byte) (Run, error) {
	var r Run
	ok := json.Unmarshal(payload, &r) == nil && r.ID == id && r.Settings.valid() && len(r.Chains) == r.Settings.Chains
	previous := 0
	for _, c := range r.Chains {
		ok = ok && c.Number > previous && c.States >= 0 && c.States <= math.MaxInt64/r.Settings.Thin
		previous = c.Number
	}
	if !ok {
		return Run{}, p.malformed(newKey(runKind, id))
	}
	restoreSpec(&r.Settings.Spec)
	return r, nil
}
