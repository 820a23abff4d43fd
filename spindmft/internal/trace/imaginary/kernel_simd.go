//go:build amd64 || arm64

package imaginary

import "github.com/spindmft/lab/spindmft/internal/numeric/simd"

//go:generate go -C ../../numeric/asmgen run ./imaginary

func hartleyTransform(s synthesis, v paths) {
	if !simd.Available {
		hartleyTransformGo(s, v)
		return
	}
	transformSIMD(&s[0].a[0], len(s), &v[0][0])
}

func tracePaths(job *pathJob, v paths, first int, scratch []pathScratch, sums []pathSums) {
	if !simd.Available {
		tracePathsGo(job, v, first, scratch, sums)
		return
	}
	slices := len(sums) - 1
	_, _ = v[3*slices-1][first+width-1], scratch[slices] // the kernel checks no bounds
	tracePathsSIMD(&job.weight[0], &v[0][first], slices, &scratch[0].slice[0][0], &sums[0][0][0])
}

func exponentials(job *sliceJob, re, im paths, slices []spinors) {
	if simd.Available && im == nil {
		_ = re[3*len(slices)-1] // the kernel checks no bounds
		exponentialsSIMD(&job.offset[0][0], &re[0][0], len(slices), &slices[0][0][0][0])
		// The series then err no more than if |a| were 1 on every slice.
		if total(job.excess) <= float64(len(slices)) {
			return
		}
	}
	exponentialsGo(job, re, im, slices)
}

func forward(slices, earlier []spinors) {
	if !simd.Available {
		forwardGo(slices, earlier)
		return
	}
	_ = earlier[len(slices)] // the kernel checks no bounds
	forwardSIMD(&slices[0][0][0][0], len(slices), &earlier[0][0][0][0])
}

func backward(work *backwardWork, curved bool, slices, earlier []spinors, sums []laneSums) {
	if !simd.Available {
		backwardGo(work, curved, slices, earlier, sums)
		return
	}
	last, secondOrder := len(slices)-1, 0
	if curved {
		secondOrder = 1
	}
	backwardSIMD(&work.later[0][0][0], secondOrder, len(slices), &slices[last][0][0][0], &earlier[last][0][0][0], &sums[last][0][0][0][0])
}

func (f *bilinear) apply(out, a, b []element) {
	if !simd.Available || f.sums == 0 {
		f.applyGo(out, a, b)
		return
	}
	_, _, _ = out[f.reach[0]-1], a[f.reach[1]-1], b[f.reach[2]-1] // the kernel checks no bounds
	bilinearSIMD(&f.code[0].i, f.sums, &out[0][0][0], &a[0][0][0], &b[0][0][0])
}

func (p product) apply(out, a, b []element) {
	if !simd.Available {
		p.applyGo(out, a, b)
		return
	}
	last := p.states*p.states - 1
	_, _, _ = out[last], a[last], b[last] // the kernel checks no bounds
	multiplySIMD(&p.blocks[0][0], len(p.blocks), p.states, &out[0][0][0], &a[0][0][0], &b[0][0][0])
}
