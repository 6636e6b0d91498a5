//go:build !purego

package cardknn

import "golang.org/x/sys/cpu"

func fastestKernel() kernel {
	if cpu.X86.HasAVX2 {
		return avx2
	}
	return portable
}

func (k kernel) boxes(q *vector, n *node, limit int32, distances *[lanes]int32) uint32 {
	if k == avx2 {
		return boxesAVX2(q, n, limit, distances)
	}
	return boxesPortable(q, n, limit, distances)
}

// rows takes from 1 to leafBlocks blocks.
func (k kernel) rows(q *vector, leaf []block, limit int32, distances *[leafRows]int32) uint32 {
	if k == avx2 {
		return rowsAVX2(q, &leaf[0], len(leaf), limit, distances)
	}
	return rowsPortable(q, leaf, limit, distances)
}

//go:noescape
func boxesAVX2(q *vector, n *node, limit int32, distances *[lanes]int32) uint32

//go:noescape
func rowsAVX2(q *vector, leaf *block, blocks int, limit int32, distances *[leafRows]int32) uint32
