package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// labelGap is the space between the frame, the tick labels and the axis label.
const labelGap = 3

// frame is a panel or inset during one rendering. It draws the boxed axes with
// inward ticks that journals use, which gonum's axes cannot.
type frame struct {
	*Axes
	views [2]view
	ticks [2][]plot.Tick
	// labelled is false along an axis whose labels a neighbour carries.
	labelled [2]bool
	heading  string
	area     vg.Rectangle
}

// margins is the room that labels take around a frame.
type margins struct{ left, right, bottom, top vg.Length }

func (a *Axes) newFrame(headroom float64) (*frame, error) {
	fr := &frame{Axes: a, labelled: [2]bool{true, true}, heading: a.plot.Title.Text}
	var err error
	if fr.views[horizontal], err = a.viewOf(horizontal, 0); err != nil {
		return nil, err
	}
	fr.views[vertical], err = a.viewOf(vertical, headroom)
	return fr, err
}

// chooseTicks picks as many ticks as suit a data area of this size.
func (fr *frame) chooseTicks(size vg.Point) {
	if fr.bare {
		return
	}
	for d, length := range []vg.Length{size.X, size.Y} {
		d := direction(d)
		axis, v := d.of(fr.plot), fr.views[d]
		switch axis.Tick.Marker.(type) {
		case plot.DefaultTicks, plot.LogTicks, nil:
			spacing := [...]vg.Length{3.1, 1.9}[d] * axis.Tick.Label.Font.Size
			most := min(max(int(length/spacing), 2), 9)
			// Two labels make a poor scale: set them closer if that gives a third.
			for limit := int(1.4 * length / spacing); most < min(limit, 9) && labelCount(v.ticks(most)) < 3; {
				most++
			}
			for ; most > 0; most-- {
				fr.ticks[d] = v.ticks(most)
				if d == vertical || !fr.crowded(length) {
					break
				}
			}
		default:
			fr.ticks[d] = slices.DeleteFunc(slices.Clone(axis.Tick.Marker.Ticks(v.low, v.high)), func(t plot.Tick) bool {
				return t.Value < v.low || t.Value > v.high
			})
		}
	}
}

func labelCount(ticks []plot.Tick) (count int) {
	for _, t := range ticks {
		if !t.IsMinor() {
			count++
		}
	}
	return count
}

// crowded reports whether the labels of an x axis of this length would touch.
func (fr *frame) crowded(length vg.Length) bool {
	axis, end := fr.axis(horizontal), vg.Length(math.Inf(-1))
	for _, t := range fr.ticks[horizontal] {
		if !t.IsMinor() {
			at, half := length*vg.Length(axis.Norm(t.Value)), measure(axis.Tick.Label, t.Label).X/2
			if at-half < end+2*labelGap {
				return true
			}
			end = at + half
		}
	}
	return false
}

// axis returns the gonum axis with the range and scale of this rendering.
func (fr *frame) axis(d direction) plot.Axis {
	axis, v := *d.of(fr.plot), fr.views[d]
	axis.Min, axis.Max, axis.AutoRescale = v.low, v.high, false
	if v.log {
		axis.Scale = logScale{}
	}
	return axis
}

// tickLabelSize returns the largest width and height of an axis's tick labels.
func (fr *frame) tickLabelSize(d direction) vg.Point {
	var size vg.Point
	for _, t := range fr.ticks[d] {
		s := measure(d.of(fr.plot).Tick.Label, t.Label)
		size = vg.Point{X: max(size.X, s.X), Y: max(size.Y, s.Y)}
	}
	return size
}

func (fr *frame) margins(width vg.Length) margins {
	var m margins
	if fr.heading != "" {
		m.top = measure(fr.plot.Title.TextStyle, fr.heading).Y + labelGap
	}
	if fr.bare {
		return m
	}
	room := func(size vg.Length) vg.Length {
		if size == 0 {
			return 0
		}
		return size + labelGap
	}
	x, y := fr.axis(horizontal), fr.axis(vertical)
	if fr.labelled[vertical] {
		size := fr.tickLabelSize(vertical)
		m.left = room(size.X) + room(measure(y.Label.TextStyle, y.Label.Text).Y)
		m.top, m.bottom = max(m.top, size.Y/2), size.Y/4
	}
	if fr.labelled[horizontal] {
		m.bottom = max(m.bottom, room(fr.tickLabelSize(horizontal).Y)+measure(x.Label.TextStyle, x.Label.Text).Y+1)
		for _, t := range fr.ticks[horizontal] {
			at, half := width*vg.Length(x.Norm(t.Value)), measure(x.Tick.Label, t.Label).X/2
			m.left, m.right = max(m.left, half-at), max(m.right, at+half-width)
		}
	}
	return m
}

// equalize widens one range until a unit is as long in x as in y.
func (fr *frame) equalize() {
	size := [2]float64{fr.area.Size().X.Points(), fr.area.Size().Y.Points()}
	unit := 0.0
	for d, v := range fr.views {
		unit = max(unit, (v.high-v.low)/size[d])
	}
	for d, v := range fr.views {
		if middle := (v.low + v.high) / 2; !v.log {
			fr.views[d].interval = interval{middle - unit*size[d]/2, middle + unit*size[d]/2}
		}
	}
}

// draw draws the data and the axes. The y label ends labelInset left of the frame.
func (fr *frame) draw(page vg.Canvas, labelInset vg.Length) {
	if fr.bare {
		fr.equalize()
	}
	// gonum draws the plotters, on a copy of the plot that has no axes of its own.
	p := *fr.plot
	p.Title.Text, p.BackgroundColor = "", nil
	for _, d := range directions {
		axis := fr.axis(d)
		axis.Label.Text, axis.Width, axis.Padding, axis.Tick.Marker = "", 0, 0, plot.ConstantTicks{}
		*d.of(&p) = axis
	}
	inward := map[bool]vg.Length{false: 2 * tickLength, true: -2 * tickLength}
	p.Legend.XOffs -= inward[p.Legend.Left]
	p.Legend.YOffs += inward[p.Legend.Top]
	c := draw.Canvas{Canvas: page, Rectangle: fr.area}
	p.Draw(c)
	// gonum shrinks the area if a plotter's glyphs stick out.
	c.Rectangle = p.DataCanvas(c).Rectangle
	fr.area = c.Rectangle

	if fr.heading != "" {
		style := fr.plot.Title.TextStyle
		c.FillText(aligned(style, text.XLeft, text.YBottom), vg.Point{X: c.Min.X, Y: c.Max.Y + labelGap - 1}, fr.heading)
	}
	if fr.bare {
		return
	}
	fr.drawTicks(c)
	c.SetLineStyle(fr.plot.X.LineStyle)
	c.Stroke(c.Path())
	if x := fr.plot.X.Label; fr.labelled[horizontal] {
		at := vg.Point{X: c.Center().X, Y: c.Min.Y - labelGap - fr.tickLabelSize(horizontal).Y - 1}
		c.FillText(aligned(x.TextStyle, text.XCenter, text.YTop), at, x.Text)
	}
	if y := fr.plot.Y.Label; fr.labelled[vertical] {
		y.TextStyle.Rotation += math.Pi / 2
		c.FillText(aligned(y.TextStyle, text.XCenter, text.YTop), vg.Point{X: c.Min.X - labelInset, Y: c.Center().Y}, y.Text)
	}
}

func (fr *frame) drawTicks(c draw.Canvas) {
	for _, d := range directions {
		axis := fr.axis(d)
		for _, t := range fr.ticks[d] {
			length := axis.Tick.Length
			if t.IsMinor() {
				length *= 0.55
			}
			x, y := c.X(axis.Norm(t.Value)), c.Y(axis.Norm(t.Value))
			near, far, inward := vg.Point{X: x, Y: c.Min.Y}, vg.Point{X: x, Y: c.Max.Y}, vg.Point{Y: length}
			if d == vertical {
				near, far, inward = vg.Point{X: c.Min.X, Y: y}, vg.Point{X: c.Max.X, Y: y}, vg.Point{X: length}
			}
			c.StrokeLines(axis.Tick.LineStyle, []vg.Point{near, near.Add(inward)}, []vg.Point{far, far.Sub(inward)})
			if t.IsMinor() || !fr.labelled[d] {
				continue
			}
			style := axis.Tick.Label
			if d == vertical {
				writeOnBaseline(c, style, text.XRight, near.Sub(vg.Point{X: labelGap, Y: 0.32 * style.Font.Size}), t.Label)
			} else {
				c.FillText(aligned(style, text.XCenter, text.YBottom), near.Sub(vg.Point{Y: labelGap + fr.tickLabelSize(d).Y}), t.Label)
			}
		}
	}
}

// hidden counts the points that a logarithmic axis cannot show.
func (fr *frame) hidden() int {
	count := 0
	for _, s := range fr.series {
		if s.kind == histogramKind || s.kind == fillKind {
			continue
		}
		for i := range s.at[horizontal] {
			if (fr.views[horizontal].log && s.at[horizontal][i] <= 0) || (fr.views[vertical].log && s.at[vertical][i] <= 0) {
				count++
			}
		}
	}
	return count
}
