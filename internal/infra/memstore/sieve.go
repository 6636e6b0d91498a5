package memstore

// sieve is a Bloom filter of checksums. Nearly every member that is added is
// new, and this spares it the search.
type sieve []uint64

func (s sieve) bits(sum uint32) (word *uint64, mask uint64) {
	return &s[int(sum>>18)%len(s)], 1<<(sum&63) | 1<<(sum>>6&63) | 1<<(sum>>12&63)
}

func (s sieve) add(sum uint32) {
	word, mask := s.bits(sum)
	*word |= mask
}

func (s sieve) mayHave(sum uint32) bool {
	if len(s) == 0 {
		return false
	}
	word, mask := s.bits(sum)
	return *word&mask == mask
}
