// Package foreign knows the formats that are not read here, to name each and say
// how to bring its network in.
package foreign

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

const inCytoscape = "open it in Cytoscape, and choose File > Export > Network to File, as GraphML"

func refusal(what, remedy string) error {
	return fmt.Errorf("this is %s, which is not read directly; %s", what, remedy)
}

// RefuseBinary stops at the formats that a file's first bytes give away.
func RefuseBinary(head []byte) error {
	for _, f := range []struct {
		magics       []string
		what, remedy string
	}{
		{[]string{"\x93NUMPY"}, "a NumPy array", `in Python, use blocklab.fit(numpy.load("FILE"))`},
		{[]string{"MATLAB 7.3 MAT-file"}, "a MATLAB file", `in MATLAB, use load("FILE"); writematrix(full(A), "network.csv"), where A is the matrix`},
		{[]string{"MATLAB 5.0 MAT-file"}, "a MATLAB file", `in Python, use blocklab.fit(scipy.io.loadmat("FILE")["A"]), where A is the matrix's name`},
		{[]string{"PAR1\x15"}, "a Parquet file", `in Python, use blocklab.fit(pandas.read_parquet("FILE"))`},
		{[]string{"ARROW1\x00"}, "a Feather (Arrow) file", `in Python, use blocklab.fit(pandas.read_feather("FILE"))`},
		{[]string{"\x89HDF\r\n"}, "an HDF5 file", `in Python, use blocklab.fit(h5py.File("FILE")["A"][:]), where A is the matrix's name, or blocklab.fit(pandas.read_hdf("FILE")) for a table`},
		{[]string{"X\n\x00\x00\x00", "B\n\x02\x00\x00", "B\n\x03\x00\x00"}, "an RDS file of R", `in R, use blocklab::fit(readRDS("FILE"))`},
		{[]string{"RDX2\n", "RDX3\n"}, "an RData file of R", `in R, use blocklab::fit(get(load("FILE")[1]))`},
		{[]string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05", "ccopy_reg\n", "(dp0\n", "(lp0\n", "cnumpy.core.multiarray\n"}, "a Python pickle", `if you trust its source, use blocklab.fit(pandas.read_pickle("FILE")) in Python`},
		{[]string{"\xe2\x9b\xbe gt"}, "a .gt file of graph-tool", `convert it in Python: graph_tool.load_graph("FILE").save("network.graphml")`},
		{[]string{"<stata_dta>"}, "a Stata file", `in Python, use blocklab.fit(pandas.read_stata("FILE"))`},
		{[]string{"\xd0\xcf\x11\xe0"}, "an old Excel file (xls), or one with a password", "save it as xlsx or CSV, without a password"},
	} {
		if slices.ContainsFunc(f.magics, func(magic string) bool { return unpack.HasMagic(head, 0, magic) }) {
			return refusal(f.what, f.remedy)
		}
	}
	return nil
}

// RefuseZip stops at the formats that are zip archives, whose members would be
// taken one by one.
func RefuseZip(files []*zip.File) error {
	has := func(test func(name string) bool) bool {
		return slices.ContainsFunc(files, func(f *zip.File) bool { return test(f.Name) })
	}
	switch {
	case has(func(name string) bool { return name == "format.npy" }):
		return refusal("a sparse matrix of SciPy", `in Python, use blocklab.fit(scipy.sparse.load_npz("FILE"))`)
	case len(files) > 0 && !has(func(name string) bool { return path.Ext(name) != ".npy" }):
		return refusal("an archive of NumPy arrays", fmt.Sprintf(`in Python, use blocklab.fit(numpy.load("FILE")[%q])`, strings.TrimSuffix(files[0].Name, ".npy")))
	case has(func(name string) bool {
		return strings.HasPrefix(name, "CytoscapeSession") || path.Ext(name) == ".cytable" || path.Base(name) == "cysession.xml"
	}):
		return refusal("a Cytoscape session (.cys)", inCytoscape)
	}
	return nil
}
