package mrz

// Alphabet is what one position of a zone may hold, besides the filler.
type Alphabet string

// The alphabets.
const (
	Letters Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	Digits  Alphabet = "0123456789"
	Mixed            = Digits + Letters
	sexes   Alphabet = "FMX"
)

// Filler pads fields and parts names.
const Filler = '<'

// span is a range of the zone's lines, joined.
type span struct{ from, to int }

func (s span) of(text string) string { return text[s.from:s.to] }

// checked includes the check digit that follows.
func (s span) checked() span { return span{s.from, s.to + 1} }

// Layout is one of the three sizes of zone in ICAO 9303.
type Layout struct {
	Name         string
	Lines, Width int

	name, number, nationality, birth, expiry, optional span
	optional2                                          span // only TD1 has it
	sex, composite                                     int
}

// LayoutOf returns the layout with lines of this width, and false if there is none.
func LayoutOf(width int) (Layout, bool) {
	switch width {
	case 30:
		return Layout{
			Name: "TD1", Lines: 3, Width: width, number: span{5, 14}, optional: span{15, 30}, birth: span{30, 36}, sex: 37,
			expiry: span{38, 44}, nationality: span{45, 48}, optional2: span{48, 59}, composite: 59, name: span{60, 90},
		}, true
	case 36, 44:
		w := width
		l := Layout{
			Name: "TD2", Lines: 2, Width: w, name: span{5, w}, number: span{w, w + 9}, nationality: span{w + 10, w + 13},
			birth: span{w + 13, w + 19}, sex: w + 20, expiry: span{w + 21, w + 27}, optional: span{w + 28, 2*w - 1}, composite: 2*w - 1,
		}
		if w == 44 {
			l.Name, l.optional.to = "TD3", 2*w-2 // It has a check digit of its own.
		}
		return l, true
	}
	return Layout{}, false
}

// AlphabetAt returns what a position of the joined lines may hold.
func (l Layout) AlphabetAt(i int) Alphabet {
	in := func(s span) bool { return s.from <= i && i < s.to }
	switch {
	case i == l.sex:
		return sexes
	case i == 1, in(l.number), in(l.optional), in(l.optional2):
		return Mixed
	case i < 5, in(l.name), in(l.nationality):
		return Letters
	}
	return Digits
}
