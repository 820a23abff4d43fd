package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Marker is the symbol at a point. It is an [Option].
type Marker int

// The markers, in the order in which they are handed out.
const (
	Circle Marker = iota + 1
	Square
	Triangle
	Diamond
	TriangleDown
	Star
	Cross
	Plus
)

func (m Marker) apply(s *style) error { return choose(&s.marker, m, Plus) }

func nthMarker(n int) Marker { return Circle + Marker(n)%Plus }

// path returns the marker's outline. The radii give all markers a like weight.
func (m Marker) path(at vg.Point, radius vg.Length) vg.Path {
	var path vg.Path
	corner := func(degrees float64, stretch vg.Length) vg.Point {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * stretch))
	}
	polygon := func(corners int, first float64, stretch ...vg.Length) {
		path.Move(corner(first, stretch[0]))
		for i := 1; i < corners; i++ {
			path.Line(corner(first+360*float64(i)/float64(corners), stretch[i%len(stretch)]))
		}
		path.Close()
	}
	spokes := func(first float64) {
		for _, degrees := range []float64{first, first + 90} {
			path.Move(corner(degrees, 1.2))
			path.Line(corner(degrees+180, 1.2))
		}
	}
	switch m {
	case Circle:
		path.Arc(at, radius, 0, 2*math.Pi)
		path.Close()
	case Square:
		polygon(4, 45, 1.25)
	case Triangle:
		polygon(3, 90, 1.3)
	case Diamond:
		polygon(4, 90, 1.35, 1.05)
	case TriangleDown:
		polygon(3, -90, 1.3)
	case Star:
		polygon(10, 90, 1.45, 0.62)
	case Cross:
		spokes(45)
	case Plus:
		spokes(0)
	}
	return path
}

func (s style) drawMarker(c draw.Canvas, at vg.Point) {
	c.SetLineStyle(draw.LineStyle{Color: s.color, Width: 0.7})
	if s.filling == Open || s.marker >= Cross {
		c.Stroke(s.marker.path(at, s.markerSize/2))
	} else {
		// A tenth more makes up for the outline that an open marker has.
		c.Fill(s.marker.path(at, 1.1*s.markerSize/2))
	}
}

// drawMarkerOnLine clears an open marker first: with its line running through
// it, one shape is hard to tell from another.
func (s style) drawMarkerOnLine(c draw.Canvas, at vg.Point) {
	if s.filling == Open && s.marker < Cross {
		c.SetColor(color.White)
		c.Fill(s.marker.path(at, s.markerSize/2))
	}
	s.drawMarker(c, at)
}
