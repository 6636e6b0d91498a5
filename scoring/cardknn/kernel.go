package cardknn

//go:generate go run ./asmgen -out kernel_amd64.s -pkg cardknn

// A kernel is a way to measure squared distances. Each fills in the distances,
// and returns a mask with a bit for every one that is at most limit. It is not
// an interface because arguments would then escape to the heap.
type kernel uint8

const (
	portable kernel = iota
	avx2
)

// boxesPortable measures to the nearest point of each child's box.
func boxesPortable(q *vector, n *node, limit int32, distances *[lanes]int32) (near uint32) {
	for lane := range lanes {
		var sum int32
		for p := range pairs {
			low, high := &n.low[p][lane], &n.high[p][lane]
			x, y := int32(q[2*p]), int32(q[2*p+1])
			x -= min(max(x, int32(low[0])), int32(high[0]))
			y -= min(max(y, int32(low[1])), int32(high[1]))
			sum += x*x + y*y
		}
		distances[lane] = sum
		if sum <= limit {
			near |= 1 << lane
		}
	}
	return near
}

func rowsPortable(q *vector, leaf []block, limit int32, distances *[leafRows]int32) (near uint32) {
	for i := range leaf {
		vectors := &leaf[i].vectors
		for lane := range lanes {
			var sum int32
			for p := range pairs {
				x := int32(q[2*p]) - int32(vectors[p][lane][0])
				y := int32(q[2*p+1]) - int32(vectors[p][lane][1])
				sum += x*x + y*y
			}
			distances[i*lanes+lane] = sum
			if sum <= limit {
				near |= 1 << (i*lanes + lane)
			}
		}
	}
	return near
}
