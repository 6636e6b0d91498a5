package nominatim

import (
	"errors"
	"iter"
	"math"
	"slices"

	boundaries "github.com/ringsaturn/tzf-rel-lite"
	"google.golang.org/protobuf/encoding/protowire"
)

// The boundaries are the tzf project's CompressedTimezones message. They are
// read here because tzf's own reader links two dozen packages, BSON among them.
const (
	fieldZones       = 2 // of CompressedTimezones
	fieldZoneAreas   = 1 // of CompressedTimezone
	fieldZoneName    = 2
	fieldAreaOutline = 1 // of CompressedPolygon
	fieldAreaHoles   = 2
)

// timeZones is in the table's order. Where areas overlap, the first one counts.
type timeZones []zoneArea

// zoneArea is one polygon of a time zone, with its bounding box.
type zoneArea struct {
	name                     string
	outline                  ring
	holes                    []ring
	west, south, east, north float64
}

func loadTimeZones() (timeZones, error) {
	var zones timeZones
	for _, zone := range fields(boundaries.LiteCompressData, fieldZones) {
		name := string(field(zone, fieldZoneName))
		for _, polygon := range fields(zone, fieldZoneAreas) {
			zones = append(zones, readArea(name, polygon))
		}
	}
	if len(zones) == 0 {
		return nil, errors.New("the built-in table of time zones cannot be read")
	}
	return zones, nil
}

func readArea(name string, polygon []byte) zoneArea {
	a := zoneArea{name: name, outline: field(polygon, fieldAreaOutline), west: 180, south: 90, east: -180, north: -90}
	for _, hole := range fields(polygon, fieldAreaHoles) {
		a.holes = append(a.holes, field(hole, fieldAreaOutline))
	}
	for x, y := range a.outline.points() {
		a.west, a.south, a.east, a.north = min(a.west, x), min(a.south, y), max(a.east, x), max(a.north, y)
	}
	return a
}

// nameAt returns an IANA name, or "" for a point in a gap between the simplified outlines.
func (zones timeZones) nameAt(longitude, latitude float64) string {
	for _, a := range zones {
		if longitude < a.west || longitude > a.east || latitude < a.south || latitude > a.north {
			continue
		}
		inHole := func(hole ring) bool { return hole.locate(longitude, latitude) == inside }
		if a.outline.locate(longitude, latitude) != outside && !slices.ContainsFunc(a.holes, inHole) {
			return a.name
		}
	}
	return ""
}

// ring is a closed line in Google's encoded polyline format, longitude first.
// It is decoded at each use, which takes about a millisecond and no memory.
type ring []byte

func (r ring) points() iter.Seq2[float64, float64] {
	return func(yield func(x, y float64) bool) {
		var position [2]int64 // in 100,000ths of a degree
		var step uint64
		axis, shift := 0, 0
		for _, c := range r {
			chunk := uint64(c - '?')
			step |= (chunk & 0x1f) << shift
			shift += 5
			if chunk&0x20 != 0 {
				continue
			}
			position[axis] += protowire.DecodeZigZag(step)
			if axis == 1 && !yield(coordinate(position[0]), coordinate(position[1])) {
				return
			}
			axis, shift, step = 1-axis, 0, 0
		}
	}
}

// coordinate rounds to float32, the precision in which the table was made.
func coordinate(n int64) float64 { return float64(float32(float64(n) / 1e5)) }

type location int

const (
	outside location = iota
	onEdge
	inside
)

// locate counts the edges that cross the parallel east of a point: an odd number means inside.
func (r ring) locate(x, y float64) location {
	crossings := 0
	ax, ay := math.NaN(), math.NaN() // The first point ends no edge, and the last repeats the first.
	for bx, by := range r.points() {
		if ay <= y && y <= by || by <= y && y <= ay {
			side := (bx-ax)*(y-ay) - (by-ay)*(x-ax)
			if side == 0 && min(ax, bx) <= x && x <= max(ax, bx) {
				return onEdge
			}
			if (ay > y) != (by > y) && (side > 0) == (by > ay) {
				crossings++
			}
		}
		ax, ay = bx, by
	}
	if crossings%2 == 1 {
		return inside
	}
	return outside
}

// fields returns the values of a Protobuf message's length-delimited field, or nil if the message is malformed.
func fields(message []byte, want protowire.Number) (values [][]byte) {
	for len(message) > 0 {
		number, kind, size := protowire.ConsumeField(message)
		if size < 0 {
			return nil
		}
		if number == want && kind == protowire.BytesType {
			value, _ := protowire.ConsumeBytes(message[protowire.SizeTag(number):])
			values = append(values, value)
		}
		message = message[size:]
	}
	return values
}

func field(message []byte, want protowire.Number) []byte {
	if values := fields(message, want); len(values) > 0 {
		return values[0]
	}
	return nil
}
