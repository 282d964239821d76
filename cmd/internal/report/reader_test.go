package report_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// The widths of the window.
const phone, desk = 390, 900

// TestInABrowser does what a reader would. All its parts share one browser and one project,
// and those on one page follow each other.
func TestInABrowser(t *testing.T) {
	b := openTab(t)
	s := newStudy(t)
	for _, part := range []struct {
		name string
		run  func(tab, study)
	}{
		{"the whole page follows the level", changeLevel},
		{"a node is as sure of its camp at the top", seeCamps},
		{"a search finds every spelling and every match", searchNames},
		{"the focus follows the selection", useKeyboard},
		{"copied names stay apart", copyNames},
		{"a large cluster gives all its members", listMembers},
		{"a chosen node and its name stay in sight", chooseAtTheEdges},
		{"an uncertain node's alternatives are on the page", seeAlternatives},
		{"promised marks are there", findMarks},
		{"the first screen is plain and tells of an attribute", readFirstScreen},
		{"the whole page follows the groups", changeToGroups},
		{"a phone shows readable labels and the verdicts", readOnAPhone},
		{"the overview leads to a run and back", followLinks},
		{"a dynamic run tells of a node's moves", followAMove},
		{"users' text stays text", showHostileText},
		{"the page reads without its script", readWithoutScript},
	} {
		t.Run(part.name, func(t *testing.T) {
			own := tab{t, b.ctx}
			own.resize(desk)
			part.run(own, s)
		})
	}
}

func followLinks(b tab, s study) {
	b.open(s.Path("all/index.html"))
	b.follow(`#runs tr:last-child a`)
	b.expect(textOf("h1"), "cliques")
	b.expect(`document.querySelectorAll("#map svg").length`, "1")
	b.follow(".eyebrow a")
	b.expect(textOf("h1"), "project.blocklab")
}

const (
	headings    = `Array.from(document.querySelectorAll(".level h2")).filter(e => e.checkVisibility()).map(e => e.textContent)`
	inPanel     = `document.querySelector("#chosen p").textContent.split(/\s+/).slice(0, 3)`
	inTable     = `Array.from(document.querySelector("#node-table tbody tr").cells, td => td.textContent).slice(0, 3)`
	panelNames  = `document.querySelectorAll("#chosen .name").length`
	tableLength = `document.querySelectorAll("#node-table tbody tr").length`
)

func changeLevel(b tab, s study) {
	b.open(s.Path("levels.html"))
	b.choose("#cluster", "1")
	b.expect(tableLength, "6")
	b.expect(textOf("#clusters .own-name"), "<i>Second</i>")
	b.enter("#find", "v40")
	b.expect(panelNames, "6")
	b.click("#blocks .level summary")
	top := value[string](b, `document.querySelector("#level option:last-child").value`)
	b.choose("#level", top)

	b.expect(headings+`.map(h => h.endsWith("level `+top+`") || h.includes("level `+top+` "))`, strings.Repeat("true,", 7)+"true")
	b.expect(textOf(".colours p")+`.split(".")[0]`, "Colours are the clusters of level "+top)
	b.expect(textOf("#chosen b"), "v40")
	b.expect(panelNames, "36")
	b.expect(`[document.querySelectorAll("#cluster option").length, `+tableLength+`]`, "3,36")
	b.expect(first("#blocks .level")+`.querySelectorAll("tbody tr").length`, "3")
	b.expect(`/\(.* to .*\)/.test(`+first("#blocks .level")+`.querySelector("tbody td:last-child").textContent)`, "true")
	// The reader is still looking at the blocks.
	b.expect(`(r => r.top < innerHeight && r.bottom > 0)(document.querySelector("#blocks").getBoundingClientRect())`, "true")
	for _, section := range []string{"adjacency", "membership", "coclustering"} { // each has strips of the two camps alone
		b.expect(`Array.from(new Set(Array.from(`+first("#"+section+" svg")+`.querySelectorAll("text"), t => t.textContent))).filter(t => /^[2-9]$/.test(t))`, "2")
	}
	b.choose("#cluster", "")
	b.search("v40")
	b.expect(inTable, value[string](b, "String("+inPanel+")"))

	// A cluster comes back after a visit to the one that holds it.
	b.choose("#level", "1")
	b.click(`#clusters [data-level="1"] li:nth-child(2) button`)
	members := value[string](b, textOf("#chosen .names"))
	b.expect(textOf("#chosen .heading bdi"), "<i>Second</i>")
	b.choose("#level", top)
	b.expect(panelNames, "36")
	b.choose("#level", "1")
	b.expect(textOf("#chosen .names"), members)
}

func changeToGroups(b tab, s study) {
	b.open(s.Path("groups.html"))
	b.expect(textOf(".answer")+`.split("|")[0]`, "2 groups")
	b.enter("#find", "v40")
	b.search("v40")
	b.expect(textOf("#chosen .noun")+"+"+panelNames, "group36")
	b.expect(textOf("#node-table th:nth-child(2)"), "Group")
	b.expect(inTable, value[string](b, "String("+inPanel+")"))
	b.expect(headings+`.filter(h => /level|cluster\b/i.test(h))`, "")
	b.choose("#level", "1")
	b.expect(textOf("#chosen .noun")+"+"+panelNames, "cluster6")
	b.expect(inTable, value[string](b, "String("+inPanel+")"))
}

func listMembers(b tab, s study) {
	b.open(s.Path("large.html"))
	folder := b.TempDir()
	call(b, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder})
	size := func(cluster int) string {
		return value[string](b, fmt.Sprintf(`document.querySelector("#clusters li:nth-child(%d) b").textContent.replace(/\D/g, "")`, cluster))
	}
	b.click("#clusters li:nth-child(2) .more")
	b.expect(panelNames, size(2))
	b.click("#chosen .heading button")
	rows := strings.Split(strings.TrimSpace(b.downloaded(folder+"/cluster-2.csv")), "\r\n")
	name := value[string](b, `document.querySelector("#chosen .name").textContent`)
	if fmt.Sprint(len(rows)-1) != size(2) || !strings.Contains(rows[0], `"node","cluster"`) || !strings.HasPrefix(rows[1], `"`+name+`","2","","1",`) {
		b.Errorf("the download has %d lines, and begins %q", len(rows), rows[:2])
	}
	b.click("#clusters li:nth-child(1) button")
	b.click("#chosen .heading button:last-child")
	b.expect(panelNames, size(1))

	// Most rows of a large network are packed, and must be found all the same.
	b.search("n299")
	b.click("#node-table th:first-child button")
	b.click("#node-table th:first-child button")
	b.expect(listedNames, "n2999|n2998|n2997|n2996|n2995|n2994|n2993|n2992|n2991|n2990")
}

// downloaded waits for a file.
func (b tab) downloaded(path string) string {
	b.Helper()
	for {
		if content, err := os.ReadFile(path); err == nil {
			return string(content)
		}
		select {
		case <-b.ctx.Done():
			b.Fatal(path, "never came")
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func copyNames(b tab, s study) {
	b.open(s.Path("levels.html"))
	b.enter("#find", "v13")
	b.expect(`(getSelection().selectAllChildren(document.querySelector("#chosen .names")), String(getSelection()).trim().split(", ").sort().join(" "))`, "v12 v13 v14 v15 v16 v17")
	b.click("#chosen .heading button:nth-of-type(2)")
	b.expect(textOf("#chosen .heading button:nth-of-type(2)"), "Copied")
	b.do(chromedp.Evaluate[chromedp.Void](`document.querySelector("footer").append(document.createElement("textarea"))`), chromedp.Focus(chromedp.CSS("textarea")))
	call(b, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: input.DispatchKeyEventTypeKeyDown, Commands: []string{"paste"}})
	b.expect(`document.querySelector("textarea").value.split("\n").sort().join(" ")`, "v12 v13 v14 v15 v16 v17")
}

func readFirstScreen(b tab, s study) {
	for _, page := range []string{"all/cliques-1.html", "groups.html"} {
		b.open(s.Path(page))
		text := value[string](b, `document.querySelector("header").innerText + document.querySelector("#answer").innerText`)
		if jargon := regexp.MustCompile(`(?i)\b(nats?|states?|sampled|chains?|posterior|R-hat|K)\b`).FindString(text); jargon != "" ||
			strings.Count(text, "probability") > 1 || strings.Count(text, "Next:") != 1 || !strings.Contains(text, "A cluster is") {
			b.Errorf("%s has %q in:\n%s", page, jargon, text)
		}
		b.expect(`document.querySelectorAll("#answer .verdict").length`, "1")
	}
	b.expect(textOf(".match b"), "The groups closely match the attribute “camp”.")
	b.expect(onScreen(first(".match")), "true")
}

func seeAlternatives(b tab, s study) {
	var m struct{ Probabilities [][]float64 }
	s.JSON(&m, "query", "membership", "cliques")
	b.open(s.Path("all/cliques-1.html"))
	clusters := value[int](b, `document.querySelectorAll("#clusters li").length`)
	if len(m.Probabilities[0]) <= clusters {
		b.Fatal("no state has a cluster that the page lacks")
	}
	b.enter("#find", "stray")
	b.expect(`["#chosen p", "#node-table tbody tr"].map(s => document.querySelector(s).textContent.includes("none of these"))`, "true,true")
	b.expect(fmt.Sprintf(`Array.from(document.querySelectorAll(".chip, #membership text"), e => Number(e.textContent)).filter(n => n > %d)`, clusters), "")
}

func seeCamps(b tab, s study) {
	b.open(s.Path("levels.html"))
	top := value[string](b, `document.querySelector("#level option:last-child").value`)
	var k struct {
		Shares map[string]float64 `json:"p_k_nonempty"`
	}
	if s.JSON(&k, "query", "k", "league", "--level", top); k.Shares["2"] > 0.9 {
		b.Fatalf("the states hardly differ in their level %s: %v", top, k.Shares)
	}
	b.choose("#level", top)
	b.expect(textOf("#clusters h2 + p")+`.includes("No node's place is in doubt")`, "true")
}

func searchNames(b tab, s study) {
	b.open(s.Path("levels.html"))
	for _, text := range []string{"Florida State", "florida_state", "state florida"} {
		b.enter("#find", text)
		b.search(text)
		b.expect(textOf("#chosen b")+"+"+listedNames, "FloridaStateFloridaState")
	}
	b.enter("#find", "Texas")
	b.search("Texas")
	all := strings.Join(slices.Sorted(slices.Values(teams[2:])), ",")
	b.expect(textOf("#chosen .name")+`.split("|").sort()`, all)
	b.expect(listedNames+`.split("|").sort()`, all)
	b.expect(textOf("#chosen b"), "Texas")
}

func chooseAtTheEdges(b tab, s study) {
	b.open(s.Path("large.html"))
	const ring, label = `document.querySelector(".ring")`, `document.querySelector("#label")`
	for _, width := range []int64{phone, desk} {
		b.resize(width)
		for _, corner := range []string{"n3600", "n0060"} { // the last is at the bottom right
			b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`(f => (scrollTo(0, 0), f.value = %q, f.dispatchEvent(new Event("input"))))(document.querySelector("#find"))`, corner)))
			b.expect(fmt.Sprintf("[%s.textContent, %s, %s]", label, onScreen(label), onScreen(ring)), corner+",true,true")
		}
	}
	// A click on the disc, low in the window where the panel will come, chooses the same node.
	centre := value[[2]float64](b, `(scrollBy(0, `+ring+`.getBoundingClientRect().bottom - innerHeight + 20), (r => [r.x + r.width / 2, r.y + r.height / 2])(`+ring+`.getBoundingClientRect()))`)
	b.do(chromedp.KeyEvent(kb.Escape), chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, centre[0], centre[1]))
	b.expect(fmt.Sprintf(`document.elementsFromPoint(%v, %v).some(e => e.matches(".colouring path"))`, centre[0], centre[1]), "true")
	b.expect(textOf("#tip b"), "n0060")
	b.do(chromedp.MouseClickXY(centre[0], centre[1]))
	b.expect(fmt.Sprintf("[%s.textContent, %s, %s, %s]", label, onScreen(label), onScreen(ring), textOf("#tip")), "n0060,true,true,")

	// The names of a chosen cluster are not paled.
	b.open(s.Path("all/cliques-1.html"))
	b.enter("#find", "b1")
	b.expect(`Array.from(document.querySelectorAll(".names text")).filter(`+isDrawn+`).filter(e => getComputedStyle(e).opacity === "1").map(e => e.textContent).filter(n => n !== "stray").sort()`, "b2,b3,b4,b5")
}

func useKeyboard(b tab, s study) {
	const focused = "document.activeElement"
	b.open(s.Path("levels.html"))
	b.do(chromedp.Focus(chromedp.CSS("#clusters li:last-child button")), chromedp.KeyEvent(kb.Enter))
	b.expect("["+focused+".id, "+onScreen(focused)+"]", "chosen,true")
	b.do(chromedp.KeyEvent(strings.Repeat(kb.Tab, 5)))
	name := value[string](b, focused+".textContent")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect("["+focused+".id, "+onScreen(focused)+", "+textOf("#chosen b")+"]", "chosen,true,"+name)
	b.do(chromedp.KeyEvent(kb.Escape))
	b.expect("["+focused+`.matches("#clusters li:last-child button"), `+onScreen(focused)+`, document.querySelector("#chosen").hidden, document.querySelector(".veiled")]`, "true,true,true,")

	b.enter("#find", "texasc")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect("["+focused+".id, "+textOf("#chosen b")+"]", "chosen,TexasChristian")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.expect("["+focused+".id, "+focused+".value, "+onScreen(focused)+"]", "find,,true")
}

func readOnAPhone(b tab, s study) {
	const smallest = `Math.min(...Array.from(document.querySelectorAll("svg text")).filter(` + isDrawn + `).map(e => parseFloat(getComputedStyle(e).fontSize) * Math.hypot(e.getScreenCTM().a, e.getScreenCTM().b)))`
	b.resize(phone)
	for _, page := range []string{"groups.html", "all/index.html"} {
		b.open(s.Path(page))
		b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
		if size := value[float64](b, smallest); size < 7.5 {
			b.Errorf("%s has labels of %.1f pixels", page, size)
		}
	}
	b.expect(textOf("#runs th"), "Run|Clusters|Verdict")
	b.expect(onScreen(first("#runs .verdict")), "true")
}

func findMarks(b tab, s study) {
	const promises = `Array.from(document.querySelectorAll("#clusters .level"), l => {
		const [text, list] = [l.querySelector("p").textContent, l.querySelector("ul")];
		return [text.includes("✓"), Boolean(list.querySelector(".found")), text.includes("italics"), Boolean(list.querySelector(".uncertain"))];
	})`
	var ticks, italics bool
	for _, page := range []string{"groups.html", "all/cliques-1.html"} {
		b.open(s.Path(page))
		for _, level := range value[[][4]bool](b, promises) {
			if ticks, italics = ticks || level[0], italics || level[2]; level[0] != level[1] || level[2] != level[3] {
				b.Errorf("%s: ticks promised and shown, and then italics, are %v", page, level)
			}
		}
	}
	if !ticks || !italics {
		b.Errorf("some page has ticks: %v; italics: %v", ticks, italics)
	}
}

func followAMove(b tab, _ study) {
	// Of two cliques of eight, v0 belongs to the first for two days, and then to the second.
	var edges strings.Builder
	edges.WriteString("source,target,day\n")
	for day := range 5 {
		cliqueOf := func(i int) bool { return i >= 8 || i == 0 && day >= 2 }
		for i := range 16 {
			for j := range i {
				if cliqueOf(i) == cliqueOf(j) {
					fmt.Fprintf(&edges, "v%d,v%d,%d\n", j, i, day)
				}
			}
		}
	}
	p := clitest.New(b.T)
	p.OK("fit", p.Write("days.csv", edges.String()), "--layer", "day", "--model", "communities", "--dynamic", "--warmup", "20", "--sweeps", "20", "--chains", "1", "--seed", "1")
	p.OK("report", "days", "-o", p.Path("days.html"))
	b.resize(phone)
	b.open(p.Path("days.html"))
	b.enter("#find", "v0")
	b.expect(textOf("#chosen .quiet"), "Edges: 15 · Moves: from 2 to 1 in 2")
	b.expect("["+panelNames+", "+textOf("#lives summary")+", document.documentElement.scrollWidth <= innerWidth]", "9,1 node,true")
}

func showHostileText(b tab, _ study) {
	const (
		script  = `</script><script>window.ran=1</script>`
		image   = `"><img src=x onerror="window.ran=1">`
		svg     = `</text></svg><svg onload=window.ran=1>`
		dataset = `<img src=y onerror=window.ran=1>&amp;`
	)
	p, long := clitest.New(b.T), strings.Repeat("w", 200)
	edges := table(b.T, []string{"source", "target"}, []string{script, image}, []string{image, svg}, []string{svg, "Zoë"}, []string{"Zoë", long},
		[]string{svg, script}, []string{svg, "=1+1"})
	nodes := table(b.T, []string{"id", "<b>role</b>", "<u>camp"}, []string{"Zoë", "<i>chair</i>", "<u>a"}, []string{"{{.}}", "", "<u>a"},
		[]string{svg, "", "</text><u>b"}, []string{long, "", "</text><u>b"})
	p.OK("fit", p.Write("net.csv", edges), "--nodes", p.Write("nodes.csv", nodes), "--name", dataset, "--k", "1", "--sweeps", "50")
	p.OK("report", dataset, "--cluster-names", p.Write("names.csv", table(b.T, []string{"1", svg + image})), "-o", p.Path("run.html"))
	p.OK("report", "-o", p.Dir)

	for _, page := range []string{"index.html", "run.html"} {
		b.open(p.Path(page))
		b.expect(`document.body.innerText.includes(`+fmt.Sprintf("%q", dataset)+`)`, "true")
		b.expect(`[window.ran, document.querySelectorAll("img, u, [onload], th b, td i, script ~ script").length]`, ",0")
		for _, width := range []int64{360, desk} {
			b.resize(width)
			b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
		}
	}
	for text, want := range map[string]string{"</script>": script, "ONERROR": image, "zoe": "Zoë", "<i>chair": "Zoë", "{{": "{{.}}", "nobody": ""} {
		b.search(text)
		b.expect(listedNames, want)
	}
	b.enter("#find", "onerror")
	b.expect(textOf("#chosen b"), image)
	b.expect(`[window.ran, document.querySelectorAll("img, u").length]`, ",0")
	call(b, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: p.Dir})
	b.click("#chosen .heading button")
	if file := b.downloaded(p.Path("cluster-1.csv")); !strings.Contains(file, "\n\"'=1+1\",") || !strings.Contains(file, `"""><img src=x onerror=""window`) {
		b.Errorf("the download is:\n%s", file)
	}
}

// readWithoutScript expects one colouring, the table, and no dead controls.
func readWithoutScript(b tab, s study) {
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	b.do(chromedp.Navigate("file://" + s.Path("groups.html")))
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: false})
	b.expect(`[".colouring", "input", "select", "button:enabled", "#node-table tbody tr"].map(s => Array.from(document.querySelectorAll(s)).filter(e => e.getClientRects().length).length)`, "1,0,0,0,72")
	b.expect(`document.querySelector("#node-table tbody tr").cells.length`, value[string](b, "String("+textOf("#node-table th")+`.split("|").length)`))
}
