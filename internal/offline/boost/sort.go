package boost

import "math"

// sortValues sorts values that are not NaN by their bits, a byte at a time,
// which takes a fraction of the time that comparing them does.
func sortValues(values []float64) {
	keys, spare := make([]uint64, len(values)), make([]uint64, len(values))
	var counts [8][256]int
	for i, v := range values {
		keys[i] = keyOf(v)
		for digit := range counts {
			counts[digit][uint8(keys[i]>>(8*digit))]++
		}
	}
	for digit := range counts {
		places, shift, next := &counts[digit], 8*digit, 0
		if len(keys) == 0 || places[uint8(keys[0]>>shift)] == len(keys) {
			continue
		}
		for b, count := range places {
			places[b], next = next, next+count
		}
		for _, key := range keys {
			place := &places[uint8(key>>shift)]
			spare[*place] = key
			*place++
		}
		keys, spare = spare, keys
	}
	for i, key := range keys {
		values[i] = math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
	}
}

// keyOf returns a number whose order is that of v.
func keyOf(v float64) uint64 {
	bits := math.Float64bits(v)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
