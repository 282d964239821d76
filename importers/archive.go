package importers

import (
	"archive/tar"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/foreign"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/sidefile"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
	"github.com/blocklab-sbm/blocklab/importers/internal/xlsx"
)

func readZip(s *unpack.Source, name string, o *settings.Options) ([]part, error) {
	files, err := unpack.OpenZip(s)
	if err != nil {
		return nil, err
	}
	if xlsx.IsWorkbook(files) {
		return readWorkbook(s, files, name, o)
	}
	if err := foreign.RefuseZip(files); err != nil {
		return nil, err
	}
	a := archive{name: name, options: o, wrappers: s.Wrappers + 1, choice: "{Options.Network}"}
	for _, f := range files {
		if f.FileInfo().IsDir() && f.UncompressedSize64 == 0 {
			continue
		}
		if f.Flags&1 != 0 {
			return nil, errors.New("the zip archive has a password; unpack it first")
		}
		member, err := f.Open()
		if err != nil {
			return nil, unpack.Damaged("zip", err)
		}
		err = a.read(s.Member(member, "zip"), f.Name)
		if err = cmp.Or(err, member.Close()); err != nil {
			return nil, err
		}
	}
	return a.finish()
}

func readTar(s *unpack.Source, name string, o *settings.Options) ([]part, error) {
	const endMark = 512
	a := archive{name: name, options: o, wrappers: s.Wrappers + 1, choice: "{Options.Network}"}
	taken := &unpack.Counter{Reader: s}
	for members := tar.NewReader(taken); ; {
		before := taken.Bytes
		header, err := members.Next()
		// The library takes an archive that is cut between two members for a whole one.
		if errors.Is(err, io.EOF) && taken.Bytes-before >= endMark {
			break
		}
		if err != nil {
			return nil, unpack.Damaged("tar", err)
		}
		member := s.Member(members, "tar")
		if header.Typeflag == tar.TypeReg {
			err = a.read(member, header.Name)
		}
		if _, broken := io.Copy(io.Discard, member); err != nil || broken != nil {
			return nil, cmp.Or(err, broken)
		}
	}
	if _, err := io.Copy(io.Discard, s); err != nil {
		return nil, err
	}
	return a.finish()
}

// archive gathers the networks among the members of an archive or a workbook.
type archive struct {
	name     string
	options  *settings.Options
	wrappers int
	// choice is the option by which a user picks one member.
	choice  option.Phrase
	parts   []part
	skipped []string
	// nodeTables describe the nodes of the networks beside them.
	nodeTables []namedSideFile
	// failed is the first error of a member that must be a network, and excused
	// of one that need not be.
	failed, excused error
}

type namedSideFile struct {
	name string
	*sidefile.File
}

// read takes a member. It returns the errors that end the reading of all others.
func (a *archive) read(r io.Reader, member string) error {
	b := a.options.Budget
	b.Members++
	if b.Members > unpack.MaxParts || len(a.parts) > unpack.MaxParts {
		return unpack.ErrTooManyParts
	}
	base := path.Base(member)
	if strings.HasPrefix(base, ".") || strings.HasPrefix(member, "__MACOSX/") {
		return nil
	}
	if accompanies(base) {
		a.skipped = append(a.skipped, text.Quote(member))
		return nil
	}
	place := a.name + ", member " + text.Quote(member)
	if stem := text.Key(Stem(base)); strings.HasSuffix(stem, "nodes") && formatNamed(path.Ext(base)) == settings.AnyTable {
		f, err := sidefile.Read(r, a.options.Encoding, b, a.wrappers)
		a.nodeTables = append(a.nodeTables, namedSideFile{"member " + text.Quote(member), f})
		return inFile(place, err)
	}
	parts, err := readSource(r, place, a.options, a.wrappers)
	if b.Exceeded {
		return unpack.ErrExpansion
	}
	if _, broken := io.Copy(io.Discard, r); broken != nil {
		return inFile(place, broken)
	}
	extension := strings.ToLower(strings.TrimPrefix(path.Ext(base), "."))
	surelyData := formatNamed(extension) != "" && !text.Among(extension, "txt xml json") || strings.HasPrefix(base, "out.") || text.Among(extension, "gz bz2 xz zst zip")
	a.add(Stem(base), parts, inFile(place, err), !surelyData || errors.Is(err, guess.ErrNodeTable))
	return nil
}

func (a *archive) wants(name string) bool {
	return strings.EqualFold(a.options.Network, text.Trim(name))
}

// add takes a member's networks, or its error.
func (a *archive) add(name string, parts []part, err error, excusable bool) {
	if err != nil {
		if a.wants(name) || !excusable && a.options.Network == "" {
			a.failed = cmp.Or(a.failed, err)
		}
		a.excused = cmp.Or(a.excused, err)
		a.skipped = append(a.skipped, strings.TrimPrefix(option.Reword(err, option.Flag), a.name+", "))
		return
	}
	for _, p := range parts {
		if len(parts) == 1 || p.Part == "" {
			p.Part = name
		} else {
			p.Part = name + "-" + p.Part
		}
		a.parts = append(a.parts, p)
	}
}

func (a *archive) finish() ([]part, error) {
	switch {
	case a.failed != nil && a.options.Network == "":
		return nil, offerOthers(a.failed, a.choice, a.parts)
	case a.failed != nil || len(a.parts) == 0:
		return nil, cmp.Or(a.failed, a.excused, errors.New("there is no network in it; check that this is the right file"))
	}
	var nodes []namedSideFile
	if len(a.nodeTables) == 1 && a.options.Nodes == "" {
		nodes = a.nodeTables
	}
	for _, t := range a.nodeTables[len(nodes):] {
		a.skipped = append(a.skipped, t.name+" describes nodes")
	}
	const mostNamed = 8
	if more := len(a.skipped) - mostNamed; more > 1 {
		a.skipped = append(a.skipped[:mostNamed], fmt.Sprintf("%d more", more))
	}
	for at := range a.parts {
		p := &a.parts[at]
		p.nodeTables = append(p.nodeTables, nodes...)
		for _, reason := range a.skipped {
			p.Notef("skipped as not a network: %s", reason)
		}
	}
	return a.parts, nil
}

// offerOthers adds to the error of one part how to read the file's others.
func offerOthers(err error, choice option.Phrase, others []part) error {
	fault, ok := errors.AsType[*Error](err)
	if !ok || len(others) == 0 {
		return err
	}
	names := make([]string, len(others))
	for at, p := range others {
		names[at] = p.Part
	}
	cause := option.Errorf("%w; or leave it out, by giving %s the name of another: %s", fault.wrapped, choice, text.List(names))
	return newError(fault.File, fault.Line, cause)
}

// accompanies knows the files that travel with data, KONECT's among them.
func accompanies(name string) bool {
	name = strings.ToLower(name)
	first, _, _ := strings.Cut(name, ".")
	return strings.Contains(name, "readme") || text.Among(first, "license licence copying citation changelog meta ent rel gprops") ||
		text.Among(path.Ext(name), ".md .rst .pdf .html .htm .png .jpg .jpeg .svg .doc .docx .rtf .bib .py .r .m .sh")
}

// Stem returns a file's name without its folder and its extensions. KONECT's
// files, named out.NAME, give NAME.
func Stem(file string) string {
	name := file[strings.LastIndexAny(file, `/\`)+1:]
	isExtension := func(ext string) bool {
		return formatNamed(ext) != "" || text.Among(strings.ToLower(ext), ".gz .bz2 .xz .zst .zstd .zip .tar .tgz .dat .xlsm .graph")
	}
	if rest, ok := strings.CutPrefix(name, "out."); ok && rest != "" && !isExtension(path.Ext("."+strings.Split(rest, ".")[0])) {
		name = rest
	} else if ext := path.Ext(name); ext != name && len(ext) <= 9 && strings.ContainsFunc(ext, func(r rune) bool { return r > '9' }) {
		name = strings.TrimSuffix(name, ext)
	}
	for ext := path.Ext(name); ext != name && isExtension(ext); ext = path.Ext(name) {
		name = strings.TrimSuffix(name, ext)
	}
	return name
}
