package importers_test

import "testing"

func TestOtherFormatsDoNotPassForEdgeLists(t *testing.T) {
	var cases []refusal
	for words, content := range map[string]string{
		"LGL":               "# a\nb 2\nc 1\n# b\nc 4\n# c\nd 1\n",
		"GDF":               "nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1 VARCHAR,node2 VARCHAR\na,a\n",
		"VNA":               "*Tie data\nfrom to\n1 2\n",
		"LEDA":              "# made today\nLEDA.GRAPH\nvoid\n",
		"DIMACS":            "c two arcs\np sp 3 2\na 1 2 5\na 2 3 4\n",
		"Trivial":           "1 Ann\n2 Bo\n#\n1 2\n",
		"multiline":         "a 2\nb {}\nc {}\nb 0\n",
		"adjlist":           "1: 2 3\n2: 3 4\n3: 4 1\n",
		"in brackets":       "(1, 2)\n(2, 3)\n",
		"tuples":            "(0, 0) (0, 1) {}\n",
		"R prints":          "     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n",
		"graph6":            "IheA@GUAo\n",
		"sparse6":           ":Fa@x^\n",
		"XGMML":             `<?xml version="1.0"?><graph label="n" xmlns="http://www.cs.rpi.edu/XGMML"><node id="1"/></graph>`,
		"a CX file":         `[{"numberVerification": [{"longNumber": 281474976710655}]}, {"nodes": []}]`,
		"is a CX file":      `[{"nodes": [{"@id": 1}]}, {"edges": []}]`,
		"numpy.load":        "\x93NUMPY\x01\x00",
		"loadmat":           "MATLAB 5.0 MAT-file, Platform: posix",
		"read_parquet":      "PAR1\x15\x04",
		"HDF5":              "\x89HDF\r\n\x1a\n",
		"readRDS":           "X\n\x00\x00\x00\x03",
		"pickle":            "\x80\x04\x95",
		"a Python pickle":   "ccopy_reg\n_reconstructor\n",
		"graph-tool":        "\xe2\x9b\xbe gt\x01",
		"load_npz":          zipped("indices.npy", "", "format.npy", ""),
		`["arr_0"]`:         zipped("arr_0.npy", ""),
		"Cytoscape session": zipped("CytoscapeSession-2024/properties/vizmap.props", "a b\n"),
		"rules":             "| from | to |\n|---|---|\n| a | b |\n",
	} {
		cases = append(cases, refusal{name: words, content: content, words: words})
	}
	checkRefusals(t, cases)
}

func TestListsThatResembleOtherFormats(t *testing.T) {
	checkReadings(t, []reading{
		{name: "grouped by source", content: "# 1\n1 2\n# 2\n2 3\n", want: "1-2 2-3"},
		{name: "bare comment", content: "1 2\n#\n2 3\n", want: "1-2 2-3"},
		{name: "tuples between tabs", content: "(0, 0)\t(0, 1)\n", want: "(0, 0)-(0, 1)"},
		{name: "insisted on", content: "1 a\n#\n1 2\n", options: options{Format: "edgelist"}, want: "1-2 1-a"},
	})
}
