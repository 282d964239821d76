package importers_test

import (
	"fmt"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers"
)

func Example() {
	table := "From;To;Weight\nAnn;Bo;1,5\nBo;Ann;2\nBo;Cy;1\n"
	file, err := importers.ReadFrom(strings.NewReader(table), "friends.csv", importers.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	result := file.Networks[0]
	fmt.Println(result.Network.Names, result.Network.Edges.Weight(0, 1))
	fmt.Println("directed:", result.Network.Directed, "since", result.Direction)
	fmt.Println(result.Notes)
	// Output:
	// [Ann Bo Cy] 1.5
	// directed: true since some pairs are listed both ways and some are not
	// [numbers were read with a decimal comma edges run from column "From" to column "To" (see --source and --target)]
}
