package eventfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"

	"latchkey/internal/format/mapping"
)

const benchSource = `
- name: pms
  events: reservation
  fields:
    confirmation_code: ref
    status: {from: state, values: {ok: CONFIRMED, cxl: CANCELED}}
    source: channel
    listing_id: unit
    number_of_guests: {expr: adults + children}
    total_price: {expr: cents / 100}
    currency: {value: EUR}
    check_in_date: arrives
    check_out_date: leaves
    created_at: made
    guest.full_name: who.name
    guest.phone: who.phone`

// benchShapes are the same bookings in each shape: a header, and a row to be filled in. A mapped
// shape is compared with the own one before it, which gives the same events.
var benchShapes = []struct{ name, own, header, row string }{
	{
		"csv", "", stayHeader + ",currency,created_at,guest.full_name,guest.phone\n",
		"CODE,CONFIRMED,airbnb,Loft,3,1450.50,ISO,ISO,EUR,2026-03-01T10:00:00Z,Ada King,+14155550134\n",
	},
	{
		"csv-source", "csv", "ref,state,channel,unit,adults,children,cents,arrives,leaves,made,who.name,who.phone\n",
		"CODE,ok,airbnb,Loft,2,1,145050,ISO,ISO,2026-03-01 10:00:00,Ada King,+14155550134\n",
	},
	{
		"csv-wide", "", stayHeader + ",nights,currency,created_at,guest.full_name,guest.phone,adults,children,infants\n",
		"CODE,CONFIRMED,airbnb,Loft,3,1450.50,ISO,ISO,0,EUR,2026-03-01,Ada King,+1 415-555-0134,2,1,0\n",
	},
	{
		"csv-airbnb", "csv-wide", `"Confirmation code","Status","Guest name","Contact","# of adults","# of children","# of infants",` +
			`"Start date","End date","# of nights","Booked","Listing","Earnings"` + "\n",
		`"CODE","Confirmed","Ada King","+1 415-555-0134","2","1","0","US","US","0","2026-03-01","Loft","€1,450.50"` + "\n",
	},
	{
		"csv-booked", "", stayHeader + ",nights,currency,created_at,guest.full_name,guest.phone,adults,children,booker_country,travel_purpose\n",
		"CODE,CONFIRMED,booking.com,Loft,3,1450.50,ISO,ISO,0,EUR,2026-03-01T10:00:00Z,Ada King,+1 415 555 0134,2,1,GB,Leisure\n",
	},
	{
		"csv-booking.com", "csv-booked", "Book number,Booked by,Guest name(s),Check-in,Check-out,Booked on,Status,People,Adults,Children,Price," +
			"Booker country,Travel purpose,Unit type,Duration (nights),Phone number\n",
		`CODE,"King, Ada",Ada King,ISO,ISO,2026-03-01 10:00:00,ok,3,2,1,1450.50 EUR,gb,Leisure,Loft,0,+1 415 555 0134` + "\n",
	},
	{
		"csv-paid", "", "event_source,event_id,reservation_id,timestamp,event_type,event_status,amount,currency,customer_id," +
			"processor_message,card_provider,card_last4,card_fingerprint,billing_email\n",
		"stripe,ch_CODE,CODE,ISOT10:00:00Z,charge,success,1450.50,EUR,cus_1,Payment complete.,visa,4242,Xa1,ada@example.com\n",
	},
	{
		"csv-stripe", "csv-paid", "id,Created date (UTC),Amount,Amount Refunded,Currency,Captured,Decline Reason,Seller Message,Status," +
			"Card Brand,Card Last4,Card Fingerprint,Customer ID,Customer Email,reservation_id (metadata)\n",
		"ch_CODE,ISO 10:00:00,1450.50,0.00,eur,true,,Payment complete.,Paid,Visa,4242,Xa1,cus_1,ada@example.com,CODE\n",
	},
	{"json", "", "", `{"confirmation_code":"CODE","status":"CONFIRMED","source":"airbnb","listing_id":"Loft","number_of_guests":3,"total_price":1450.5,` +
		`"currency":"EUR","check_in_date":"ISO","check_out_date":"ISO","created_at":"2026-03-01T10:00:00Z",` +
		`"guest":{"full_name":"Ada King","phone":"+14155550134"}}` + "\n"},
	{"json-source", "json", "", `{"ref":"CODE","state":"ok","channel":"airbnb","unit":"Loft","adults":2,"children":1,"cents":145050,` +
		`"arrives":DAYS,"leaves":DAYS,"made":1772359200000000,"who":{"name":"Ada King","phone":"+14155550134"}}` + "\n"},
}

// BenchmarkMappedAgainstOwn reports each mapped shape's rows a second as a share
// of those of Latchkey's own shape: the median of turns that alternate, as machines are noisy.
func BenchmarkMappedAgainstOwn(b *testing.B) {
	const rows = 5000
	var definitions []mapping.Definition
	if err := yaml.Unmarshal([]byte(benchSource), &definitions); err != nil {
		b.Fatal(err)
	}
	sources, err := mapping.NewCatalog(definitions)
	if err != nil {
		b.Fatal(err)
	}
	files := map[string]string{}
	for _, shape := range benchShapes {
		file := []byte(shape.header)
		for i := range rows {
			day := time.Date(2026, 3, 13+i%365, 0, 0, 0, 0, time.UTC)
			file = append(file, strings.NewReplacer("CODE", fmt.Sprint("R", i), "ISO", day.Format(time.DateOnly),
				"US", day.Format("1/2/2006"), "DAYS", fmt.Sprint(day.Unix()/86400)).Replace(shape.row)...)
		}
		files[shape.name] = string(file)
	}
	ratios := map[string][]float64{}
	for b.Loop() {
		took := map[string]float64{}
		for _, shape := range benchShapes {
			began := time.Now()
			for row, err := range Read(strings.NewReader(files[shape.name]), Options{Sources: mapping.Choice{Catalog: sources}}) {
				if err != nil || row.Err != nil {
					b.Fatal(shape.name, err, row.Err)
				}
			}
			if took[shape.name] = time.Since(began).Seconds(); shape.own != "" {
				ratios[shape.name+"/own"] = append(ratios[shape.name+"/own"], took[shape.own]/took[shape.name])
			} else {
				ratios[shape.name+"-rows/s"] = append(ratios[shape.name+"-rows/s"], rows/took[shape.name])
			}
		}
	}
	for unit, values := range ratios {
		slices.Sort(values)
		b.ReportMetric(values[len(values)/2], unit)
	}
}
