package main

import "github.com/spindmft/lab/spindmft/internal/numeric/asmgen/vector"

// The layout of butterfly.
const (
	butterflyMix  = 32
	butterflySize = 64
)

func transform(k *vector.Kernel) {
	butterfly, v := k.Argument("butterflies"), k.Argument("v")
	k.Loop("butterfly", k.Argument("count"), func() {
		var slots [4]vector.Int // a0, a1, b0, b1
		var mix [4]vector.Vec
		for i := range slots {
			slots[i] = k.MulInt(k.LoadInt(butterfly.At(8*i)), 3*row)
			k.AdvanceBy(slots[i], v)
			mix[i] = k.Broadcast(butterfly.At(butterflyMix + 8*i))
		}
		for offset := 0; offset < 3*row; offset += quad {
			b0, b1 := k.Load(slots[2].At(offset)), k.Load(slots[3].At(offset))
			for i := range 2 {
				a, t := k.Load(slots[i].At(offset)), k.MulAdd(mix[2*i+1], b1, k.Mul(mix[2*i], b0))
				k.Store(slots[i].At(offset), k.Add(a, t))
				k.Store(slots[2+i].At(offset), k.Sub(a, t))
			}
		}
		k.Advance(butterfly, butterflySize)
	})
}
