//go:build !linux

package exact

func preferHugePages([]float64) {}
