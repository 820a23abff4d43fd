//go:build !amd64 && !arm64

package imaginary

func hartleyTransform(s synthesis, v paths) { hartleyTransformGo(s, v) }

func tracePaths(job *pathJob, v paths, first int, scratch []pathScratch, sums []pathSums) {
	tracePathsGo(job, v, first, scratch, sums)
}

func (f *bilinear) apply(out, a, b []element) { f.applyGo(out, a, b) }

func (p product) apply(out, a, b []element) { p.applyGo(out, a, b) }

var exponentials, forward, backward = exponentialsGo, forwardGo, backwardGo
