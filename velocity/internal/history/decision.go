package history

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/fxamacker/cbor/v2"

	"latchkey/event"
)

// Vocabulary numbers the names of features, so that a stored decision need not spell them.
type Vocabulary struct {
	names   []string
	numbers map[string]byte
}

// NewVocabulary numbers the first 256 names in order.
func NewVocabulary(names []string) Vocabulary {
	v := Vocabulary{names, map[string]byte{}}
	for i, name := range names[:min(len(names), 256)] {
		v.numbers[name] = byte(i)
	}
	return v
}

// storedDecision is a decision less what its history already says.
type storedDecision struct {
	Cause        event.Cause        `cbor:"1,keyasint"`
	EventID      string             `cbor:"2,keyasint"`
	EventTime    int64              `cbor:"3,keyasint"`
	TriggeredBy  string             `cbor:"4,keyasint,omitempty"`
	DecidedAt    int64              `cbor:"5,keyasint"`
	Outcome      event.Outcome      `cbor:"6,keyasint"`
	Probability  float64            `cbor:"7,keyasint"`
	Tier         event.Tier         `cbor:"8,keyasint"`
	Reasons      []event.Reason     `cbor:"9,keyasint,omitempty"`
	Numbers      []byte             `cbor:"10,keyasint,omitempty"` // features in the vocabulary
	Values       []float64          `cbor:"11,keyasint,omitempty"`
	Named        map[string]float64 `cbor:"12,keyasint,omitempty"` // the other features
	Capped       []string           `cbor:"13,keyasint,omitempty"`
	Models       []storedScore      `cbor:"14,keyasint"`
	Config       string             `cbor:"15,keyasint"`
	Supervised   event.Outcome      `cbor:"16,keyasint,omitempty"`
	Reopened     bool               `cbor:"17,keyasint,omitempty"`
	Unsupervised event.Outcome      `cbor:"18,keyasint,omitempty"`
	Missing      []string           `cbor:"19,keyasint,omitempty"`
	Rules        []string           `cbor:"20,keyasint,omitempty"`
	ShadowRules  []string           `cbor:"21,keyasint,omitempty"`
	Shadow       event.Outcome      `cbor:"22,keyasint,omitempty"`
	Erased       bool               `cbor:"23,keyasint,omitempty"`
}

type storedScore struct {
	Model   string        `cbor:"1,keyasint"`
	Version string        `cbor:"2,keyasint"`
	Score   float64       `cbor:"3,keyasint,omitempty"`
	Outcome event.Outcome `cbor:"4,keyasint"`
	Label   string        `cbor:"5,keyasint,omitempty"`
	Flags   []string      `cbor:"6,keyasint,omitempty"`
}

// decisionID depends on nothing but the revision, so a stored decision has the
// same id whichever instance publishes it.
func decisionID(ref event.Ref, revision int64) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d:%s%d:%s%d", len(ref.Account), ref.Account, len(ref.Reservation), ref.Reservation, revision))
	return hex.EncodeToString(sum[:16])
}

// Attach makes d the decision of an entry, at the reservation's next revision.
func (h *History) Attach(index int, d *event.Decision, now time.Time) error {
	d.AccountID, d.ReservationID, d.Revision = h.Ref.Account, h.Ref.Reservation, h.revision()+1
	d.DecisionID = decisionID(h.Ref, d.Revision)
	d.DecidedAt = now.UTC().Truncate(time.Microsecond)
	raw, err := h.codec.encodeDecision(d)
	e := &h.Entries[index]
	e.Revision, e.Decision, e.decoded = d.Revision, raw, d
	h.current = index
	return err
}

// Restore adds a decision that was published. decides is its event's identity, or empty for a re-screen.
func (h *History) Restore(d *event.Decision, decides Identity) error {
	raw, err := h.codec.encodeDecision(d)
	if err != nil {
		return err
	}
	h.Add(Entry{Revision: d.Revision, Decision: raw, Decides: decides})
	return nil
}

// IsDecided reports whether the reservation has a decision.
func (h *History) IsDecided() bool { return h.current >= 0 }

// Current returns the decision with the highest revision, or nil.
func (h *History) Current() (*event.Decision, error) {
	if !h.IsDecided() {
		return nil, nil
	}
	return h.Decision(&h.Entries[h.current])
}

// DecisionAt returns the decision that was current at a revision, or nil.
func (h *History) DecisionAt(revision int64) (*event.Decision, error) {
	found := new(Entry)
	for i := range h.Entries {
		if e := &h.Entries[i]; e.Revision <= revision && e.Revision > found.Revision {
			found = e
		}
	}
	return h.Decision(found)
}

// Decisions returns all the decisions, oldest first, and none for an erased reservation.
func (h *History) Decisions() (decisions []*event.Decision, err error) {
	if h.Erased {
		return nil, nil
	}
	for i := range h.Entries {
		d, err := h.Decision(&h.Entries[i])
		if err != nil {
			return nil, err
		} else if d != nil {
			decisions = append(decisions, d)
		}
	}
	slices.SortFunc(decisions, func(a, b *event.Decision) int { return cmp.Compare(a.Revision, b.Revision) })
	return decisions, nil
}

// LastDecided stands for when a decided reservation's last event arrived. A Kafka
// record's timestamp cannot, as a producer may set it years back.
func (h *History) LastDecided() (time.Time, error) {
	d, err := h.Current()
	if err != nil {
		return time.Time{}, err
	}
	return d.DecidedAt, nil
}

func (c *Codec) encodeDecision(d *event.Decision) (cbor.RawMessage, error) {
	stored := storedDecision{
		Cause: d.Cause, EventID: d.EventID, EventTime: d.EventTime.UnixMicro(), TriggeredBy: d.TriggeredBy,
		DecidedAt: d.DecidedAt.UnixMicro(), Outcome: d.Outcome, Probability: d.FraudProbability, Tier: d.RiskTier,
		Reasons: d.Reasons, Capped: d.Capped, Models: make([]storedScore, 0, len(d.Models)), Config: d.ConfigVersion,
		Numbers: make([]byte, 0, len(d.Features)), Values: make([]float64, 0, len(d.Features)),
		Supervised: d.Supervised, Reopened: d.Reopened, Unsupervised: d.Unsupervised,
		Missing: d.Missing, Rules: d.BusinessRules, ShadowRules: d.ShadowRules, Shadow: d.ShadowOutcome, Erased: d.Erased,
	}
	for name, v := range d.Models {
		stored.Models = append(stored.Models, storedScore{name, v.Version, v.Score, v.Outcome, v.Label, v.Flags})
	}
	for name, value := range d.Features {
		if number, ok := c.Vocabulary.numbers[name]; ok {
			stored.Numbers, stored.Values = append(stored.Numbers, number), append(stored.Values, value)
			continue
		}
		if stored.Named == nil {
			stored.Named = map[string]float64{}
		}
		stored.Named[name] = value
	}
	raw, err := Storage.Marshal(&stored)
	if err != nil {
		return nil, fmt.Errorf("encoding a decision: %w", err)
	}
	return raw, nil
}

// Decision returns an entry's decision, or nil if it has none.
func (h *History) Decision(e *Entry) (*event.Decision, error) {
	if e.decoded != nil || e.Decision == nil {
		return e.decoded, nil
	}
	var stored storedDecision
	if err := Storage.Unmarshal(e.Decision, &stored); err != nil || len(stored.Numbers) != len(stored.Values) {
		return nil, fmt.Errorf("%w: a decision is damaged", ErrLost)
	}
	d := &event.Decision{
		DecisionID: decisionID(h.Ref, e.Revision), AccountID: h.Ref.Account, ReservationID: h.Ref.Reservation, Revision: e.Revision,
		Cause: stored.Cause, EventID: stored.EventID, EventTime: time.UnixMicro(stored.EventTime).UTC(),
		TriggeredBy: stored.TriggeredBy, DecidedAt: time.UnixMicro(stored.DecidedAt).UTC(),
		Outcome: stored.Outcome, FraudProbability: stored.Probability, RiskTier: stored.Tier,
		Reasons: append([]event.Reason{}, stored.Reasons...), Capped: append([]string{}, stored.Capped...),
		Features: stored.Named, Models: make(map[string]event.ModelScore, len(stored.Models)), ConfigVersion: stored.Config,
		Supervised: stored.Supervised, Reopened: stored.Reopened, Unsupervised: stored.Unsupervised,
		Missing: stored.Missing, BusinessRules: stored.Rules, ShadowRules: stored.ShadowRules, ShadowOutcome: stored.Shadow, Erased: stored.Erased,
	}
	for _, v := range stored.Models {
		d.Models[v.Model] = event.ModelScore{Version: v.Version, Score: v.Score, Outcome: v.Outcome, Label: v.Label, Flags: v.Flags}
	}
	if d.Features == nil {
		d.Features = make(map[string]float64, len(stored.Numbers))
	}
	for i, number := range stored.Numbers {
		// A later release, sharing this Redis during an upgrade, may know more.
		if int(number) < len(h.codec.Vocabulary.names) {
			d.Features[h.codec.Vocabulary.names[number]] = stored.Values[i]
		}
	}
	e.decoded = d
	return d, nil
}
