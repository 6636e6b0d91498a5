package booking

import (
	"encoding/json"
	"testing"
)

func TestAppendJSONAgreesWithTheTags(t *testing.T) {
	cases := []Signals{{}, {CardCountry: "\"é\n", BillingCountry: `\`, Amount: Some(1e22), HoursToCheckIn: Some(-1e-9), Guests: Some(1)}}
	for _, c := range thresholds() {
		cases = append(cases, c.raises)
	}
	for _, s := range cases {
		a := Analyze(&s, oneThreat(), DefaultWeights())
		want, _ := json.Marshal(a)
		if got := a.AppendJSON([]byte("[")); string(got) != "["+string(want) {
			t.Errorf("got %s, want [%s", got, want)
		}
	}
}
