package photo

import (
	"image"
	"math"
	"slices"
)

const (
	// span is the length, in pixels, at which an image's content is measured.
	span = 1000
	// crisp is the width of a perfect edge after smoothing.
	crisp = 2.8
	// faintest is the least step in grey that is an edge.
	faintest = 5
)

// Blur returns the usual width of an image's strong edges, in thousandths of the
// length that they cover. Being a ratio of lengths, taken only where there are
// edges, it depends neither on resolution, nor on contrast, nor on blank margins.
// It returns false for an image that shows nothing.
func Blur(g *image.Gray) (float64, bool) {
	factor := factorFor(g.Rect)
	edges := strongEdges(Reduce(g, factor))
	if len(edges) == 0 {
		return 0, false
	}
	content := extent(edges)
	// What fills little of a large image is measured again, more closely.
	if part := (image.Rectangle{content.Min.Mul(factor), content.Max.Mul(factor)}).Inset(-20 * factor).Intersect(g.Rect); factorFor(part) < factor {
		if again := strongEdges(Reduce(g.SubImage(part), factorFor(part))); len(again) > 0 {
			edges, content = again, extent(again)
		}
	}
	width := quantile(edges, 0.5, func(e edge) float32 { return e.width })
	return math.Sqrt(max(width*width-crisp*crisp, 0)) * span / float64(max(content.Dx(), content.Dy(), span/2)), true
}

func factorFor(r image.Rectangle) int { return max((max(r.Dx(), r.Dy())+span/2)/span, 1) }

// edge is an unbroken rise or fall along a row or a column. Its width is its height over its steepest slope.
type edge struct{ x, y, height, width float32 }

func quantile(edges []edge, q float64, of func(edge) float32) float64 {
	values := make([]float32, len(edges))
	for i, e := range edges {
		values[i] = of(e)
	}
	slices.Sort(values)
	return float64(values[int(q*float64(len(values)-1))])
}

func extent(edges []edge) image.Rectangle {
	x, y := func(e edge) float32 { return e.x }, func(e edge) float32 { return e.y }
	return image.Rect(int(quantile(edges, 0.01, x)), int(quantile(edges, 0.01, y)), int(quantile(edges, 0.99, x))+1, int(quantile(edges, 0.99, y))+1)
}

// strongEdges leaves out those that grain makes, which are sharp in any photo.
func strongEdges(g *image.Gray) []edge {
	w, h := g.Rect.Dx(), g.Rect.Dy()
	if min(w, h) < 8 {
		return nil
	}
	grey := smooth(g)
	var edges []edge
	for y := 1; y < h-1; y += 2 {
		edges = appendEdges(edges, grey, y*w, w, 1, w, w)
	}
	for x := 1; x < w-1; x += 2 {
		edges = appendEdges(edges, grey, x, h, w, 1, w)
	}
	if len(edges) == 0 {
		return nil
	}
	height := func(e edge) float32 { return e.height }
	high := quantile(edges, max(1-100/float64(len(edges)), 0.5), height)
	least := max(0.3*high, min(5*quantile(edges, 0.5, height), 0.6*high), faintest)
	return slices.DeleteFunc(edges, func(e edge) bool { return float64(e.height) < least })
}

// appendEdges walks n pixels from start, and takes the edges that it meets head on.
func appendEdges(edges []edge, grey []float32, start, n, along, across, stride int) []edge {
	var height, steepest float32
	var at int
	for i := range n {
		var slope float32
		p := start + i*along
		if i < n-1 {
			slope = grey[p+along] - grey[p]
		}
		if slope*height <= 0 && height != 0 {
			if sideways := abs(grey[at+across]-grey[at-across]) / 2; abs(height) >= 1 && sideways <= steepest/2 {
				edges = append(edges, edge{float32(at % stride), float32(at / stride), abs(height), abs(height) / steepest})
			}
			height, steepest = 0, 0
		}
		if height += slope; abs(slope) > steepest {
			steepest, at = abs(slope), p
		}
	}
	return edges
}

func abs(v float32) float32 { return max(v, -v) }

// smooth blurs by one pixel's standard deviation.
func smooth(g *image.Gray) []float32 {
	w, h := g.Rect.Dx(), g.Rect.Dy()
	rows, out := make([]float32, w*h), make([]float32, w*h)
	for y := range h {
		row := g.Pix[y*g.Stride:]
		for x := range w {
			rows[y*w+x] = float32(int(row[max(x-2, 0)])+4*int(row[max(x-1, 0)])+6*int(row[x])+4*int(row[min(x+1, w-1)])+int(row[min(x+2, w-1)])) / 16
		}
	}
	for y := range h {
		a, b, c, d, e := rows[max(y-2, 0)*w:], rows[max(y-1, 0)*w:], rows[y*w:], rows[min(y+1, h-1)*w:], rows[min(y+2, h-1)*w:]
		for x := range w {
			out[y*w+x] = (a[x] + 4*b[x] + 6*c[x] + 4*d[x] + e[x]) / 16
		}
	}
	return out
}
