// Package stats holds numbers and curves with errors, the correlation types
// that every solver returns, and the error analysis that they share.
//
// An error is always one standard error.
package stats

import (
	"fmt"
	"math"
	"strconv"
)

// Value is a number with its standard error.
type Value struct {
	Value float64 `json:"value"`
	Err   float64 `json:"err"`
}

// Sub returns v − w, for values whose errors are independent.
func (v Value) Sub(w Value) Value {
	return Value{v.Value - w.Value, math.Hypot(v.Err, w.Err)}
}

// Scale returns v times an exact factor.
func (v Value) Scale(factor float64) Value {
	return Value{factor * v.Value, math.Abs(factor) * v.Err}
}

// String prints the digits that the error supports: 0.20678(13) stands for
// 0.20678 ± 0.00013.
func (v Value) String() string {
	if !(v.Err > 0) || math.IsInf(v.Err, 0) || math.IsInf(v.Value, 0) || math.IsNaN(v.Value) {
		return strconv.FormatFloat(v.Value+0, 'g', 10, 64)
	}
	// An error below the rounding of a float64 supports no further digits.
	err := max(v.Err, 1e-15*math.Abs(v.Value))
	if size := max(math.Abs(v.Value), err); size >= 1e6 || (size < 1e-9 && size > 1e-300) {
		exponent := int(math.Floor(math.Log10(size)))
		return fmt.Sprintf("%ve%+03d", v.Scale(math.Pow10(-exponent)), exponent)
	}
	decimals := -int(math.Floor(math.Log10(err)))
	if err*math.Pow10(decimals) < 2.95 {
		decimals++
	}
	decimals = min(max(decimals, 0), 25)
	value := v.Value
	if math.Abs(value) < 0.5*math.Pow10(-decimals) {
		value = 0 // not "-0.000"
	}
	return fmt.Sprintf("%.*f(%.0f)", decimals, value, err*math.Pow10(decimals))
}
