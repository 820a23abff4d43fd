package figure

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spindmft/lab/spindmft/stats"
)

var formats = []string{"pdf", "svg", "eps", "png", "tex", "csv"}

func TestSameDataGiveSameBytes(t *testing.T) {
	f := correlations()
	f.DPI(72)
	for _, format := range formats {
		again := correlations()
		again.DPI(72)
		if !bytes.Equal(must(f.Render(format)), must(again.Render(format))) {
			t.Errorf("%s differs from run to run", format)
		}
	}
}

const hostile = `</svg><b> & 100% \input{x} (a\`

func TestTextStaysText(t *testing.T) {
	f := New(hostile, "y")
	f.Line(unit, unit, Label("%s", hostile))
	for _, format := range []string{"svg", "eps", "tex"} {
		if file := must(f.Render(format)); bytes.Contains(file, []byte("input{x}")) || bytes.Contains(bytes.ToLower(file), []byte("font")) {
			t.Errorf("the %s holds the label, or needs a font", format)
		}
	}
	if err := xml.Unmarshal(must(f.Render("svg")), new(struct{})); err != nil {
		t.Error(err)
	}
}

func TestCSVMatchesFixture(t *testing.T) {
	type model struct {
		JQ    float64   `json:"jq"`
		Axes  [3]int    `json:"axes"`
		Bonds []float64 `json:"bonds"`
	}
	f := Grid(1, 2, `$\tau/\beta$`, "g", `"m", signed`)
	curve := stats.Curve{X: []float64{0, 1}, Value: []float64{0.25, 1. / 3}, Err: []float64{0, 1e-7}, Beta: 2}
	f.Curve(curve, SpinDMFT, MarkerLabel("cold"), Params(model{JQ: 1, Bonds: make([]float64, 4)}))
	f.Panel(0, 1).Scatter(unit, unit, Label("=1+1"), Param("N", 9), Param("x", -1), Param("seed", uint64(math.MaxUint64)))
	f.Panel(0, 1).VLine(0.5)
	f.Panel(0, 1).Inset("u", "v").Fill(unit, unit, []float64{2, 2})
	if got, want := must(f.Render("csv")), must(os.ReadFile("testdata/format1.csv")); !bytes.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSave(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new folder")
	in := func(name string) string { return filepath.Join(dir, name) }
	f := correlations()
	for range 2 {
		if err := f.Save(in("a.v2.PDF"), in("a.v2.svg")); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.HasPrefix(must(os.ReadFile(in("a.v2.PDF"))), []byte("%PDF")) || !bytes.Equal(must(os.ReadFile(in("a.v2.csv"))), must(f.Render("csv"))) {
		t.Error("the files have the wrong content")
	}
	if err := os.WriteFile(in("data.csv"), []byte("1,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, paths := range map[string][]string{
		"is unknown":         {in("b.pdf"), in("b.jpg")},
		"not a figure's CSV": {in("data.pdf")},
		"cannot write":       {in("data.csv/c.pdf")},
		"no path":            nil,
	} {
		if err := f.Save(paths...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if files := must(os.ReadDir(dir)); len(files) != 4 || string(must(os.ReadFile(in("data.csv")))) != "1,2\n" {
		t.Errorf("failed saves left %v", files)
	}
}

// darkNear reports whether a pixel within reach of (x, y) is darker than the limit.
func darkNear(img image.Image, x, y, reach int, limit uint8) bool {
	for dy := -reach; dy <= reach; dy++ {
		for dx := -reach; dx <= reach; dx++ {
			if at := image.Pt(x+dx, y+dy); at.In(img.Bounds()) && color.GrayModel.Convert(img.At(at.X, at.Y)).(color.Gray).Y < limit {
				return true
			}
		}
	}
	return false
}

// Independent programs draw each vector format. Wherever one picture has ink,
// the PNG must have some close by, and the other way round.
func TestFormatsLookAlike(t *testing.T) {
	const document = `\documentclass{article}\usepackage{pgf}\pdfpagewidth=90mm \pdfpageheight=80mm \hoffset=-1in \voffset=-1in
\begin{document}\shipout\hbox{\input{f.tex}}\end{document}`
	for format, commands := range map[string][]string{
		"pdf": {"pdftoppm -r 200 -png -singlefile f.pdf out"},
		"svg": {"rsvg-convert -d 200 -p 200 -o out.png f.svg"},
		"eps": {"gs -q -dSAFER -dEPSCrop -sDEVICE=png16m -r200 -o out.png f.eps"},
		"tex": {"pdflatex -halt-on-error document.tex", "pdftoppm -r 200 -png -singlefile document.pdf out"},
	} {
		t.Run(format, func(t *testing.T) {
			t.Chdir(t.TempDir())
			f := correlations()
			f.DPI(200)
			if err := f.Save("f." + format); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile("document.tex", []byte(document), 0o600); err != nil {
				t.Fatal(err)
			}
			if format == "tex" && exec.CommandContext(t.Context(), "kpsewhich", "pgf.sty").Run() != nil {
				t.Skip("LaTeX with pgf is not installed")
			}
			for _, command := range commands {
				words := strings.Fields(command)
				if _, err := exec.LookPath(words[0]); err != nil {
					t.Skip(err)
				}
				if out, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput(); err != nil || bytes.Contains(out, []byte("Error")) {
					t.Fatalf("%s: %v\n%s", command, err, out)
				}
			}
			ours, theirs := decode(must(f.Render("png"))), decode(must(os.ReadFile("out.png")))
			for y := range ours.Bounds().Dy() {
				for x := range ours.Bounds().Dx() {
					if (darkNear(ours, x, y, 0, 130) && !darkNear(theirs, x, y, 2, 200)) || (darkNear(theirs, x, y, 0, 130) && !darkNear(ours, x, y, 2, 200)) {
						t.Fatalf("the pictures differ at pixel (%d, %d)", x, y)
					}
				}
			}
		})
	}
}
