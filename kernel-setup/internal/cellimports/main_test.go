package main

import (
	"strings"
	"testing"
)

func TestAddImports(t *testing.T) {
	known := []string{"example.org/lab/stats", "math/rand/v2"}
	for _, c := range []struct{ name, rest, want string }{
		{"used", "var _ = stats.Value{}", `; import "example.org/lab/stats"`},
		{"major version", "var _ = rand.IntN(2)", `; import "math/rand/v2"`},
		{"in text only", `var _ = "stats.Value" // rand.IntN`, ""},
		{"the user's own choice", "import \"math/rand\"\nvar _ = rand.Intn(2)", ""},
		{"the user's own name", "import stats \"example.org/other\"\nvar _ = stats.Mean", ""},
		{"syntax error", "var _ = stats.Value{", ""},
	} {
		got, rest, _ := strings.Cut(addImports("package main\n"+c.rest, known), "\n")
		if got != "package main"+c.want || rest != c.rest {
			t.Errorf("%s: got %q, then %q", c.name, got, rest)
		}
	}
}
