package importers

import (
	"bufio"
	"encoding/json"
	"io"
	"os"

	"github.com/blocklab-sbm/blocklab/importers/internal/handover"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// LocateFrameNodes serves the Python and R packages, which hand over a data frame
// in a file. It writes, as JSON that is theirs alone, which of its cells are the nodes.
func LocateFrameNodes(out io.Writer, path string, o Options) error {
	f, err := os.Open(path)
	if err != nil {
		return inFile(path, err)
	}
	defer f.Close()
	budget, r := unpack.NewBudget(f)
	located, err := handover.Locate(bufio.NewReader(r), o.forReaders(budget))
	if err != nil {
		return inFile(path, err)
	}
	return json.NewEncoder(out).Encode(located)
}
