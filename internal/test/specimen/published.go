package specimen

import (
	"encoding/json"
	"os"
	"testing"

	"latchkey/internal/test/testenv"
)

// PublishedZone is a specimen of ICAO's or of an issuer's, with what it says.
type PublishedZone struct {
	Name, Format string
	Lines        []string
	Expected     struct {
		DocumentCode   string `json:"document_code"`
		IssuingState   string `json:"issuing_state"`
		Surname        string `json:"surname"`
		GivenNames     string `json:"given_names"`
		DocumentNumber string `json:"document_number"`
		Nationality    string `json:"nationality"`
		BirthDate      string `json:"birth_date"`
		Sex            string `json:"sex"`
		ExpiryDate     string `json:"expiry_date"`
		OptionalData   string `json:"optional_data"`
		Valid          bool   `json:"check_digits_valid"`
	}
}

// PublishedLicence is an example from the AAMVA's standard, with what it says.
type PublishedLicence struct {
	Name, Payload string
	Header        struct {
		Issuer  int `json:"issuer_id"`
		Version int `json:"aamva_version"`
	}
	Subfiles []struct{ Elements map[string]string }
	Expected struct {
		FamilyName     string `json:"family_name"`
		FirstName      string `json:"first_name"`
		MiddleName     string `json:"middle_name"`
		DocumentNumber string `json:"document_number"`
		BirthDate      string `json:"birth_date"`
		IssueDate      string `json:"issue_date"`
		ExpiryDate     string `json:"expiry_date"`
		Sex            string `json:"sex"`
		State          string `json:"state"`
	}
}

// Zones returns those of the reference data.
func Zones(t testing.TB) []PublishedZone { return published[PublishedZone](t, "mrz.json") }

// Licences returns those of the reference data.
func Licences(t testing.TB) []PublishedLicence { return published[PublishedLicence](t, "aamva.json") }

func published[T any](t testing.TB, name string) (all []T) {
	t.Helper()
	text, err := os.ReadFile(testenv.Data(t, "reference/"+name))
	if err == nil {
		err = json.Unmarshal(text, &all)
	}
	if err != nil || len(all) == 0 {
		t.Fatalf("%s has no specimens: %v", name, err)
	}
	return all
}
