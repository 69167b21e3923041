// Package sieve tells at a glance that a level does not declare a name.
//
// A name is looked for in every level in sight, and all but one lack it. With a
// Bloom filter for each, the name is hashed once, and their tables stay out of the cache.
package sieve

import "hash/maphash"

var seed = maphash.MakeSeed()

// Hash stands for a name in every Sieve.
type Hash uint64

// HashOf returns the hash of a name.
func HashOf(name string) Hash { return Hash(maphash.String(seed, name)) }

// Sieve is a set of names that also seems to have about one in a hundred of all others.
type Sieve struct{ words []uint64 }

// Of returns the sieve of a table's names.
func Of[V any](table map[string]V) Sieve {
	const namesPerWord = 4
	s := Sieve{make([]uint64, len(table)/namesPerWord+1)}
	for name := range table {
		word, bits := s.place(HashOf(name))
		*word |= bits
	}
	return s
}

// Lacks reports whether the name is certainly not in the table. The zero Sieve is certain of nothing.
func (s Sieve) Lacks(name Hash) bool {
	if s.words == nil {
		return false
	}
	word, bits := s.place(name)
	return *word&bits != bits
}

func (s Sieve) place(h Hash) (word *uint64, bits uint64) {
	return &s.words[uint64(h>>32)*uint64(len(s.words))>>32], 1<<(h&63) | 1<<(h>>6&63) | 1<<(h>>12&63)
}
