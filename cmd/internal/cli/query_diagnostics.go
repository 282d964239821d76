package cli

import (
	"math"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

func diagnosticsCommand() *command {
	c := &command{
		name:    "diagnostics",
		summary: "Whether the chains have converged, and how well they mix",
		details: "A run has converged when the log joint has a split R-hat under 1.01 and at least 400 effective draws, " +
			"and the chains agree on the number of clusters and on which nodes share one. " +
			"Short of that it is stable if neither of the two is drifting, the chains fit about equally well, and their groups repeat; otherwise unsettled. " +
			"tau is the autocorrelation time in stored states. A quantity that never changes has no such figures.",
		examples: []string{"blocklab query diagnostics friends", "blocklab query diagnostics friends --burn-in 1000 --format json"},
	}
	return c.answering(diagnosticsResult)
}

type diagnosticsJSON struct {
	Run            string `json:"run"`
	Converged      bool   `json:"converged"`
	DifferentModes bool   `json:"different_modes"`
	verdictJSON
	Reasons              []string        `json:"reasons"`
	Draws                int             `json:"draws"`
	Chains               []int           `json:"chains"`
	ChainDraws           []int           `json:"chain_draws"`
	SamplingSeconds      float64         `json:"sampling_seconds"`
	NonEmpty             *mixingJSON     `json:"k_nonempty"`
	LogJoint             *mixingJSON     `json:"log_joint"`
	K                    *mixingJSON     `json:"k,omitempty"`
	CoclusteringDistance float64         `json:"coclustering_distance"`
	DisputedPairs        float64         `json:"disputed_pairs"`
	KeptPairs            float64         `json:"kept_pairs"`
	Groups               *groupCountJSON `json:"groups,omitempty"`
	Moves                []moveJSON      `json:"moves"`
}

type verdictJSON struct {
	Verdict  query.Standing `json:"verdict"`
	Text     string         `json:"verdict_text"`
	Drifting bool           `json:"drifting"`
}

func newVerdictJSON(d *query.Diagnostics) verdictJSON {
	return verdictJSON{d.Standing, d.Verdict(), d.Drifting}
}

type mixingJSON struct {
	RHat       float64   `json:"rhat"`
	BulkESS    float64   `json:"ess_bulk"`
	TailESS    float64   `json:"ess_tail"`
	Tau        float64   `json:"tau"`
	ChainMeans []float64 `json:"chain_means"`
	Constant   bool      `json:"constant"`
}

type moveJSON struct {
	model.MoveCount
	AcceptanceRate float64 `json:"acceptance_rate"`
}

func diagnosticsResult(e *env, r *openedRun) (render.Result, error) {
	d, err := r.Posterior.Diagnostics()
	if err != nil {
		return render.Result{}, err
	}
	result := diagnosticsJSON{
		Run: r.Run.Name, Converged: d.Converged, DifferentModes: d.Stuck, verdictJSON: newVerdictJSON(d), Reasons: d.Reasons,
		Draws: d.Draws, Chains: d.Chains, ChainDraws: d.ChainDraws,
		NonEmpty: (*mixingJSON)(&d.NonEmpty), LogJoint: (*mixingJSON)(&d.LogJoint), K: (*mixingJSON)(d.K),
		CoclusteringDistance: d.CoclusteringDistance, DisputedPairs: d.DisputedPairs, KeptPairs: d.KeptPairs,
	}
	if d.Groups != nil {
		result.Groups = new(newGroupCountJSON(*d.Groups))
	}
	for _, chain := range r.Run.Chains {
		if slices.Contains(d.Chains, chain.Number) {
			result.addEffort(chain)
		}
	}
	screen := result.screen(d.Gist())
	if !d.Converged {
		screen = append(screen, render.Lines{"Next: " + convergenceAdvice(e, r, d)})
	}
	return render.Result{JSON: result, Table: result.csv(), Screen: screen}, nil
}

// addEffort adds a chain's time and moves, which no burn-in takes away.
func (d *diagnosticsJSON) addEffort(chain store.Chain) {
	d.SamplingSeconds += chain.SamplingSeconds
	for _, count := range chain.Moves {
		at := slices.IndexFunc(d.Moves, func(m moveJSON) bool { return m.Name == count.Name })
		if at < 0 {
			at, d.Moves = len(d.Moves), append(d.Moves, moveJSON{MoveCount: model.MoveCount{Name: count.Name}})
		}
		move := &d.Moves[at]
		move.Proposed += count.Proposed
		move.Accepted += count.Accepted
		move.AcceptanceRate = float64(move.Accepted) / float64(move.Proposed)
	}
}

func (d *diagnosticsJSON) mixingTable() *render.Table {
	table := render.NewTable("quantity", "rhat", "ess_bulk", "ess_tail", "tau")
	add := func(name string, m *mixingJSON) {
		rHat := render.Float(m.RHat, 3)
		if math.IsInf(m.RHat, 1) {
			rHat = render.Text("Inf")
		}
		table.Add(render.Text(name), rHat, render.Float(m.BulkESS, 0), render.Float(m.TailESS, 0), render.Float(m.Tau, 1))
	}
	add("log_joint", d.LogJoint)
	add("k_nonempty", d.NonEmpty)
	if d.K != nil {
		add("k", d.K)
	}
	return table
}

// csv repeats the figures of the whole run on each quantity's row.
func (d *diagnosticsJSON) csv() *render.Table {
	table := d.mixingTable()
	table.Columns = append(table.Columns, "converged", "draws", "sampling_seconds", "coclustering_distance", "verdict")
	for at := range table.Rows {
		table.Rows[at] = append(table.Rows[at],
			render.Bool(d.Converged), render.Int(d.Draws), render.Float(d.SamplingSeconds, 2), render.Float(d.CoclusteringDistance, 3),
			render.Text(d.Verdict))
	}
	return table
}

func (d *diagnosticsJSON) screen(gist string) []render.Block {
	chains := render.NewTable("chain", "draws", "mean log_joint", "mean k_nonempty")
	for at, chain := range d.Chains {
		chains.Add(render.Int(chain), render.Int(d.ChainDraws[at]), render.Float(d.LogJoint.ChainMeans[at], 2), render.Float(d.NonEmpty.ChainMeans[at], 2))
	}
	moves := render.NewTable("move", "proposed", "accepted", "rate")
	for _, m := range d.Moves {
		moves.Add(render.Text(m.Name), render.Int(m.Proposed), render.Int(m.Accepted), render.Float(m.AcceptanceRate, 4))
	}
	var facts render.Fields
	facts.Add("co-clustering distance", render.Float(d.CoclusteringDistance, 3))
	facts.Add("disputed pairs", render.Float(d.DisputedPairs, 3))
	facts.Add("kept pairs", render.Float(d.KeptPairs, 3))
	if d.Groups != nil {
		facts.Add("agreement on "+render.Count(d.Groups.K, "group"), render.Float(d.Groups.Agreement, 3))
	}
	facts.Add("drifting", render.Bool(d.Drifting))
	facts.Add("sampling seconds", render.Float(d.SamplingSeconds, 2))
	blocks := []render.Block{d.mixingTable(), chains, moves, facts}
	if reasons := strings.Join(d.Reasons, "; "); !d.Converged && !strings.Contains(gist, reasons) {
		blocks = append(blocks, render.Paragraph("Short of convergence: "+reasons+"."))
	}
	return append(blocks, render.Paragraph(gist))
}
