package store

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/store/internal/codec"
	"github.com/blocklab-sbm/blocklab/store/internal/pages"
)

// victim has branch pages, overflow pages, inline buckets, and free pages that
// hold old records and a removed run.
func victim(t testing.TB) *Project {
	p := newProject(t)
	a, b := p.addRing("a", 1), p.addRing("b", 2)
	p.addSampled(b, "removed", testSettings(1, 2, 300), unlimited)
	mustDo(sample(must(p.NewRun(a, "long", testSettings(1, 1, 1500))), unlimited, 500))
	for i := range 5 {
		p.addSampled(b, "", testSettings(i+1, 2, 150), 100+int64(i)*20)
	}
	mustDo(p.Remove(must(p.Find("removed"))))
	p.extend("b-6", 30)
	return p
}

// baseline holds what a sound project answers, to judge damaged copies by.
type baseline struct {
	sound   []byte
	names   []string
	answers map[string]string
	copy    *Project
}

func newBaseline(t testing.TB, p *Project) *baseline {
	tr := &baseline{sound: p.bytes(), names: p.names(), answers: map[string]string{}, copy: projectOf(t, nil)}
	for _, name := range tr.names {
		tr.answers[name] = must(p.answer(name))
	}
	return tr
}

// refusals counts the names that are answered with ErrDamaged.
func (tr *baseline) refusals(t testing.TB, what string) (refused int) {
	t.Helper()
	for _, name := range tr.names {
		got, err := tr.copy.answer(name)
		if errors.Is(err, ErrDamaged) {
			refused++
		} else if err != nil || got != tr.answers[name] {
			t.Fatalf("%s: %s gives %q, %v; want %q", what, name, got, err, tr.answers[name])
		}
	}
	return refused
}

// judge demands right answers or ErrDamaged, a check that notices, and a write
// that is either refused without a trace or does no harm.
func (tr *baseline) judge(t testing.TB, what string, content []byte) (noticed bool) {
	t.Helper()
	p := tr.copy
	mustDo(os.WriteFile(p.file, content, 0o600))
	refused := tr.refusals(t, what)
	noticed = len(must(p.Check()).Problems) > 0
	if refused > 0 && !noticed {
		t.Fatalf("%s: check finds nothing, but %d names are refused", what, refused)
	}
	p.verified.Store(nil)
	switch _, _, err := p.AddDataset("new", ring(2000, 3), Origin{}); {
	case errors.Is(err, ErrDamaged) && noticed:
		expect(t, what+": file untouched", bytes.Equal(p.bytes(), content), true)
	case err != nil:
		t.Fatalf("%s: %v", what, err)
	case tr.refusals(t, what+", then written to") > refused:
		t.Fatalf("%s: writing spread the damage", what)
	}
	return noticed
}

func flipped(content []byte, bit int) []byte {
	content = slices.Clone(content)
	content[bit/8] ^= 1 << (bit % 8)
	return content
}

// aim picks a bit, mostly among the headers, pointers and keys that open a page.
func aim(rng *rand.Rand, size int) int {
	reach := []int{16, 48, 200, pages.Size}[rng.IntN(4)]
	return 8*pages.Size*rng.IntN(size/pages.Size) + rng.IntN(8*reach)
}

func TestFlippedBitGivesTheRightAnswerOrErrDamaged(t *testing.T) {
	tr, rng := newBaseline(t, victim(t)), rand.New(rand.NewPCG(1, 1))
	flips, noticed := 400, 0
	if testing.Short() {
		flips = 30
	}
	for range flips {
		if bit := aim(rng, len(tr.sound)); tr.judge(t, fmt.Sprint("bit ", bit), flipped(tr.sound, bit)) {
			noticed++
		}
	}
	if noticed < flips/5 {
		t.Errorf("only %d of %d flips hit anything", noticed, flips)
	}
}

func TestEitherDamagedMetaPageIsRefused(t *testing.T) {
	p := victim(t)
	tr := newBaseline(t, p)
	for page := range 2 {
		tr.judge(t, "meta page", flipped(tr.sound, 8*(page*pages.Size+64)))
		expectError(t, errorOf(tr.copy.Catalog()), ErrDamaged, "meta")
		expect(t, "salvage", salvaged(t, tr.copy).contents(), p.contents())
	}
}

func TestTruncationIsAlwaysNoticed(t *testing.T) {
	tr := newBaseline(t, victim(t))
	sizes := []int{1, 100, len(tr.sound) - 1}
	for size := 0; size < len(tr.sound); size += pages.Size {
		sizes = append(sizes, size)
	}
	for _, size := range sizes {
		what := fmt.Sprint("cut to ", size)
		expect(t, what+": noticed", tr.judge(t, what, tr.sound[:size]), true)
	}
}

func FuzzDamagedFile(f *testing.F) {
	tr := newBaseline(f, victim(f))
	f.Add(uint32(8*(2*pages.Size+10)), uint8(1))
	f.Fuzz(func(t *testing.T, bit uint32, burst uint8) {
		content := flipped(tr.sound, int(bit)%(8*len(tr.sound)))
		content[int(bit/8)%len(content)] ^= burst
		tr.judge(t, "fuzzed", content)
	})
}

func salvaged(t testing.TB, p *Project) *Project {
	t.Helper()
	path := t.TempDir() + "/salvaged"
	must(p.Salvage(path))
	rescued := must(Open(path))
	expectSound(t, rescued)
	return rescued
}

// without spoils, beyond mending, every copy of the records whose keys have a prefix.
func without(t testing.TB, p *Project, prefix key) *Project { return spoiled(t, p, prefix, 0xFF) }

func spoiled(t testing.TB, p *Project, prefix key, flips byte) *Project {
	content := p.bytes()
	codec.Carve(bytes.NewReader(p.bytes()), int64(len(content)), func(r codec.Found) {
		if strings.HasPrefix(r.Key, string(prefix)) {
			content[int(r.Offset)+len(r.Encode())-1] ^= flips
		}
	})
	return projectOf(t, content)
}

func TestSalvageThenResumeRestoresARun(t *testing.T) {
	p := victim(t)
	r := must(p.Run("long"))
	for name, c := range map[string]struct {
		lost key
		kept int64
	}{
		"first segment":  {segmentPrefix(r.ID, 1).with(500), 0},
		"middle segment": {segmentPrefix(r.ID, 1).with(1000), 500},
		"snapshot":       {snapshotKey(r.ID, 1), 1500},
	} {
		damaged := without(t, p, c.lost)
		problems := must(damaged.Check()).Problems
		if len(problems) != 1 || problems[0].Affects != `run "long"` || !strings.Contains(problems[0].Cause, c.lost.describe()) {
			t.Errorf("%s: check finds %v", name, problems)
		}
		rescued := salvaged(t, damaged)
		kept := must(rescued.Run("long"))
		expect(t, name, fmt.Sprintf("%s %d %v", kept.Status, kept.States(), kept.Settings.Warmup), fmt.Sprintf("interrupted %d [10]", c.kept))
		rescued.resume("long")
		expect(t, name, rescued.contents(), p.contents())
	}
}

func TestNoWorkIsAddedToADamagedRun(t *testing.T) {
	p := victim(t)
	r := must(p.Run("long"))
	for _, lost := range []key{segmentPrefix(r.ID, 1).with(1000), snapshotKey(r.ID, 1)} {
		damaged := without(t, p, lost)
		before := damaged.bytes()
		expectError(t, errorOf(damaged.Claim(r)), ErrDamaged)
		_, _, err := damaged.Compact()
		expectError(t, err, ErrDamaged)
		expect(t, "file untouched", bytes.Equal(damaged.bytes(), before), true)
		into := newProject(t)
		expectError(t, errorOf(into.Merge(damaged)), ErrDamaged)
		expect(t, "merged", fmt.Sprint(into.names()), "[a b]")
	}
}

func TestSalvageKeepsWhatDoesNotDependOnTheLoss(t *testing.T) {
	p := victim(t)
	a := must(p.Dataset("a"))
	expect(t, "without its record", salvaged(t, without(t, p, newKey(datasetKind, a.ID))).contents(), p.contents())
	expect(t, "without its edges", fmt.Sprint(salvaged(t, without(t, p, partKey(a.ID, a.Parts-1))).names()), "[b b-2 b-3 b-4 b-5 b-6]")
	rescued := salvaged(t, without(t, p, indexKey))
	for _, name := range p.names() {
		expect(t, "without any index", must(rescued.answer(name)), must(p.answer(name)))
	}
}

func TestSalvageMendsOneBitOfWhatRunsDependOn(t *testing.T) {
	p := victim(t)
	_, _, err := p.Compact() // so that no old copy can help
	mustDo(err)
	r := must(p.Run("long"))
	for _, k := range []key{formatKey, indexKey, newKey(datasetKind, r.DatasetID), partKey(r.DatasetID, 2), newKey(runKind, r.ID)} {
		damaged := spoiled(t, p, k, 0x10)
		expectError(t, errors.Join(errorOf(damaged.answer("a")), errorOf(damaged.answer("long"))), ErrDamaged)
		expect(t, k.describe()+": losses", len(must(damaged.Salvage(damaged.path+".new")).Problems), 0)
		expect(t, k.describe(), must(Open(damaged.path+".new")).contents(), p.contents())
	}
}

func TestCompactedFileOutlastsTheLossOfItsEnd(t *testing.T) {
	p := victim(t)
	mustDo(sample(must(p.NewRun(must(p.Dataset("a")), "longest", testSettings(1, 1, 20_000))), unlimited, 2000))
	_, size, err := p.Compact()
	mustDo(err)
	rescued := salvaged(t, projectOf(t, p.bytes()[:size/2]))
	for _, name := range []string{"long", "longest"} {
		rescued.resume(name)
		expect(t, name, must(rescued.answer(name)), must(p.answer(name)))
	}
}

func TestSalvageNeverInventsStates(t *testing.T) {
	p, rng := victim(t), rand.New(rand.NewPCG(2, 2))
	sound, whole := p.bytes(), 0
	for i := range 45 {
		content := flipped(sound, aim(rng, len(sound)))
		if i%3 == 0 {
			content = sound[:len(sound)/2+rng.IntN(len(sound)/2)]
		}
		damaged := projectOf(t, content)
		report, err := damaged.Salvage(damaged.path + ".new")
		if errors.Is(err, ErrDamaged) {
			continue
		}
		rescued := must(Open(damaged.path + ".new"))
		expectSound(t, rescued)
		if len(report.Problems) == 0 {
			whole++
			expect(t, "contents, with no loss reported", rescued.contents(), p.contents())
		}
		for _, r := range must(rescued.Catalog()).Runs {
			for _, chain := range r.Chains {
				r.Settings.Sweeps = chain.States
				got := must(rescued.collect(r, Filter{Chain: chain.Number}))
				expect(t, "states are the chain's", reflect.DeepEqual(got, expected(r.Settings, Filter{Chain: chain.Number})), true)
			}
		}
	}
	if whole < 10 {
		t.Errorf("only %d files were salvaged whole", whole)
	}
}

func TestSalvageRefusals(t *testing.T) {
	p := victim(t)
	expectError(t, errorOf(p.Salvage(p.path)), ErrExists)
	empty := projectOf(t, nil)
	expectError(t, errorOf(empty.Salvage(empty.path+".new")), ErrDamaged, "not written")
	expectError(t, errorOf(Open(empty.path+".new")), ErrNotFound)
}
