package contact

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/nyaruka/phonenumbers"
)

// byLibrary is the independent answer.
func byLibrary(number *phonenumbers.PhoneNumber) Phone {
	if !phonenumbers.IsValidNumber(number) {
		return Phone{Line: Invalid}
	}
	p := Phone{Line: map[phonenumbers.PhoneNumberType]Line{
		phonenumbers.FIXED_LINE: Landline, phonenumbers.MOBILE: Mobile, phonenumbers.FIXED_LINE_OR_MOBILE: LandlineOrMobile,
		phonenumbers.TOLL_FREE: TollFree, phonenumbers.PREMIUM_RATE: PremiumRate, phonenumbers.SHARED_COST: SharedCost,
		phonenumbers.VOIP: VoIP, phonenumbers.PERSONAL_NUMBER: Personal, phonenumbers.PAGER: Pager,
		phonenumbers.UAN: Company, phonenumbers.VOICEMAIL: Voicemail,
	}[phonenumbers.GetNumberType(number)]}
	if region := phonenumbers.GetRegionCodeForNumber(number); region != "001" {
		p.Country = region
	}
	return p
}

// Each country's example of each type is tried as it is, and with digits changed, added and dropped.
func TestPhonesAreClassedAsTheLibraryClassesThem(t *testing.T) {
	var examples []*phonenumbers.PhoneNumber
	for _, region := range slices.Sorted(maps.Keys(phonenumbers.GetSupportedRegions())) {
		for kind := range phonenumbers.UNKNOWN {
			examples = append(examples, phonenumbers.GetExampleNumberForType(region, kind))
		}
	}
	for _, code := range slices.Sorted(maps.Keys(phonenumbers.GetSupportedGlobalNetworkCallingCodes())) {
		examples = append(examples, phonenumbers.GetExampleNumberForNonGeoEntity(code))
	}
	rng, lines := rand.New(rand.NewPCG(1, 2)), map[Line]int{}
	for _, example := range slices.DeleteFunc(examples, func(n *phonenumbers.PhoneNumber) bool { return n == nil }) {
		for changes := range 20 {
			digits := []byte(phonenumbers.GetNationalSignificantNumber(example))
			for range (changes + 4) / 5 {
				digits[rng.IntN(len(digits))] = byte('0' + rng.IntN(10))
			}
			digits = append(digits, '7')[:len(digits)+[]int{0, 0, 0, 1, -1}[changes%5]]
			number, err := phonenumbers.Parse("+"+strconv.Itoa(int(example.GetCountryCode()))+string(digits), "")
			if err != nil {
				continue
			}
			e164, want := phonenumbers.Format(number, phonenumbers.E164), byLibrary(number)
			if got := PhoneOf(e164); got != want {
				t.Fatalf("%s is %v, and the library says %v", e164, got, want)
			}
			lines[want.Line]++
		}
	}
	if len(lines) != 12 {
		t.Errorf("not every type of line was met: %v", lines)
	}
}

func TestAnInvalidNumberSaysWhy(t *testing.T) {
	for text, want := range map[string]string{
		"+1415555": "is too short for its country", "+141555526710": "is too long for its country",
		"+15555550100": "is in no range that its country has assigned",
		"+9991234567":  "is no phone number; write it with + and its country's calling code",
	} {
		if _, err := ParseNumber(text); err == nil || err.Error() != want {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func BenchmarkPhone(b *testing.B) {
	for name, e164 := range map[string]string{"US": "+14155552671", "GB": "+447400123456", "invalid": "+12995550100"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				PhoneOf(e164)
			}
		})
		b.Run(name+" by the library", func(b *testing.B) {
			number, _ := phonenumbers.Parse(e164, "")
			for b.Loop() {
				phonenumbers.GetNumberType(number)
			}
		})
	}
}
