package cli

import (
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

// modelJSON is what summary and show say of a run's model.
type modelJSON struct {
	Model model.Family `json:"model"`
	// Values is null where the family itself explains the weights.
	Values *model.Values `json:"values"`
	choiceJSON
}

type choiceJSON struct {
	Choice []candidateJSON `json:"model_choice,omitempty"`
}

type candidateJSON struct {
	Model    model.Family  `json:"model"`
	Values   *model.Values `json:"values"`
	LogJoint float64       `json:"log_joint"`
	Dropped  bool          `json:"dropped"`
}

func newModelJSON(s store.Settings) modelJSON {
	return modelJSON{s.Spec.Family, valuesOrNull(s.Spec), newChoiceJSON(s)}
}

func newChoiceJSON(s store.Settings) (v choiceJSON) {
	for _, c := range s.ModelChoice {
		v.Choice = append(v.Choice, candidateJSON{c.Family, valuesOrNull(model.Spec{Family: c.Family, Values: c.Values}), c.LogJoint, c.Dropped})
	}
	return v
}

func valuesOrNull(s model.Spec) *model.Values {
	if values := s.Describe().Values; values != "" {
		return &values
	}
	return nil
}
