package contact

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// Line is the use that a numbering plan gives a range. The words are stored.
type Line string

// The types of line. Invalid is for a number in no range.
const (
	Invalid          Line = "invalid"
	Mobile           Line = "mobile"
	Landline         Line = "landline"
	LandlineOrMobile Line = "landline_or_mobile"
	VoIP             Line = "voip"
	Personal         Line = "personal"
	TollFree         Line = "toll_free"
	PremiumRate      Line = "premium_rate"
	SharedCost       Line = "shared_cost"
	Pager            Line = "pager"
	Company          Line = "company"
	Voicemail        Line = "voicemail"
)

// IsService reports whether the line is of a type on which no guest is reached.
func (l Line) IsService() bool {
	return l == TollFree || l == PremiumRate || l == SharedCost || l == Pager || l == Voicemail
}

// Phone is what the numbering plans say of a number.
type Phone struct {
	Line Line
	// Country is empty for an invalid number, and for one of no country, such as a satellite phone's.
	Country string
}

// PhoneOf takes a number in E.164, and finds any other text invalid. It answers
// as the library does, from the same plans, but the library builds and hashes
// the text of each pattern for each number, which the stream cannot afford.
func PhoneOf(e164 string) Phone {
	digits, plus := strings.CutPrefix(e164, "+")
	for n := 1; plus && n <= 3 && n < len(digits); n++ {
		if plans, known := plansByCode()[digits[:n]]; known {
			return classify(plans(), digits[n:])
		}
	}
	return Phone{Line: Invalid}
}

// classify goes through the plans of the countries that share a calling code.
func classify(plans []plan, national string) Phone {
	for i := range plans {
		p := &plans[i]
		claims := p.leading != nil && len(plans) > 1
		if claims && !p.leading.MatchString(national) {
			continue
		}
		if line := p.lineOf(national); line != Invalid {
			return Phone{line, p.country}
		} else if claims {
			break
		}
	}
	return Phone{Line: Invalid}
}

// plan is one country's numbering.
type plan struct {
	country          string
	leading          *regexp.Regexp // what only its numbers start with, or nil
	all              numbers
	special          []numbers // the first that holds a number decides
	landline, mobile numbers
	alike            bool // landlines and mobiles share their ranges
}

type numbers struct {
	line    Line
	lengths []int32
	pattern *regexp.Regexp // nil if there are none
}

func (n *numbers) hold(national string) bool {
	return n.pattern != nil && (len(n.lengths) == 0 || slices.Contains(n.lengths, int32(len(national)))) && n.pattern.MatchString(national)
}

func (p *plan) lineOf(national string) Line {
	if !p.all.hold(national) {
		return Invalid
	}
	for i := range p.special {
		if p.special[i].hold(national) {
			return p.special[i].line
		}
	}
	switch landline, mobile := p.landline.hold(national), !p.alike && p.mobile.hold(national); {
	case landline && (mobile || p.alike):
		return LandlineOrMobile
	case landline:
		return Landline
	case mobile:
		return Mobile
	}
	return Invalid
}

// plansByCode compiles a calling code's plans when they are first asked for.
var plansByCode = sync.OnceValue(func() map[string]func() []plan {
	all, _ := phonenumbers.MetadataCollection() // The library read it when it started.
	byCode := map[string]func() []plan{}
	for code := range phonenumbers.GetSupportedCallingCodes() {
		byCode[strconv.Itoa(code)] = sync.OnceValue(func() (plans []plan) {
			for _, region := range phonenumbers.GetRegionCodesForCountryCode(code) {
				for _, m := range all.GetMetadata() {
					if m.GetId() == region && int(m.GetCountryCode()) == code {
						plans = append(plans, compilePlan(m))
					}
				}
			}
			return plans
		})
	}
	return byCode
})

func compilePlan(m *phonenumbers.PhoneMetadata) plan {
	of := func(line Line, desc *phonenumbers.PhoneNumberDesc) numbers {
		return numbers{line, desc.GetPossibleLength(), anchored(desc.GetNationalNumberPattern(), "$")}
	}
	p := plan{
		leading: anchored(m.GetLeadingDigits(), ""), all: of("", m.GetGeneralDesc()),
		special: []numbers{
			of(PremiumRate, m.GetPremiumRate()), of(TollFree, m.GetTollFree()), of(SharedCost, m.GetSharedCost()), of(VoIP, m.GetVoip()),
			of(Personal, m.GetPersonalNumber()), of(Pager, m.GetPager()), of(Company, m.GetUan()), of(Voicemail, m.GetVoicemail()),
		},
		landline: of(Landline, m.GetFixedLine()), mobile: of(Mobile, m.GetMobile()), alike: m.GetSameMobileAndFixedLinePattern(),
	}
	if m.GetId() != phonenumbers.REGION_CODE_FOR_NON_GEO_ENTITY {
		p.country = m.GetId()
	}
	return p
}

func anchored(pattern, end string) *regexp.Regexp {
	if pattern == "" {
		return nil
	}
	return regexp.MustCompile("^(?:" + pattern + ")" + end)
}
