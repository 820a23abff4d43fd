package rebuild

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// kernelID is the random part of the name of GoNB's folder and program.
var kernelID = regexp.MustCompile(`gonb_[0-9a-f]{8}`)

// scrubber returns a function that replaces each of the folders by its
// stand-in, so that saved outputs do not depend on the machine.
func scrubber(standIns map[string]string) func(string) string {
	folders := slices.SortedFunc(maps.Keys(standIns), func(a, b string) int { return len(b) - len(a) })
	for i, folder := range folders {
		folders[i] = regexp.QuoteMeta(folder)
	}
	// Whole paths only: a checkout in /lab must leave "spindmft/lab" and "/label" alone.
	paths := regexp.MustCompile(`(^|[^\w.<-])(` + strings.Join(folders, "|") + `)($|[^\w-])`)
	return func(text string) string {
		replace := func(match string) string {
			parts := paths.FindStringSubmatch(match)
			return parts[1] + standIns[parts[2]] + parts[3]
		}
		// Twice, since neighbours can share the character between them.
		text = paths.ReplaceAllStringFunc(paths.ReplaceAllStringFunc(text, replace), replace)
		return kernelID.ReplaceAllString(text, "gonb")
	}
}
