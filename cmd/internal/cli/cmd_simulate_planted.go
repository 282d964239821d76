package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

const (
	// defaultExponent is the power law of a planted degree-corrected network.
	defaultExponent = 2.5
	maxMatrixBytes  = 64 << 20
)

// plantedOptions holds the flags of simulate that give the blocks outright.
type plantedOptions struct {
	matrix, within, between string
	sizes, weights          string
	exponent                float64
}

func (o *plantedOptions) flags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name: "blocks", TakesFile: true, Destination: &o.matrix,
			Usage: "the block `MATRIX`, as a file or as '0.8,0.1;0.1,0.5'. An entry is a density or a mean count; " +
				"for gaussian, DENSITY:MEAN:SD; for categorical, each category's chance, as 0.4:0.1; " +
				entryForms(),
		},
		&cli.StringFlag{Name: "within", Usage: "instead of --blocks: the `ENTRY` for pairs inside each of --k clusters", Destination: &o.within},
		&cli.StringFlag{Name: "between", Usage: "and the `ENTRY` for all other pairs", Destination: &o.between},
		&cli.StringFlag{Name: "sizes", Usage: "the clusters' `SIZES`, as 10,20,30, rows before columns", DefaultText: "equal", Destination: &o.sizes},
		&cli.StringFlag{Name: "weights", Usage: "instead of --sizes: nodes draw their clusters with these relative `CHANCES`", Destination: &o.weights},
		&cli.Float64Flag{
			Name: "power-law", Usage: "make hubs, with degree propensities from a power law of this `EXPONENT`",
			DefaultText: fmt.Sprint(defaultExponent, " for degree-corrected and communities, else none"), Destination: &o.exponent,
		},
	}
}

// design completes a design that has its shape and family; k is --k, or 0.
func (o *plantedOptions) design(e *env, d simulate.Design, k int, rng *rand.Rand) (*simulate.Design, error) {
	shares, err := o.shares()
	if err != nil {
		return nil, err
	}
	if err := o.setBlocks(&d, k, len(shares)); err != nil {
		return nil, err
	}
	if err := o.setClusters(e, &d, shares, rng); err != nil {
		return nil, err
	}
	if !e.isSet("power-law") {
		if !d.Describe().DegreeCorrected {
			return &d, nil
		}
		o.exponent = defaultExponent
	}
	d.Out, err = d.PowerLaw(o.exponent, rng)
	if err == nil && d.Shape.Directed {
		d.In, err = d.PowerLaw(o.exponent, rng)
	}
	return &d, err
}

// shares reads --sizes or --weights.
func (o *plantedOptions) shares() ([]float64, error) {
	if o.sizes != "" && o.weights != "" {
		return nil, errors.New("--sizes and --weights both set the clusters' sizes; give one of them")
	}
	shares, err := parseNumbers(strings.FieldsFunc(o.sizes+o.weights, separatesEntries))
	if err != nil {
		return nil, fmt.Errorf("--sizes or --weights: %w", err)
	}
	return shares, nil
}

func (o *plantedOptions) setBlocks(d *simulate.Design, k, shares int) error {
	if d.Shape.Bipartite() {
		shares /= 2
	}
	entries, err := o.entries(k, shares)
	if err != nil {
		return err
	}
	if k != 0 && k != len(entries) {
		return fmt.Errorf("--k is %d, but --blocks has %d rows; leave --k out", k, len(entries))
	}
	symmetric := !d.Shape.Directed && !d.Shape.Bipartite()
	d.Blocks = make([][]simulate.Block, len(entries))
	for row := range entries {
		if len(entries[row]) != len(entries[0]) || !d.Shape.Bipartite() && len(entries[row]) != len(entries) {
			return fmt.Errorf("--blocks has %d rows, and %d entries in row %d; its rows must be equally long, and it must be square unless --bipartite",
				len(entries), len(entries[row]), row+1)
		}
		for column, entry := range entries[row] {
			b, err := parseBlock(d.Describe(), entry)
			if err != nil {
				return fmt.Errorf("block %d,%d: %w", row+1, column+1, err)
			}
			d.Blocks[row] = append(d.Blocks[row], b)
			if symmetric && column < row && !reflect.DeepEqual(b, d.Blocks[column][row]) {
				return fmt.Errorf("blocks %d,%d and %[2]d,%[1]d differ; make the matrix symmetric, or add --directed", column+1, row+1)
			}
		}
	}
	return nil
}

// entries returns the text of each block, from --blocks or from --within and --between.
func (o *plantedOptions) entries(k, listed int) ([][]string, error) {
	k = cmp.Or(k, listed)
	switch {
	case o.matrix != "" && o.within+o.between != "":
		return nil, errors.New("--blocks gives every block; leave out --within and --between")
	case o.matrix != "":
		return readMatrix(o.matrix)
	case o.within == "" || o.between == "":
		return nil, errors.New("planted clusters need --blocks, or both --within and --between")
	case k < 1 || k > simulate.MaxClusters:
		return nil, fmt.Errorf("--within and --between need 1 to %d clusters; give their number with --k or --sizes", simulate.MaxClusters)
	}
	entries := make([][]string, k)
	for row := range entries {
		entries[row] = slices.Repeat([]string{o.between}, k)
		entries[row][row] = o.within
	}
	return entries, nil
}

func separatesEntries(r rune) bool { return r == ',' || r == ' ' || r == '\t' }

// readMatrix splits a matrix, written out or in a file, into its entries.
func readMatrix(source string) ([][]string, error) {
	text := source
	if strings.Trim(source, "0123456789.eE+-:,; \t\r\n") != "" {
		file, err := os.Open(source)
		if err != nil {
			return nil, fmt.Errorf("--blocks is neither a matrix such as '0.8,0.1;0.1,0.5' nor a file that can be read: %w", err)
		}
		defer file.Close()
		content, err := io.ReadAll(io.LimitReader(file, maxMatrixBytes+1))
		if err != nil {
			return nil, err
		}
		if len(content) > maxMatrixBytes {
			return nil, fmt.Errorf("%s is too large to be a block matrix", source)
		}
		text = strings.TrimPrefix(string(content), "\ufeff")
	}
	var entries [][]string
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line, _, _ = strings.Cut(line, "#")
		for row := range strings.SplitSeq(line, ";") {
			if fields := strings.FieldsFunc(row, separatesEntries); len(fields) > 0 {
				entries = append(entries, fields)
			}
		}
	}
	if len(entries) == 0 || len(entries) > simulate.MaxClusters {
		return nil, fmt.Errorf("--blocks has %d rows; give it 1 to %d", len(entries), simulate.MaxClusters)
	}
	return entries, nil
}

func parseNumbers(fields []string) ([]float64, error) {
	numbers := make([]float64, len(fields))
	for at, field := range fields {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("%.40q is not a number", field)
		}
		numbers[at] = x
	}
	return numbers, nil
}

// entryForm returns the parts of an entry of --blocks under a distribution of weights, and an example.
func entryForm(values model.Values) (form, example string) {
	parameters := values.Parameters()
	return strings.ToUpper(strings.Join(append([]string{"density"}, parameters...), ":")), "0.5" + strings.Repeat(":2", len(parameters))
}

// entryForms lists the forms for the help. Ranks cannot be planted.
func entryForms() string {
	var forms []string
	for _, values := range model.AllValues() {
		if form, _ := entryForm(values); len(values.Parameters()) > 0 && values != model.RankValues {
			forms = append(forms, fmt.Sprintf("%s, %s", values, form))
		}
	}
	return "with --values " + strings.Join(forms, "; with ")
}

func parseBlock(d model.Description, entry string) (simulate.Block, error) {
	parts, err := parseNumbers(strings.Split(entry, ":"))
	switch form, example := entryForm(d.Values); {
	case err != nil:
		return simulate.Block{}, err
	case d.Values == model.RankValues: // the draw refuses them, and says why
	case d.Measure == model.Shares:
		total := floats.Sum(parts)
		if math.Abs(total-1) < 1e-9 {
			total = 1
		}
		return simulate.Block{Density: total, Shares: parts}, nil
	case d.HasWeightParameters() && len(parts) != 1+len(d.Values.Parameters()):
		return simulate.Block{}, fmt.Errorf("%q is not %s, such as %s", entry, form, example)
	case !d.HasWeightParameters() && len(parts) > 1:
		return simulate.Block{}, fmt.Errorf("%q has several parts, which needs --model gaussian or categorical, or --values", entry)
	}
	parts = append(parts, 0, 0)
	return simulate.Block{Density: parts[0], Mean: parts[1], SD: parts[2]}, nil
}

// plantedSide is the nodes of one side, and how many clusters they have.
type plantedSide struct{ nodes, clusters int }

func (o *plantedOptions) setClusters(e *env, d *simulate.Design, shares []float64, rng *rand.Rand) error {
	clusters := len(d.Blocks)
	sides := []plantedSide{{d.Shape.Nodes, clusters}}
	if d.Shape.Bipartite() {
		sides = []plantedSide{{d.Shape.Rows, clusters}, {d.Shape.Nodes - d.Shape.Rows, len(d.Blocks[0])}}
		clusters += len(d.Blocks[0])
	}
	if o.sizes+o.weights != "" && len(shares) != clusters {
		return fmt.Errorf("--sizes or --weights lists %d clusters, but the blocks have %d", len(shares), clusters)
	}
	given := d.Shape
	for at, side := range sides {
		own := shares[:min(side.clusters, len(shares))]
		shares = shares[len(own):]
		drawn, err := o.drawSide(side, own, rng)
		if err != nil {
			return err
		}
		d.Clusters = append(d.Clusters, drawn...)
		if at < len(sides)-1 {
			d.Shape.Rows = len(drawn)
		}
	}
	d.Shape.Nodes = len(d.Clusters)
	if e.isSet("nodes") && d.Shape.Nodes != given.Nodes || e.isSet("rows") && d.Shape.Rows != given.Rows {
		return errors.New("--sizes does not add up to --nodes and --rows; it needs neither")
	}
	return nil
}

func (o *plantedOptions) drawSide(side plantedSide, shares []float64, rng *rand.Rand) ([]int32, error) {
	switch {
	case o.sizes != "":
		sizes := make([]int, len(shares))
		for k, size := range shares {
			if size < 1 || size != math.Trunc(size) || floats.Sum(shares) > simulate.MaxNodes {
				return nil, fmt.Errorf("--sizes needs whole numbers above 0, and at most %d in all; for shares use --weights", simulate.MaxNodes)
			}
			sizes[k] = int(size)
		}
		if err := simulate.CheckSize(int(floats.Sum(shares)), 0); err != nil {
			return nil, fmt.Errorf("--sizes: %w", err)
		}
		return simulate.Sized(sizes, rng), nil
	case side.nodes < 1:
		return nil, errors.New("--rows leaves no column; give more --nodes")
	case o.weights != "":
		return simulate.Weighted(side.nodes, shares, rng)
	}
	sizes := make([]int, side.clusters)
	for k := range sizes {
		sizes[k] = (side.nodes + len(sizes) - 1 - k) / len(sizes)
	}
	return simulate.Sized(sizes, rng), nil
}
