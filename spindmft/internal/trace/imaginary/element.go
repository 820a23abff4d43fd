package imaginary

// element is one complex number for each of several paths: the real parts, then the imaginary ones.
type element [2][lanes]float64

// ones is 1 for all paths.
var ones = element{{1, 1, 1, 1, 1, 1, 1, 1}}

func (e *element) lane(i int) complex128 { return complex(e[0][i], e[1][i]) }

func (e *element) setLane(i int, c complex128) { e[0][i], e[1][i] = real(c), imag(c) }

// addProduct adds weight·u·v, path by path.
func (e *element) addProduct(weight float64, u, v *element) {
	for i := range lanes {
		re, im := weight*u[0][i], weight*u[1][i]
		e[0][i] += re*v[0][i] - im*v[1][i]
		e[1][i] += re*v[1][i] + im*v[0][i]
	}
}

// spinors holds a, b, c and d of one [spinor] for each path.
type spinors [4]element

func (s *spinors) lane(i int) spinor {
	return spinor{s[0].lane(i), s[1].lane(i), s[2].lane(i), s[3].lane(i)}
}

func (s *spinors) setLane(i int, u *spinor) {
	s[0].setLane(i, u.a)
	s[1].setLane(i, u.b)
	s[2].setLane(i, u.c)
	s[3].setLane(i, u.d)
}
