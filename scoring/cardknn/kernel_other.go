//go:build !amd64 || purego

package cardknn

func fastestKernel() kernel { return portable }

func (kernel) boxes(q *vector, n *node, limit int32, distances *[lanes]int32) uint32 {
	return boxesPortable(q, n, limit, distances)
}

func (kernel) rows(q *vector, leaf []block, limit int32, distances *[leafRows]int32) uint32 {
	return rowsPortable(q, leaf, limit, distances)
}
