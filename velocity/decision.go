package velocity

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/fxamacker/cbor/v2"

	"latchkey/event"
)

// storage is the encoding of journals. CBOR with numbered fields is compact,
// and lets a later release add fields.
var storage = func() (s struct {
	cbor.EncMode
	cbor.DecMode
},
) {
	var encErr, decErr error
	s.EncMode, encErr = cbor.EncOptions{ShortestFloat: cbor.ShortestFloat16, Time: cbor.TimeUnix}.EncMode()
	s.DecMode, decErr = cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid, MaxArrayElements: 1 << 24}.DecMode()
	if encErr != nil || decErr != nil {
		panic(fmt.Sprint(encErr, decErr))
	}
	return s
}()

// storedDecision is a decision less what its journal already says.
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
	Models       []storedVerdict    `cbor:"14,keyasint"`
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

type storedVerdict struct {
	Model   string        `cbor:"1,keyasint"`
	Version string        `cbor:"2,keyasint"`
	Score   float64       `cbor:"3,keyasint,omitempty"`
	Outcome event.Outcome `cbor:"4,keyasint"`
	Label   string        `cbor:"5,keyasint,omitempty"`
	Flags   []string      `cbor:"6,keyasint,omitempty"`
}

// decisionID depends on nothing but the revision, so whoever publishes a
// stored decision publishes the same id.
func decisionID(ref event.Ref, revision int64) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d:%s%d:%s%d", len(ref.Account), ref.Account, len(ref.Reservation), ref.Reservation, revision))
	return hex.EncodeToString(sum[:16])
}

// attach makes d the decision of a journal's entry, at its next revision.
func (s *Store) attach(j *journal, index int, d *event.Decision) error {
	d.AccountID, d.ReservationID, d.Revision = j.ref.Account, j.ref.Reservation, j.revision()+1
	d.DecisionID = decisionID(j.ref, d.Revision)
	d.DecidedAt = s.opts.Now().UTC().Truncate(time.Microsecond)
	raw, err := s.encode(d)
	e := &j.entries[index]
	e.Revision, e.Decision, e.decision = d.Revision, raw, d
	j.current = index
	return err
}

func (s *Store) encode(d *event.Decision) (cbor.RawMessage, error) {
	stored := storedDecision{
		Cause: d.Cause, EventID: d.EventID, EventTime: d.EventTime.UnixMicro(), TriggeredBy: d.TriggeredBy,
		DecidedAt: d.DecidedAt.UnixMicro(), Outcome: d.Outcome, Probability: d.FraudProbability, Tier: d.RiskTier,
		Reasons: d.Reasons, Capped: d.Capped, Models: make([]storedVerdict, 0, len(d.Models)), Config: d.ConfigVersion,
		Numbers: make([]byte, 0, len(d.Features)), Values: make([]float64, 0, len(d.Features)),
		Supervised: d.Supervised, Reopened: d.Reopened, Unsupervised: d.Unsupervised,
		Missing: d.Missing, Rules: d.BusinessRules, ShadowRules: d.ShadowRules, Shadow: d.ShadowOutcome, Erased: d.Erased,
	}
	for name, v := range d.Models {
		stored.Models = append(stored.Models, storedVerdict{name, v.Version, v.Score, v.Outcome, v.Label, v.Flags})
	}
	for name, value := range d.Features {
		if number, ok := s.vocabulary[name]; ok {
			stored.Numbers, stored.Values = append(stored.Numbers, number), append(stored.Values, value)
			continue
		}
		if stored.Named == nil {
			stored.Named = map[string]float64{}
		}
		stored.Named[name] = value
	}
	raw, err := storage.Marshal(&stored)
	if err != nil {
		return nil, fmt.Errorf("encoding a decision: %w", err)
	}
	return raw, nil
}

// decisionOf returns an entry's decision, or nil if it has none.
func (s *Store) decisionOf(ref event.Ref, e *entry) (*event.Decision, error) {
	if e.decision != nil || e.Decision == nil {
		return e.decision, nil
	}
	var stored storedDecision
	if err := storage.Unmarshal(e.Decision, &stored); err != nil || len(stored.Numbers) != len(stored.Values) {
		return nil, fmt.Errorf("%w: a decision is damaged", ErrStateLost)
	}
	d := &event.Decision{
		DecisionID: decisionID(ref, e.Revision), AccountID: ref.Account, ReservationID: ref.Reservation, Revision: e.Revision,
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
		if int(number) < len(s.opts.Vocabulary) {
			d.Features[s.opts.Vocabulary[number]] = stored.Values[i]
		}
	}
	e.decision = d
	return d, nil
}
