package booking

import (
	"encoding/json"
	"net/netip"
	"strings"
	"testing"
)

func TestScoreAgreesWithDecimalArithmetic(t *testing.T) {
	weights := DefaultWeights()
	twentieths := map[Level]uint64{Low: 18, Medium: 16, High: 13, Critical: 7}
	for flags := range flagSet(1 << len(rules)) {
		// The chance of no fraud is honest/whole, while that fits.
		honest, whole := uint64(1), uint64(1)
		for i := range rules {
			if flags.has(i) && whole < 1e16 {
				honest, whole = honest*twentieths[rules[i].severity], whole*20
			}
		}
		if whole >= 1e16 {
			continue
		}
		if got, want := score(weights.chance(flags)), int((200*(whole-honest)+whole)/(2*whole)); got != want {
			t.Fatalf("flags %b: got %d, want %d", flags, got, want)
		}
	}
}

func TestTheRoundedScoreDecidesTheLevel(t *testing.T) {
	for _, c := range []struct {
		weight float64
		score  int
		level  Level
		advice Recommendation
	}{
		{0.2949, 29, Low, Approve},
		{0.295, 30, Medium, Review},
		{0.575, 58, Medium, Review},
		{0.5949, 59, Medium, Review},
		{0.595, 60, High, Hold},
		{0.8949, 89, High, Hold},
		{0.895, 90, Critical, Reject},
	} {
		a := Analyze(&Signals{DeviceSuspicious: true}, nil, weightsWith(map[string]float64{"high_risk_device": c.weight}))
		if a.RiskScore != c.score || a.RiskLevel != c.level || a.Recommendation != c.advice {
			t.Errorf("weight %v: got %d, %s, %s", c.weight, a.RiskScore, a.RiskLevel, a.Recommendation)
		}
	}
}

func TestConfidenceIsExactToTheHundredth(t *testing.T) {
	ip := netip.MustParseAddr("10.0.0.1")
	for i, c := range []struct {
		s    Signals
		want float64
	}{
		{Signals{PreviousBookings: Some(0), Verification: Pending}, 0.7},
		{Signals{PreviousBookings: Some(1)}, 0.8},
		{Signals{Verification: Verified}, 0.8},
		{Signals{HasCardType: true}, 0.75},
		{Signals{IP: ip}, 0.75},
		{Signals{PreviousBookings: Some(1), Verification: Verified, HasCardType: true, IP: ip}, 1},
		{Signals{PreviousDeclines: Some(3)}, 0.7},
		{Signals{Amount: Some(1100.0)}, 0.7},
		{Signals{PreviousDeclines: Some(3), Amount: Some(1100.0)}, 0.5},
		{Signals{PreviousDeclines: Some(3), Amount: Some(1100.0), PricePerNight: Some(9.0), AveragePrice: Some(1.0)}, 0.7},
	} {
		if got := Analyze(&c.s, nil, DefaultWeights()).Confidence; got != c.want {
			t.Errorf("case %d: got %v, want %v", i, got, c.want)
		}
	}
}

func TestKnowingNothingRaisesNothing(t *testing.T) {
	got, _ := json.Marshal(Analyze(&Signals{}, nil, DefaultWeights()))
	if want := `{"riskScore":0,"riskLevel":"low","flags":[],"recommendation":"approve","confidence":0.7}`; string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestAnalysisWithoutFlagsDoesNotAllocate(t *testing.T) {
	lists, weights := oneThreat(), DefaultWeights()
	ip := netip.MustParseAddr("198.51.100.7")
	if n := testing.AllocsPerRun(20, func() {
		s := Signals{EmailDomain: "Mail.Of-A-University-With-A-Long-Name.Example", IP: ip, Amount: Some(90.0)}
		Analyze(&s, lists, weights)
	}); n != 0 {
		t.Errorf("got %v allocations", n)
	}
}

func weightsWith(changed map[string]float64) *Weights {
	byRule := DefaultWeights().byRule
	for name, w := range changed {
		byRule[ruleIndex(name)] = w
	}
	return newWeights(byRule)
}

func TestWeightsSurviveJSONWithTheirVersion(t *testing.T) {
	want := weightsWith(map[string]float64{"high_risk_ip": 0.4321})
	whole, err := json.Marshal(want)
	if err != nil || want.Version() == DefaultWeights().Version() {
		t.Fatalf("version %s, error %v", want.Version(), err)
	}
	for _, text := range []string{string(whole), `{"format":1,"weights":{"high_risk_ip":0.4321}}`} {
		var got Weights
		if err := json.Unmarshal([]byte(text), &got); err != nil || got != *want {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

func TestStoredWeightsAreChecked(t *testing.T) {
	for text, want := range map[string]string{
		`{"format":2}`: "format: must be 1, got 2",
		`{"format":1,"weights":{"full_moon":0.5}}`:     `unknown flag "full_moon"`,
		`{"format":1,"weights":{"high_risk_ip":1}}`:    "high_risk_ip: must be above 0 and below 1",
		`{"format":1,"weights":{"high_risk_ip":null}}`: "high_risk_ip: must be above 0 and below 1",
	} {
		w := DefaultWeights()
		if err := json.Unmarshal([]byte(text), w); err == nil || !strings.Contains(err.Error(), want) || *w != *DefaultWeights() {
			t.Errorf("%s: got %v, want %s and no change", text, err, want)
		}
	}
}

func BenchmarkAnalyzeWithoutFlags(b *testing.B) {
	lists, weights := oneThreat(), DefaultWeights()
	s := Signals{EmailDomain: "example.com", IP: netip.MustParseAddr("198.51.100.7"), Amount: Some(90.0)}
	b.ReportAllocs()
	for b.Loop() {
		Analyze(&s, lists, weights)
	}
}
