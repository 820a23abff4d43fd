package memo

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

// Source is the solvers' source code. Package spindmft embeds and sets it, as
// only a package at the top of the tree can.
var Source fs.FS

// codeVersion changes whenever the code that computes results does.
var codeVersion = sync.OnceValue(func() string { return hashCode(Source) })

func hashCode(source fs.FS) string {
	hash := sha256.New()
	_, _ = fmt.Fprintln(hash, runtime.Version(), runtime.GOARCH)
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range info.Deps {
			if dep.Path == "gonum.org/v1/gonum" {
				_, _ = fmt.Fprintln(hash, dep.Version, dep.Sum)
			}
		}
	}
	if source != nil {
		// An embedded tree cannot fail to be read.
		_ = fs.WalkDir(source, ".", func(path string, entry fs.DirEntry, _ error) error {
			if !entry.IsDir() && !strings.HasSuffix(path, "_test.go") {
				text, _ := fs.ReadFile(source, path)
				_, _ = fmt.Fprintf(hash, "%s %d\n%s", path, len(text), text)
			}
			return nil
		})
	}
	return hex.EncodeToString(hash.Sum(nil))
}
