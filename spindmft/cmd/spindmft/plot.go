package main

import (
	"slices"

	"github.com/spindmft/lab/spindmft/figure"
	"github.com/spindmft/lab/spindmft/internal/record"
)

var mathLabels = map[string]string{
	"tau":    `$\tau/\beta$`,
	"t":      `$t$`,
	"gxx":    `$g^{xx}$`,
	"gyy":    `$g^{yy}$`,
	"gzz":    `$g^{zz}$`,
	"im_gxy": `Im $g^{xy}$`,
	"re_gxx": `Re $g^{xx}$`,
	"im_gxx": `Im $g^{xx}$`,
}

// plot gives each of a result's main curves a panel.
func plot(r record.Record) *figure.Figure {
	var main record.Table
	if len(r.Tables) > 0 {
		main = r.Tables[0]
	}
	curves := slices.DeleteFunc(slices.Clone(main.Curves), func(c record.Curve) bool { return mathLabels[c.Name] == "" })
	var labels []string
	for _, c := range curves {
		labels = append(labels, mathLabels[c.Name])
	}
	options := []figure.Option{figure.Black}
	for _, f := range r.Fields {
		if f.IsInput() {
			options = append(options, figure.Param(f.Name, f.Value))
		}
	}
	fig := figure.Grid(1, len(curves), mathLabels[main.XName], labels...)
	for i, c := range curves {
		fig.Panel(0, i).Curve(c.Curve, options...)
	}
	if !r.Outcome.Converged {
		fig.Stamp("NOT CONVERGED")
	}
	return fig
}
