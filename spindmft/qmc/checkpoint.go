package qmc

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
)

// savedRun is a checkpoint. Its key covers the code, so it needs no version.
type savedRun struct {
	Schedule schedule
	Chains   []savedChain
}

type savedChain struct {
	Random generator
	Spins  []uint8
	// Kinks holds each kink's two sites, time and tag.
	Kinks [][4]uint32
	Tally tally
}

func (r *run) save() {
	saved := savedRun{Schedule: r.schedule}
	for _, c := range r.chains {
		kinks := make([][4]uint32, len(c.kinks))
		for i, k := range c.kinks {
			kinks[i] = [4]uint32{uint32(k.site[0]), uint32(k.site[1]), k.time, uint32(k.tag)}
		}
		saved.Chains = append(saved.Chains, savedChain{c.random, c.spins, kinks, c.tally})
	}
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(saved) == nil {
		r.checkpoint.Save(binary.BigEndian.AppendUint32(data.Bytes(), crc32.ChecksumIEEE(data.Bytes())))
	}
	r.savedAt = r.steps()
}

// resume restores the run from its checkpoint, if there is an intact one.
func (r *run) resume() bool {
	data, _ := r.checkpoint.Load()
	end := len(data) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return false
	}
	var saved savedRun
	if gob.NewDecoder(bytes.NewReader(data[:end])).Decode(&saved) != nil {
		return false
	}
	chains := make([]*chain, len(saved.Chains))
	for i, s := range saved.Chains {
		c := &chain{random: s.Random, spins: s.Spins, tally: s.Tally}
		for _, k := range s.Kinks {
			c.kinks = append(c.kinks, event{[2]int32{int32(k[0]), int32(k[1])}, k[2], tag(k[3])})
		}
		chains[i] = c
	}
	r.schedule, r.chains = saved.Schedule, chains
	r.savedAt = r.steps()
	return true
}
