package figure

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func labelsOf(v view, most int) (labels []string, values []float64) {
	for _, tick := range v.ticks(most) {
		if !tick.IsMinor() {
			labels, values = append(labels, strings.Trim(tick.Label, "$")), append(values, tick.Value)
		}
	}
	return labels, values
}

func TestTickLabels(t *testing.T) {
	for want, v := range map[string]view{
		`0 0.2 0.4 0.6 0.8 1.0`:                   {interval: interval{0, 1}},
		`1 2 3`:                                   {interval: interval{0.9, 3.1}, whole: true},
		`-2{\times}10^{-5} 0 2{\times}10^{-5}`:    {interval: interval{-3e-5, 3e-5}},
		`10^{-6} 10^{-5} 10^{-4}`:                 {interval: interval{1e-6, 2e-4}, log: true},
		`0.2 0.5 1 2`:                             {interval: interval{0.15, 3}, log: true},
		`10^{-12} 10^{-9} 10^{-6} 10^{-3} 10^{0}`: {interval: interval{1e-13, 5}, log: true},
	} {
		if labels, _ := labelsOf(v, 5); strings.Join(labels, " ") != want {
			t.Errorf("%v has labels %v, want %s", v, labels, want)
		}
	}
}

func TestEveryAxisHasTrueLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	toNumber := strings.NewReplacer(`{\times}10^{`, "e", "10^{", "1e", "}", "")
	for range 20_000 {
		low := random.NormFloat64() * math.Pow(10, 40*random.Float64()-20)
		v := view{interval: interval{low, low + math.Abs(low)*math.Pow(10, 22*random.Float64()-11)}, log: low > 0 && random.IntN(2) == 0}
		most := 1 + random.IntN(9)
		labels, values := labelsOf(v, most)
		if len(labels) < 2 || len(labels) > 12 {
			t.Fatalf("%+v, at most %d: labels %v", v, most, labels)
		}
		for i, label := range labels {
			read, err := strconv.ParseFloat(toNumber.Replace(label), 64)
			if slack := 1e-3 * (v.high - v.low); err != nil || math.Abs(read-values[i]) > 1e-14*math.Abs(read) || read < v.low-slack || read > v.high+slack {
				t.Fatalf("%+v: the label %s stands at %v", v, label, values[i])
			}
		}
	}
}
