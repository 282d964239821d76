package store

// Finding is what a run's states came to, kept so that a listing need not read them.
type Finding struct {
	// States counts those that it is of.
	States int64 `json:"states"`
	// NonEmpty is their commonest number of non-empty clusters.
	NonEmpty int    `json:"k_nonempty"`
	Verdict  string `json:"verdict"`
	// Rows and Columns are the commonest numbers on each side, where the model keeps those
	// apart. They need not sum to NonEmpty. Version 0.2 did not note them.
	Rows    int `json:"k_rows,omitempty"`
	Columns int `json:"k_columns,omitempty"`
	// Summary is nil unless one was made of the states anyway.
	Summary *Summary `json:"summary,omitempty"`
}

// Summary holds the costlier figures of a Finding, as package query defines them.
type Summary struct {
	Groups int `json:"groups"`
	// LogEvidence, and that of OneCluster, are in nats.
	LogEvidence   float64 `json:"log_evidence"`
	OneCluster    float64 `json:"log_one_cluster"`
	Reliable      bool    `json:"reliable"`
	Bound         bool    `json:"bound"`
	BeyondDegrees *bool   `json:"beyond_degrees"`
	Caution       string  `json:"caution,omitempty"`
}

// CurrentFinding returns the Finding, or nil if it is not of all the run's states.
func (r *Run) CurrentFinding() *Finding {
	if r.Finding == nil || r.Finding.States != r.States() {
		return nil
	}
	return r.Finding
}

// SetFinding keeps a finding in a run's record.
func (p *Project) SetFinding(run Run, f Finding) error {
	return p.write(func(v view, c *change) error {
		stored, err := v.run(run.ID)
		if err != nil {
			return err
		}
		stored.Finding = &f
		c.putRun(stored)
		return nil
	})
}
