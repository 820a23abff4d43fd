// Command cellimports stands in for goimports in the kernel. It imports the
// packages listed in $SPINDMFT_IMPORTS wherever a cell uses their names, then
// hands over to the real goimports, which alone would search the whole module
// cache for each cell and might take a stranger's "stats" for ours.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"
	"syscall"
)

func main() {
	if err := run(os.Args); err != nil {
		fmt.Fprintln(os.Stderr, "goimports:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) == 3 && args[1] == "-w" { // as GoNB calls it
		source, err := os.ReadFile(args[2])
		if err != nil {
			return err
		}
		known := strings.Fields(os.Getenv("SPINDMFT_IMPORTS"))
		if err := os.WriteFile(args[2], []byte(addImports(string(source), known)), 0o600); err != nil {
			return err
		}
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	return syscall.Exec(self+"-plain", args, os.Environ())
}

// addImports imports each known package whose name the source leaves open.
// It adds no lines, since GoNB maps line numbers back to cells. goimports drops
// the import again if the name turns out to be a variable's.
func addImports(source string, known []string) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return source // goimports reports it
	}
	open := map[string]bool{}
	ast.Inspect(file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if name, ok := selector.X.(*ast.Ident); ok {
				open[name.Name] = true
			}
		}
		return true
	})
	for _, spec := range file.Imports {
		if spec.Name != nil {
			delete(open, spec.Name.Name)
		} else {
			delete(open, packageName(strings.Trim(spec.Path.Value, "\"`")))
		}
	}
	var imports strings.Builder
	for _, importPath := range known {
		if open[packageName(importPath)] {
			imports.WriteString("; import " + strconv.Quote(importPath))
		}
	}
	at := int(file.Name.End() - file.FileStart)
	return source[:at] + imports.String() + source[at:]
}

var majorVersion = regexp.MustCompile(`/v\d+$`)

func packageName(importPath string) string {
	return path.Base(majorVersion.ReplaceAllString(importPath, ""))
}
