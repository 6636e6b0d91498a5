// Asmgen writes the AVX2 kernels of package cardknn. The offsets here follow
// that package's layout.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes        = 8
	pairs        = 7
	registerSize = 32
	bundleSize   = pairs * registerSize
	blockSize    = bundleSize + registerSize
)

func main() {
	build.ConstraintExpr("!purego")
	boxes()
	rows()
	build.Generate()
}

func boxes() {
	build.TEXT("boxesAVX2", build.NOSPLIT, "func(q, n *byte, limit int32, distances *byte) uint32")
	query, node, limit := broadcastQuery(), pointer("n"), broadcastLimit()

	sums := sumOfSquares(func(p int, gap reg.VecVirtual) {
		build.VPMAXSW(node.Offset(p*registerSize), query[p], gap)
		build.VPMINSW(node.Offset(bundleSize+p*registerSize), gap, gap)
		build.VPSUBW(gap, query[p], gap)
	})
	build.VMOVDQU(sums, pointer("distances"))
	finish(within(sums, limit))
}

func rows() {
	build.TEXT("rowsAVX2", build.NOSPLIT, "func(q, leaf *byte, blocks int, limit int32, distances *byte) uint32")
	query, block, limit, distances := broadcastQuery(), pointer("leaf"), broadcastLimit(), pointer("distances")
	left, near := build.Load(build.Param("blocks"), build.GP64()), build.GP32()
	build.XORL(near, near)
	build.XORL(reg.ECX, reg.ECX)

	build.Label("block")
	sums := sumOfSquares(func(p int, gap reg.VecVirtual) {
		build.VPSUBW(block.Offset(p*registerSize), query[p], gap)
	})
	build.VMOVDQU(sums, distances.Idx(reg.RCX, 4))
	mask := within(sums, limit)
	build.SHLL(reg.CL, mask)
	build.ORL(mask, near)
	build.ADDQ(operand.U32(blockSize), block.Base)
	build.ADDQ(operand.U8(lanes), reg.RCX)
	build.DECQ(left)
	build.JNZ(operand.LabelRef("block"))
	finish(near)
}

func pointer(param string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(param), build.GP64())}
}

// broadcastQuery repeats each pair of dimensions across a register.
func broadcastQuery() (query [pairs]reg.VecVirtual) {
	q := pointer("q")
	for p := range query {
		query[p] = build.YMM()
		build.VPBROADCASTD(q.Offset(4*p), query[p])
	}
	return query
}

func broadcastLimit() reg.VecVirtual {
	limit := build.YMM()
	build.VMOVD(build.Load(build.Param("limit"), build.GP32()), limit.AsX())
	build.VPBROADCASTD(limit.AsX(), limit)
	return limit
}

// sumOfSquares adds up, lane by lane, the squares of the int16 gaps that
// measure gives for each pair of dimensions.
func sumOfSquares(measure func(p int, gap reg.VecVirtual)) reg.VecVirtual {
	sums := build.YMM()
	measure(0, sums)
	build.VPMADDWD(sums, sums, sums)
	for p := 1; p < pairs; p++ {
		gap := build.YMM()
		measure(p, gap)
		build.VPMADDWD(gap, gap, gap)
		build.VPADDD(gap, sums, sums)
	}
	return sums
}

// within sets a bit for each sum that is at most the limit.
func within(sums, limit reg.VecVirtual) reg.GPVirtual {
	over, mask := build.YMM(), build.GP32()
	build.VPCMPGTD(limit, sums, over)
	build.VMOVMSKPS(over, mask)
	build.XORL(operand.U32(1<<lanes-1), mask)
	return mask
}

func finish(near reg.GPVirtual) {
	build.Store(near, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}
