package guess

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// mostHeadings are searched for known words, since a matrix has thousands.
const mostHeadings = 100

// The words by which headings are known, as [text.Key] spells them.
const (
	// sureEnds and likelyEnds pair the headings of an edge's two ends. The likely
	// ones could also be nodes' names, or head other columns.
	sureEnds   = "source/target from/to src/dst src/dest src/tgt src/trg src/target source/destination source/dest sender/receiver sender/recipient ego/alter origin/destination level0/level1"
	likelyEnds = "pre/post origin/dest orig/dest origin/target parent/child citing/cited follower/followee follower/followed exporter/importer predator/prey " +
		"row/col row/column start/end tail/head who/whom nominator/nominee subject/object subj/obj s/o " +
		"quelle/ziel von/nach von/an von/zu absender/empfänger sender/empfänger source/cible de/vers de/à origine/destination expéditeur/destinataire " +
		"origen/destino fuente/destino fuente/objetivo emisor/receptor desde/hasta de/a origem/destino de/para da/a origine/destinazione sorgente/destinazione " +
		"van/naar bron/doel från/till fra/til od/do źródło/cel zdroj/cíl kaynak/hedef источник/цель откуда/куда отправитель/получатель " +
		"起点/终点 源/目标 始点/終点 출발/도착"
	weightWords = "weight weights value values count counts strength w wt freq frequency score rating sign gewicht peso poids waga vikt ağırlık вес 权重 重み 가중치"
	timeWords   = "time timestamp timestamps ts t date datetime year month day week hour unixts unixtime epoch when start end begin onset terminus period wave created updated timeset interval " +
		"at season round quarter zeit zeitpunkt zeitstempel datum jahr monat temps année annee mois heure tiempo fecha año mes hora " +
		"tempo ano anno tijd jaar år czas rok tarih время дата год 时间 日期 年 年份 時間 日付 시간 날짜 연도"
	noteWords  = "comment comments note notes remark remarks description"
	labelWords = noteWords + " label labels id key name index edgeid eid suid rowid unnamed0 no nr text title color colour url layer"
	// tieWords head a column that says whether a pair is an edge at all.
	tieWords   = "tie ties tied edge link linked connected connection adjacent adjacency exists present presence observed interacts interaction nominated wert valeur valor valore значение"
	typeWords  = "type directed direction edgetype typ tipo тип"
	indexWords = "id index unnamed0 edge edgeid eid rowid no nr x"
	NodeWords  = "id ids node nodes name names nodeid nodename vertex vertices label key actor person"
	GroupWords = "cluster community block group class partition truth module membership category label department club"
	TraitWords = "name type gender sex age attribute color colour bipartite side mode"
	// ThingWords head the ends of edges in lists that say what the nodes are.
	ThingWords = "user item person people friend event actor movie film author paper plant pollinator species site host parasite gene protein drug disease " +
		"customer product student course member group company director word document country partner name node id respondent nominee contact target source " +
		"neighbor neighbour employee manager advisor team player winner loser home away caller callee buyer seller hero comic tag club woman organization organisation " +
		"left right first second consumer resource regulator subject object donor recipient reporter character city " +
		"flower insect bee bird fish animal visitor herbivore predator prey parasitoid pathogen virus microbe taxon island plot sample habitat fruit disperser " +
		"tf mirna enzyme metabolite reaction compound ligand receptor bait pathway neuron cell region tissue symptom patient doctor hospital " +
		"teacher pupil school class child parent mentor mentee supervisor worker colleague project task skill job firm bank lender borrower investor supplier client board committee " +
		"voter candidate senator legislator bill party state airport station port stop place location venue meeting " +
		"article book journal keyword topic term concept entity page website domain account follower artist band song album track game ingredient recipe language package module"
)

// KeysOf returns headings in the form in which they are compared.
func KeysOf(cells []string) []string { return text.Mapped(cells, text.Key) }

// camelHump is where a word begins inside a heading such as eventTime.
var camelHump = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\p{Ll})(\p{Lu})`) })

// HasWord reports whether a heading, or its first or last word, is in a list.
func HasWord(heading, list string) bool {
	words := strings.FieldsFunc(strings.ToLower(camelHump().ReplaceAllString(heading, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) })
	return text.Among(text.Key(heading), list) || len(words) > 1 && (len(words[0]) > 2 && text.Among(words[0], list) || text.Among(words[len(words)-1], list))
}

// findEnds returns two columns whose keys are a listed pair, or differ only in
// it, as FromNodeId and ToNodeId do. Bare pairs come first, and the shortest
// words count only so.
func findEnds(keys []string, pairs string) (source, target int, found bool) {
	keys = keys[:min(len(keys), mostHeadings)]
	for _, bare := range []bool{true, false} {
		for pair := range strings.FieldsSeq(pairs) {
			from, to, _ := strings.Cut(pair, "/")
			if !bare && len(from) < 3 {
				continue
			}
			for source, key := range keys {
				partner := ""
				if rest, ok := strings.CutPrefix(key, from); ok && (rest == "") == bare {
					partner = to + rest
				} else if rest, ok := strings.CutSuffix(key, from); ok && !bare {
					partner = rest + to
				}
				if target := slices.Index(keys, partner); partner != "" && target >= 0 {
					return source, target, true
				}
			}
		}
	}
	return 0, 0, false
}

// numberedEnds finds headings such as "Neuron 1" and "Neuron 2", or u and v,
// and returns the stem that they share.
func numberedEnds(keys []string) (source, target int, stem string, found bool) {
	keys = keys[:min(len(keys), mostHeadings)]
	for source, key := range keys {
		for _, pair := range []string{"12", "ab", "ij", "uv", "xy"} {
			stem, ok := strings.CutSuffix(key, pair[:1])
			if !ok && strings.HasSuffix(key, "1id") {
				if target := slices.Index(keys, strings.TrimSuffix(key, "1id")+"2id"); target >= 0 {
					return source, target, strings.TrimSuffix(key, "1id"), true
				}
			}
			worded := len(stem) > 2 || pair == "12" && text.Among(stem, "v x id n") || stem == "" && (pair == "uv" || pair == "ij")
			if target := slices.Index(keys, stem+pair[1:]); ok && worded && target >= 0 && !text.Numeric(stem) {
				return source, target, stem, true
			}
		}
	}
	return 0, 0, "", false
}

// numbersMany reports whether headings such as "site 1" and "site 2" go on to a
// third, and so are no two ends.
func numbersMany(keys []string) bool {
	_, _, stem, numbered := numberedEnds(keys)
	return numbered && slices.Contains(keys, stem+"3")
}

// EndsIn returns the columns that a header names as the edges' ends.
func EndsIn(header []string) (source, target int, found bool) {
	keys := KeysOf(header)
	if len(keys) > 2 && keys[0] == "head" && keys[2] == "tail" {
		return 0, 2, true // a knowledge graph's triples run the other way than an arc
	}
	source, target, found = findEnds(keys, "source/target")
	if found {
		return source, target, true
	}
	// "from" and "to" are dates where other headings name the ends.
	first, second, _, numbered := numberedEnds(keys)
	for _, pairs := range []string{sureEnds, likelyEnds} {
		source, target, found = findEnds(keys, pairs)
		if found && (!numbered || min(source, target) < first) && (pairs == sureEnds || min(source, target) < 2) {
			return source, target, true
		}
	}
	return first, second, numbered && first < 3
}

// NamesColumns reports whether a row is a header by its words alone.
func NamesColumns(cells []string) bool {
	keys := KeysOf(cells[:min(len(cells), mostHeadings)])
	_, _, found := findEnds(keys, sureEnds+" pre/post")
	// In "flights from Rome to Oslo" the words are neither first nor adjacent.
	if from, to := slices.Index(keys, "from"), slices.Index(keys, "to"); from > 0 && to > from+1 && text.IndexAmong(keys, weightWords) < 0 {
		return false
	}
	return found
}

// IsHeader reports whether the first row of a list names its columns.
func IsHeader(first table.Row, body []table.Row) bool {
	switch keys := KeysOf(first.Cells); {
	case NamesColumns(first.Cells) || headsIndex(first, body):
		return true
	case slices.Contains(keys, "interaction") && text.IndexAmong(keys, "name sharedname") >= 0: // Cytoscape's
		return true
	case recurs(first, body):
		return false
	case slices.ContainsFunc(first.Cells, text.Numeric):
		// pandas numbers the columns that have no names.
		return first.Cells[0] == "0" && Counting(first.Cells) && table.AllIn(body, 0, IsWord) && table.AllIn(body, 1, IsWord)
	}
	for at, cell := range first.Cells {
		_, truth := text.Truth([]byte(cell))
		valued := func(c string) bool { return c == "" || text.Numeric(c) || at > 1 && text.Absent([]byte(c)) }
		if cell != "" && !truth && !text.Absent([]byte(cell)) && table.AllIn(body, at, valued) && slices.ContainsFunc(table.ColumnOf(body, at), text.Numeric) {
			return true
		}
	}
	return wordedLikeHeader(first, body)
}

// headsIndex reports whether a row's empty first cell stands above a column of row names. The
// row could instead be an edge that lacks its source, and is taken for one if it has numbers
// that do not count columns, while the names below the gap recur.
func headsIndex(first table.Row, body []table.Row) bool {
	if first.Cells[0] != "" || len(first.Cells) <= 2 {
		return false
	}
	rest := slices.DeleteFunc(slices.Clone(first.Cells), func(cell string) bool { return cell == "" })
	return !slices.ContainsFunc(rest, text.Numeric) || Counting(rest) || text.AllDistinct(table.ColumnOf(body, 0))
}

func wordedLikeHeader(first table.Row, body []table.Row) bool {
	keys := KeysOf(first.Cells)
	if _, _, found := findEnds(keys, likelyEnds); found {
		return true
	}
	// node1 and node2 are data above node3, and u and v above other letters.
	if _, _, stem, found := numberedEnds(keys); found {
		return !slices.ContainsFunc(body, func(r table.Row) bool {
			key := text.Key(r.Cell(0))
			return strings.HasPrefix(key, stem) && (stem != "" && text.Numeric(key[len(stem):]) || len(key) == len(stem)+1)
		})
	}
	left, right := NamesThing(first.Cell(0)), NamesThing(first.Cell(1))
	if left && right || (left || right) && standsAlone(first, body) || unlikeBelow(first, body, 0) && unlikeBelow(first, body, 1) || onlyStranger(first, body) {
		return true
	}
	for at := 2; at < len(keys); at++ {
		if len(keys[at]) > 2 && text.Among(keys[at], weightWords+" "+timeWords+" label type relation relationship") && !slices.Contains(table.ColumnOf(body, at), first.Cells[at]) {
			return true
		}
	}
	return false
}

// NamesThing reports whether a heading says what kind of thing its nodes are.
func NamesThing(cell string) bool {
	thing := strings.TrimSuffix(strings.TrimSuffix(text.Key(cell), "id"), "name")
	return text.Among(thing, ThingWords+" "+GroupWords) || text.Among(strings.TrimSuffix(thing, "s"), ThingWords) ||
		text.Among(text.Key(cell), NodeWords+" "+TraitWords+" "+ThingWords) || !strings.ContainsAny(cell, "0123456789") && HasWord(cell, "id name code species")
}

// onlyStranger reports whether plain words, none of which recurs, head many rows
// that all meet others. An edge apart from the rest would hardly come first.
func onlyStranger(first table.Row, body []table.Row) bool {
	recur := func(r table.Row) bool { return text.Shared(first.Cells, r.Cells) > 0 }
	return len(body) >= ManyRows && !strings.ContainsFunc(strings.Join(first.Cells, ""), unicode.IsDigit) &&
		!slices.ContainsFunc(first.Cells, IsValue) && wellConnected(body) && !slices.ContainsFunc(body, recur)
}

// unlikeBelow reports whether a first row's cell lacks what marks all the names
// in its column: a digit, several words, a capital first, or capitals throughout.
func unlikeBelow(first table.Row, body []table.Row, column int) bool {
	marks := []func(string) bool{
		func(cell string) bool { return strings.ContainsFunc(cell, unicode.IsDigit) },
		func(cell string) bool { return strings.ContainsAny(cell, " _") },
		func(cell string) bool { return strings.IndexFunc(cell, unicode.IsUpper) == 0 },
		func(cell string) bool { return !strings.ContainsFunc(cell, unicode.IsLower) },
	}
	return len(body) >= fewestAbove && IsWord(first.Cell(column)) &&
		slices.ContainsFunc(marks, func(mark func(string) bool) bool { return table.AllIn(body, column, mark) && !mark(first.Cell(column)) })
}
