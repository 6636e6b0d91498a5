package inspect

import (
	"slices"
	"strconv"

	"latchkey/internal/format/eventfile"
)

// identify gives the rows their ids: a column called id, or else one whose name and
// values are like an id's, or else what no other file's row has.
func (p *proposal) identify(field string) {
	if p.has(field) {
		return
	} else if ids := p.find(`(?:data_)?_?(?:id|uuid|key)`); len(ids) > 0 {
		p.take(field, ids[0])
		return
	}
	others := p.find(`.*(?:guest|customer|client|user|merchant|account|device|card|phone|tel|mobile|zip|post|room|unit|rate|promo|country|tax|passport).*`)
	for _, c := range p.find(`(?:.*_)?(?:id|uuid|no|nr|num|number|numero|code|ref|reference|position|pos)|.*nummer`) {
		if p.isKey(c) && !slices.ContainsFunc(others, func(other eventfile.Column) bool { return other.Name == c.Name }) {
			p.take(field, c)
			p.notes[field] = "its values all differ: check that a row keeps its value from one export to the next"
			return
		}
	}
	p.compute(field, `"`+p.entry.Name+`-" + row() + "-" + digest()`,
		"no column is an id, so a row is known by its number and its content: one that moves or changes counts as new")
}

// isKey reports whether every row has a value of its own, which is not just its number in this file.
func (p *proposal) isKey(c eventfile.Column) bool {
	counts := func(from int) bool {
		for i, text := range c.Values {
			if text != strconv.Itoa(from+i) {
				return false
			}
		}
		return true
	}
	return !c.Repeats && !counts(0) && !counts(1) &&
		!slices.ContainsFunc(p.columns, func(other eventfile.Column) bool { return other.Filled > c.Filled })
}

// mapPrimaryKey is for change records, in which a deleted row may have only its key.
func (p *proposal) mapPrimaryKey() {
	if ids := p.find(`id`); len(ids) > 0 && ids[0].InChange {
		p.take("id", ids[0])
		p.notes["id"] = "a delete may have only the primary key; payments must name this id, and not the confirmation_code"
	}
}
