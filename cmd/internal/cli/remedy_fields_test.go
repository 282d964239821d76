package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// template matches a name such as {Spec.Family}, and the misspellings that option.Errorf would
// print as they are, such as {Spec.Max K}.
var template = regexp.MustCompile(`\{(\w+\.[\w .-]+)\}`)

// library is what the source of the packages outside cmd declares, and what its messages name.
type library struct {
	// declared holds each field and method as Type.Name, and each other name as package.Name.
	declared map[string]bool
	// embedded lists the types that each struct embeds.
	embedded map[string][]string
	// named says where in the source each template stands.
	named map[string]string
}

func readLibrary(t *testing.T) library {
	l := library{map[string]bool{}, map[string][]string{}, map[string]string{}}
	positions := token.NewFileSet()
	for _, folder := range []string{"engine", "importers", "query", "store"} {
		err := filepath.WalkDir(filepath.Join("..", "..", "..", folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			for node := range ast.Preorder(file) {
				if literal, ok := node.(*ast.BasicLit); ok {
					for _, match := range template.FindAllStringSubmatch(literal.Value, -1) {
						l.named[match[1]] = positions.Position(literal.Pos()).String()
					}
				} else if !strings.Contains(path, "internal") { // a Go caller could not use such a name
					l.declare(file.Name.Name, node)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func (l library) declare(pkg string, node ast.Node) {
	switch n := node.(type) {
	case *ast.FuncDecl:
		if n.Recv != nil {
			pkg = typeName(n.Recv.List[0].Type)
		}
		l.declared[pkg+"."+n.Name.Name] = true
	case *ast.ValueSpec:
		for _, name := range n.Names {
			l.declared[pkg+"."+name.Name] = true
		}
	case *ast.TypeSpec:
		if structure, ok := n.Type.(*ast.StructType); ok {
			for _, field := range structure.Fields.List {
				if field.Names == nil {
					l.embedded[n.Name.Name] = append(l.embedded[n.Name.Name], typeName(field.Type))
				}
				for _, name := range field.Names {
					l.declared[n.Name.Name+"."+name.Name] = true
				}
			}
		}
	}
}

// typeName returns Spec for any of Spec, *Spec and model.Spec.
func typeName(expression ast.Expr) (name string) {
	for node := range ast.Preorder(expression) {
		if identifier, ok := node.(*ast.Ident); ok {
			name = identifier.Name
		}
	}
	return name
}

func (l library) has(owner, name string) bool {
	return l.declared[owner+"."+name] || slices.ContainsFunc(l.embedded[owner], func(inner string) bool { return inner != owner && l.has(inner, name) })
}

// The compiler cannot see into a message, so a renamed field or flag would leave it pointing at nothing.
func TestEveryNameInAMessageIsAFieldAndAFlag(t *testing.T) {
	l, flags := readLibrary(t), map[string]bool{}
	eachCommand(commands(), nil, func(c *command, path []string) {
		for _, f := range c.shownFlags() {
			for _, name := range f.Names() {
				flags["--"+name] = true
			}
		}
		flags["`blocklab "+strings.Join(path, " ")] = true
	})
	// A hyperparameter's messages make its field's name from its flag's.
	var spec model.Spec
	for _, h := range spec.Hyperparameters() {
		for field, value := range reflect.ValueOf(&spec).Elem().Fields() {
			if value.Addr().Interface() == any(h.Value) && commandLineName("Spec."+field.Name) != "--"+h.Flag {
				t.Errorf("Spec.%s is not named as its flag --%s is", field.Name, h.Flag)
			}
		}
	}
	if len(l.named) < 50 {
		t.Fatalf("only %d names were found in the messages", len(l.named))
	}
	flagOrCommand := regexp.MustCompile("^(--[\\w-]+|`blocklab \\w+)")
	for name, place := range l.named {
		if owner, field, _ := strings.Cut(name, "."); !token.IsExported(field) || !l.has(owner, field) {
			t.Errorf("%s: the library has no %s", place, name)
		}
		if worded := commandLineName(name); !flags[flagOrCommand.FindString(worded)] {
			t.Errorf("%s: %s is worded as %s, which the program lacks; add it to otherNames", place, name, worded)
		}
	}
	for name := range otherNames {
		if l.named[name] == "" {
			t.Errorf("no message names %s, so otherNames need not", name)
		}
	}
}
