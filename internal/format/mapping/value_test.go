package mapping_test

import (
	"testing"

	"latchkey/internal/format/eventfile"
)

func TestCurrencyWrittenInAnAmountIsThatAmounts(t *testing.T) {
	for amount, want := range map[string]string{
		"240000 KRW": "240000 currency=KRW", "JPY 24,000": "24000 currency=JPY", "¥24.000": "24000 currency=JPY", "₩1,120,000": "1120000 currency=KRW",
		"€1.234": "1234 currency=EUR", "1 234,50 zł": "1234.5 currency=PLN", "R$ 1.234,50": "1234.5 currency=BRL", "£80": "80 currency=GBP",
		"CA$99.50": "99.5 currency=CAD", "99,50 $ AUD": "99.5 currency=AUD", "12 $NZ": "12 currency=NZD", "$1,200 MXN": "1200 currency=MXN",
		"chf 1'234.-": "1234 currency=CHF", "KWD 12.5": "12.5 currency=KWD", "\u200f450.00\u00a0₪": "450 currency=ILS", "450": "450 currency=",
	} {
		t.Run(amount, func(t *testing.T) {
			read(t, stays("total_price: p"), "ref;p\nA;"+amount+"\n").gives("total_price=" + want)
			read(t, stays("total_price: p"), `{"ref":"A","p":"`+amount+`"}`).gives("total_price=" + want)
		})
	}
}

func TestEachCurrencyInAFileKeepsItsOwnSpelling(t *testing.T) {
	read(t, stays("total_price: p"), "ref;p\nA;1.234,50 €\nB;US$1,234.50\nC;JPY 24,000\nD;80,5\n").
		gives("total_price=1234.5", "total_price=1234.5", "total_price=24000", "total_price=80.5")
}

func TestThreeDigitsAfterAMarkFollowTheCurrencysOtherAmounts(t *testing.T) {
	entry := stays("total_price: p")
	read(t, entry, "ref,p\nA,412.875 EUR\nB,80.5 EUR\n").gives("total_price=412.875", "total_price=80.5").warns()
	read(t, entry, "ref;p\nA;1.234 €\nB;US$9.50\nC;80,5 €\n").gives("total_price=1234", "total_price=9.5", "total_price=80.5").warns()
	read(t, entry, "ref,p\nA,412.875 EUR\n").gives("total_price=412875").warns("read as thousands")
	readWith(t, entry, "ref,p\nA,412.875 EUR\n", eventfile.Options{Decimal: "point"}).gives("total_price=412.875")
}

func TestSharedSignIsSettledOrNamed(t *testing.T) {
	entry := stays("total_price: p")
	read(t, entry, "ref;p;currency\nA;$5;cad\nB;5 kr;SEK\nC;24,000;JPY\nD;5;€\n").
		gives("currency=CAD", "currency=SEK", "total_price=24000", "currency=EUR").warns()
	read(t, entry, "ref;p;currency\nA;5 GBP;EUR\n").gives("currency=GBP").warns("read as GBP, though their currency is given as EUR")
	read(t, entry, "ref;p\nA;$5\nB;5 kr\n").gives("currency=USD").warns("$ are read as USD").refuses("may be any of SEK, NOK, DKK, ISK")
	readWith(t, entry, "ref;p\nA;$5\n", eventfile.Options{BaseCurrency: "AUD"}).gives("currency=AUD")
	readWith(t, entry, "ref;p\nA;5 kr\nB;5\nC;€5\n", eventfile.Options{Currency: "nok"}).gives("currency=NOK", "currency=NOK", "currency=EUR").warns()
	read(t, entry, "ref;p\nA;KWD 1.234\n").refuses("may have a point as its decimal mark or a comma")
}

const dated = "- {name: pms, events: reservation, fields: {confirmation_code: ref, status: {value: CONFIRMED}, check_in_date: in, check_out_date: out}"

func TestNightsSettleTheOrderOfDayAndMonth(t *testing.T) {
	read(t, dated+"}", "ref,in,out,nights\nA,4/3/2026,4/6/2026,3\n").gives("check_in_date=2026-04-03").warns()
	read(t, dated+"}", "ref,in,out,nights\nA,4/3/2026,6/3/2026,2\n").gives("check_in_date=2026-03-04").warns()
	read(t, dated+"}", "ref,in,out,nights\nA,4/3/2026,6/3/2026,9\n").refuses("--date-order")
}

func TestNoRecordSettlesAnotherRecordsDates(t *testing.T) {
	const records = `{"ref":"A","in":"04/03/2026","out":"25/03/2026"}` + "\n" + `{"ref":"B","in":"04/03/2026","out":"06/03/2026"}`
	read(t, dated+"}", records).gives("check_in_date=2026-03-04").refuses("nothing in the record says which")
	read(t, dated+", date_order: dmy}", records).gives("id=A", "id=B check_out_date=2026-03-06")
}

func TestCountOfDaysIsNeverReadAsAnotherDate(t *testing.T) {
	read(t, dated+"}", "ref,in,out\nA,20520,46092\n").gives("check_in_date=2026-03-08 check_out_date=2026-03-11").warns("days since 1970")
	read(t, dated+"}", `{"ref":"A","in":20520,"out":20523}`+"\n"+`{"ref":"B","in":46089,"out":46092}`).
		gives("check_in_date=2026-03-08 check_out_date=2026-03-11").refuses(`must be a date, like 2026-03-01 or 2026-03-01T10:00:00Z, got "46089"`)
}
