package lab

import (
	"bytes"
	"context"
	_ "embed" // for the driver
	"encoding/json"
	"fmt"
	"os/exec"
)

//go:embed multislice.py
var multisliceDriver string

// MultisliceJob is a file of lines "node node layer", all numbered from 0, and how to cluster it.
type MultisliceJob struct {
	File      string    `json:"file"`
	Nodes     int       `json:"nodes"`
	Layers    int       `json:"layers"`
	Couplings []float64 `json:"couplings"`
	Seed      uint64    `json:"seed"`
}

// FindMultislice says why a Python interpreter cannot run Multislice, if it cannot.
func FindMultislice(ctx context.Context, python string) error {
	_, _, err := measure(ctx, exec.CommandContext(ctx, python, "-c", "import leidenalg"))
	return err
}

// Multislice runs leidenalg's method for time slices. Its labels go by coupling, layer and node.
func Multislice(ctx context.Context, python string, job MultisliceJob) (labels [][][]int32, err error) {
	request, err := json.Marshal(job)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, python, "-c", multisliceDriver)
	cmd.Stdin = bytes.NewReader(request)
	output, _, err := measure(ctx, cmd)
	if err == nil {
		err = json.Unmarshal(output, &labels)
	}
	if err != nil {
		return nil, fmt.Errorf("running multislice Leiden: %w", err)
	}
	return labels, nil
}
