package importers

import (
	"bytes"
	"errors"
	"slices"

	"github.com/klauspost/compress/zip"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/delimited"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/sidefile"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
	"github.com/blocklab-sbm/blocklab/importers/internal/xlsx"
)

// asideWords name the sheets that travel with a workbook's data.
const asideWords = "readme notes info about metadata description legend codebook parameters parameter params settings config configuration options setup"

var errSettings = option.Errorf("it lists settings and their values; {Options.Sheet} reads it as edges all the same")

// readWorkbook imports each sheet that holds a network. A lone sheet of nodes
// beside them describes their nodes.
func readWorkbook(s *unpack.Source, files []*zip.File, name string, o *settings.Options) ([]part, error) {
	sheets, err := xlsx.ReadSheets(s, files)
	if err != nil {
		return nil, err
	}
	inSheet := *o
	inSheet.Delimiter, inSheet.NoComments = "tab", true
	a := archive{name: name, options: o, choice: "{Options.Sheet}"}
	// Settings pass for edges, so they are set aside if there is anything else.
	isSettings := func(s xlsx.Sheet) bool { return listsSettings(s) && !a.wants(s.Name) }
	hasData := slices.ContainsFunc(sheets, func(s xlsx.Sheet) bool { return !isSettings(s) })
	for _, s := range sheets {
		if isNodeXL(sheets) && !namesEdges(s.Name) && s.Name != "Vertices" && !a.wants(s.Name) {
			a.skipped = append(a.skipped, "sheet "+text.Quote(s.Name)+" is one of NodeXL's own")
			continue
		}
		p, err := delimited.Read(bytes.NewReader(s.Text), &inSheet)
		switch {
		case errors.Is(err, guess.ErrNodeTable) || len(sheets) > 1 && text.Among(text.Key(s.Name), "nodes vertices nodelist"):
			a.nodeTables = append(a.nodeTables, namedSideFile{"sheet " + text.Quote(s.Name), sidefile.FromSheet(s)})
			continue
		case err == nil && len(p.IDs) == 0 && len(sheets) > 1 && o.Nodes == "" && !namesEdges(s.Name):
			err = errors.New("it has a header and no rows")
		case err == nil && hasData && isSettings(s):
			err = errSettings
		case err == nil:
			p.Format, p.Notes = settings.Workbook, append(s.Notes(), p.Notes...)
		}
		midway, _ := errors.AsType[*guess.RowError](err)
		excusable := midway == nil || !midway.Sure || text.Among(text.Key(s.Name), asideWords)
		a.add(s.Name, []part{{Draft: p}}, inFile(name+", sheet "+text.Quote(s.Name), s.Locate(err)), excusable)
	}
	return a.finish()
}

// isNodeXL knows NodeXL's workbook, whose further sheets hold groups and metrics.
func isNodeXL(sheets []xlsx.Sheet) bool {
	const headerBytes = 1 << 10
	first := sheets[0]
	return len(sheets) > 1 && first.Name == "Edges" && sheets[1].Name == "Vertices" && bytes.Contains(first.Text[:min(len(first.Text), headerBytes)], []byte("Vertex 1"))
}

func namesEdges(sheet string) bool { return text.Among(text.Key(sheet), "edges links arcs edgelist") }

// listsSettings reports whether a sheet gives different names a value each, or
// is called like one that does.
func listsSettings(s xlsx.Sheet) bool {
	// mostSettings keeps a long list that happens to name each source once a network.
	const mostSettings = 50
	t, err := table.Open(bytes.NewReader(s.Text), '\t', true)
	if err != nil || len(t.Rows) == 0 || len(t.Rows) > mostSettings || namesEdges(s.Name) {
		return false
	}
	top := t.Titles()
	t.DropMargin(top)
	rows := t.Rows[top:]
	if guess.NamesColumns(rows[0].Cells) {
		return false
	}
	if first, second := text.Key(rows[0].Cell(0)), text.Key(rows[0].Cell(1)); text.Among(text.Key(s.Name), asideWords) ||
		text.Among(first, "parameter parameters param setting settings option") || text.Among(first, "name key variable property") && second == "value" {
		return true
	}
	names, values := table.ColumnOf(rows, 0), table.ColumnOf(rows, 1)
	return table.UsualWidth(rows) == 2 && table.AllIn(rows, 0, guess.IsWord) && text.AllDistinct(names) && text.Shared(names, values) == 0 &&
		slices.ContainsFunc(values, text.Numeric) && text.CountDistinct(values)*2 > len(values)
}
