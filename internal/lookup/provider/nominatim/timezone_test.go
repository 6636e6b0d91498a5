package nominatim

import "testing"

func TestTimeZoneOfKnownPlaces(t *testing.T) {
	zones, err := loadTimeZones()
	if err != nil {
		t.Fatal(err)
	}
	for want, at := range map[string][2]float64{
		"Europe/Lisbon": {-9.14, 38.72}, "America/Chicago": {-87.63, 41.88}, "Australia/Sydney": {151.21, -33.87},
		"America/Sao_Paulo": {-46.63, -23.55}, "Pacific/Fiji": {178.44, -18.14}, "Etc/GMT+2": {-30, 20},
		"Africa/Maseru": {28.2, -29.6}, "Europe/San_Marino": {12.46, 43.94}, // in holes of other zones
		"Etc/GMT-12": {180, 30}, // on an edge
	} {
		if got := zones.nameAt(at[0], at[1]); got != want {
			t.Errorf("%v is in %q, want %s", at, got, want)
		}
	}
}
