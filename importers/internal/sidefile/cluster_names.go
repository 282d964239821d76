package sidefile

import (
	"errors"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// ClusterNames reads lines of a cluster's number and its name.
func (f *File) ClusterNames() (map[int]string, error) {
	const remedy = "write a cluster's number and its name on each line, as in: 1,Liberal"
	rows, delimiter, err := f.rows(new(directory.Directory))
	if err != nil {
		return nil, err
	}
	numberColumn, nameColumn := 0, 1
	if len(rows) > 0 && !text.Numeric(rows[0].Cell(0)) {
		keys := guess.KeysOf(rows[0].Cells)
		numberColumn = max(text.IndexAmong(keys, "cluster group community number"), 0)
		if nameColumn = text.IndexAmong(keys, "name label"); nameColumn < 0 {
			nameColumn = numberColumn + 1
		}
		rows = rows[1:]
	}
	names := map[int]string{}
	for _, row := range rows {
		number, err := strconv.Atoi(text.Whole(row.Cell(numberColumn)))
		if err != nil || number < 1 {
			return nil, text.Errorf(row.Line, "%s is not the number of a cluster, which count from 1; %s", text.Quote(row.Cell(numberColumn)), remedy)
		}
		name := row.Cell(nameColumn)
		if delimiter == table.Spaces && len(row.Cells) > nameColumn {
			name = strings.Join(row.Cells[nameColumn:], " ")
		}
		if earlier, named := names[number]; named && earlier != name {
			return nil, text.Errorf(row.Line, "cluster %d has two names; list each cluster once", number)
		}
		if name != "" {
			names[number] = name
		}
	}
	if len(names) == 0 {
		return nil, errors.New("the file names no cluster; " + remedy)
	}
	return names, nil
}
