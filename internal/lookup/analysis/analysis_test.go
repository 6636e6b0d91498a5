package analysis

import "testing"

func TestTheBandsEndAtThirtyAndSeventy(t *testing.T) {
	for _, tc := range []struct {
		weights []float64
		score   int
		status  string
	}{
		{nil, 0, "pass"},
		{[]float64{0.3}, 30, "pass"},
		{[]float64{0.31}, 31, "review"},
		{[]float64{0.5, 0.4}, 70, "review"},
		{[]float64{0.35, 0.55}, 71, "decline"},
		{[]float64{0.9, 0.75, 0.65, 0.45}, 100, "decline"},
	} {
		var reasons []Reason
		for _, weight := range tc.weights {
			reasons = append(reasons, Reason{Weight: weight})
		}
		if score := scoreOf(reasons); score != tc.score || statusOf(score) != tc.status {
			t.Errorf("%v: got %d, %s", tc.weights, score, statusOf(score))
		}
	}
}

func TestAPhoneIsReadInTheCountryGivenOrElseTheUsualOne(t *testing.T) {
	for country, want := range map[string]string{
		"GB": "+442079460958", "gbr": "+442079460958", "44": "+442079460958", "+44": "+442079460958",
		"": "+492079460958", "Narnia": "+492079460958", "999": "+492079460958",
	} {
		got, err := Request{PhoneNumber: "020 7946 0958", PhoneCountry: country}.Parse("DE")
		if unread := country == "Narnia" || country == "999"; err != nil || got.phone != want || (got.noPhoneCountry != "") != unread {
			t.Errorf("%q: got %+v, %v", country, got, err)
		}
	}
}
