package cell

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
)

// sign is what a currency's sign or local abbreviation can mean.
type sign struct {
	// codes has the likeliest first.
	codes string
	// toss says that none of them is much likelier than the others.
	toss bool
}

// signs are in lower case, and without a final dot.
var signs = map[string]sign{
	"$": {codes: "USD CAD AUD NZD MXN SGD HKD TWD ARS CLP COP UYU DOP JMD BBD BSD BZD BMD FJD TTD XCD KYD NAD"},
	"£": {codes: "GBP EGP GIP"}, "¥": {codes: "JPY CNY"}, "元": {codes: "CNY TWD"}, "fr": {codes: "CHF XOF XAF XPF"},
	"kr": {"SEK NOK DKK ISK", true}, "rs": {"INR PKR LKR NPR MUR", true}, "₨": {"INR PKR LKR NPR MUR", true},
	"€": {codes: "EUR"}, "euro": {codes: "EUR"}, "euros": {codes: "EUR"}, "₩": {codes: "KRW"}, "원": {codes: "KRW"}, "円": {codes: "JPY"},
	"₹": {codes: "INR"}, "₽": {codes: "RUB"}, "руб": {codes: "RUB"}, "₺": {codes: "TRY"}, "tl": {codes: "TRY"}, "₪": {codes: "ILS"},
	"฿": {codes: "THB"}, "₫": {codes: "VND"}, "₱": {codes: "PHP"}, "₴": {codes: "UAH"}, "₦": {codes: "NGN"}, "₡": {codes: "CRC"},
	"₾": {codes: "GEL"}, "₸": {codes: "KZT"}, "₲": {codes: "PYG"}, "₵": {codes: "GHS"}, "zł": {codes: "PLN"}, "kč": {codes: "CZK"},
	"ft": {codes: "HUF"}, "lei": {codes: "RON"}, "лв": {codes: "BGN"}, "rp": {codes: "IDR"}, "rm": {codes: "MYR"}, "r": {codes: "ZAR"},
	"s/": {codes: "PEN"}, "r$": {codes: "BRL"}, "c$": {codes: "CAD"}, "a$": {codes: "AUD"}, "s$": {codes: "SGD"}, "nt$": {codes: "TWD"},
	"rd$": {codes: "DOP"}, "mex$": {codes: "MXN"}, "col$": {codes: "COP"}, "ec$": {codes: "XCD"}, "e£": {codes: "EGP"},
}

// anySign matches a sign that the table may lack, alone or with a country, as in US$ and $CA.
var anySign = regexp.MustCompile(`^(?:([A-Z]{0,3})\p{Sc}|\p{Sc}([A-Z]{2,3}))$`)

// IsCurrencyCode reports whether text is a code of ISO 4217, in any case.
func IsCurrencyCode(text string) bool {
	_, err := currency.ParseISO(text)
	// The library's table is older than these.
	return err == nil || slices.Contains([]string{"MRU", "SLE", "STN", "VES", "XCG", "ZWG"}, strings.ToUpper(text))
}

// meaningOf returns false if a word is no currency, and no codes if it is an unknown one.
func meaningOf(word string) (s sign, ok bool) {
	if s, ok = signs[strings.ToLower(strings.TrimSuffix(word, "."))]; ok {
		return s, true
	} else if IsCurrencyCode(word) {
		return sign{codes: strings.ToUpper(word)}, true
	}
	m := anySign.FindStringSubmatch(word)
	if m == nil {
		return s, false
	}
	if country := m[1] + m[2]; IsCurrencyCode(country) {
		s.codes = country
	} else if region, err := language.ParseRegion(country); err == nil {
		if unit, ok := currency.FromRegion(region); ok {
			s.codes = unit.String()
		}
	}
	return s, true
}

// Currency reads a cell of a currency's own column, which may hold a sign. What is neither comes back as it is.
func (r *Reader) Currency(text string) (string, error) {
	if IsCurrencyCode(text) {
		return strings.ToUpper(text), nil
	} else if _, ok := meaningOf(text); !ok {
		return text, nil
	}
	return r.currencyOf(text, "")
}

// currencyOf returns the currency that a sign or a code stands for. stated may be empty.
func (r *Reader) currencyOf(word, stated string) (code string, err error) {
	// A file's amounts mostly have one sign.
	if last := &r.lastSign; last.word != word || last.stated != stated {
		if code, err = r.chooseCurrency(word, stated); err != nil {
			return "", err
		}
		last.word, last.stated, last.code = word, stated, code
	}
	return r.lastSign.code, nil
}

func (r *Reader) chooseCurrency(word, stated string) (string, error) {
	s, _ := meaningOf(word)
	codes := strings.Fields(s.codes)
	switch {
	case stated != "" && (len(codes) == 0 || slices.Contains(codes, stated)):
		return stated, nil
	case stated != "" && stated != r.opts.Currency && word == "$":
		// The sign names no one currency, and a spreadsheet puts it on any amount that is formatted as money.
		r.opts.Warn(fmt.Sprintf("amounts written with $ are read as %.3s, which their currency's column gives", stated))
		return stated, nil
	case slices.Contains(codes, r.opts.Currency):
		return r.opts.Currency, nil
	case len(codes) == 0:
		return "", fmt.Errorf("the sign %.8q is not known: write the currency's code, or give --currency", word)
	case slices.Contains(codes, r.opts.BaseCurrency):
		codes[0] = r.opts.BaseCurrency
	case s.toss:
		return "", fmt.Errorf("%.8q may be any of %s: write the currency's code, or give --currency", word, strings.Join(codes, ", "))
	}
	if stated != "" && stated != r.opts.Currency {
		r.opts.Warn(fmt.Sprintf("amounts written with %s are read as %s, though their currency is given as %.3s", word, codes[0], stated))
	} else if len(codes) > 1 && codes[0] != "GBP" && codes[0] != "CHF" {
		r.opts.Warn(fmt.Sprintf("amounts written with %s are read as %s; if they are another currency, give --currency", word, codes[0]))
	}
	return codes[0], nil
}

// decimalsOf gives 3, which rules nothing out, for what is no known currency.
func decimalsOf(code string) int {
	unit, err := currency.ParseISO(code)
	if err != nil {
		return 3
	}
	decimals, _ := currency.Standard.Rounding(unit)
	return decimals
}
