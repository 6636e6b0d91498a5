package e2e

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/net/dns/dnsmessage"

	"latchkey/internal/test/testenv"
)

// contactConfig writes a config beside copies of the reference files, and returns its path.
func (s *stack) contactConfig(yaml string) string {
	dir := s.t.TempDir()
	for name, source := range map[string]string{
		"city.mmdb": "GeoIP2-City-Test.mmdb", "asn.mmdb": "GeoLite2-ASN-Test.mmdb", "anonymous.mmdb": "GeoIP2-Anonymous-IP-Test.mmdb",
		"firehol.netset": "firehol_level1.netset", "tor.txt": "tor_exits.txt",
	} {
		content, err := os.ReadFile(testenv.Data(s.t, "reference/"+source))
		s.must(err)
		s.must(os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	path := filepath.Join(dir, "config.yaml")
	s.must(os.WriteFile(path, []byte(yaml), 0o600))
	return path
}

const everySource = `
lists:
  ip_threats: [./firehol.netset]
  tor_exits: [tor.txt]
  ip_databases: [asn.mmdb, anonymous.mmdb, city.mmdb]
  risky_countries: [cn]
rules:
  - {name: abroad, when: ip_country != phone_country && ip_country == "se", outcome: review}
`

// column joins one field of each item of a list.
func (r reply) column(list, field string) string {
	var values []string
	for i := 0; r.at(fmt.Sprint(list, ".", i)) != "<nil>"; i++ {
		values = append(values, r.at(fmt.Sprint(list, ".", i, ".", field)))
	}
	return strings.Join(values, " ")
}

func (c *client) analyze(body string, score int, status, reasons string) reply {
	c.t.Helper()
	r := c.do("POST /fraud/analyze", body, fmt.Sprint("score=", score), "status="+status)
	if got := r.column("reasons", "code"); got != reasons {
		c.t.Errorf("%s: the reasons are %q, want %q", body, got, reasons)
	}
	return r
}

func TestLookupsWithNothingSetUp(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator()
	c.do("GET /validate/phone/%2B14155552671", "", "valid=true", "countryCode=US", "phoneNumber=+14155552671", "nationalFormat=(415) 555-2671")
	c.do("GET /v1/validate/phone/020%207946%200958?country=gb", "", "valid=true", "phoneNumber=+442079460958")
	c.do("GET /validate/phone/+390236618300?country=US", "", "countryCode=IT", "nationalFormat=02 3661 8300")
	c.do("GET /validate/phone/+1234567890", "", "valid=false", "phoneNumber=<nil>")
	c.refused("GET /validate/phone/4155552671?country=Narnia", "", http.StatusBadRequest, "country: must be")
	c.do("GET /lookup/phone/+447400123456", "", "carrier.name=Three", "carrier.type=mobile", "countryCode=GB")
	c.do("GET /lookup/phone/+442079460958", "", "carrier.name=<nil>", "carrier.type=landline", "region=London", "timeZones=[Europe/London]")
	c.do("GET /lookup/phone/+80012345678", "", "carrier.type=toll_free", "countryCode=<nil>", "region=<nil>", "timeZones=[]")
	c.refused("GET /lookup/phone/+1415555", "", http.StatusBadRequest, "number: is too short")

	c.do("GET /validate/email/info+eu%40b%C3%BCcher.de", "", "status=VALID", "result.role=true", "result.domain=xn--bcher-kva.de", "result.mx=not_checked")
	c.do("GET /validate/email/a%2Fb@x.TempMail.org", "", "status=RISKY", "result.disposable=true")
	c.do("GET /validate/email/ada@gmial.com", "", "status=RISKY", "result.suggestion=ada@gmail.com")
	c.do("GET /validate/email/ada@gmail.con", "", "status=INVALID", "result.suggestion=ada@gmail.com", "result.wellFormed=false")

	c.refused("GET /lookup/ip/81.2.69.142", "", http.StatusNotImplemented, "lists.ip_databases")
	c.refused("GET /lookup/ip/81.2.69.142/threats", "", http.StatusNotImplemented, "lists.ip_threats")
	c.refused("GET /lookup/ip/81.2.69/threats", "", http.StatusBadRequest, "ip: must be")

	r := c.analyze(`{"email": "ada@gmx.de", "ipAddress": "81.2.69.142", "billingZip": "94043", "sessionToken": "x"}`, 0, "pass", "")
	if got := r.column("unchecked", "check"); got != "email_mx phone ip_threat ip_tor ip_anonymous ip_hosting ip_country billing_country billing_zip session" {
		t.Errorf("unchecked: %s", got)
	}
	c.analyze(`{"email": "nobody", "phoneNumber": "n/a"}`, 51, "review", "email_invalid phone_invalid")
	c.analyze(`{"phoneNumber": "056 1234 5678", "phoneCountry": "+44", "billingCountry": "usa"}`, 24, "pass", "phone_voip phone_country_mismatch")
	r = c.analyze(`{"email": "user@example.com", "phoneNumber": "string", "phoneCountry": "string", "ipAddress": "string", "billingCountry": "string"}`,
		25, "pass", "phone_invalid")
	for _, field := range []string{"phoneCountry", "ipAddress", "billingCountry"} {
		if got := r.column("unchecked", "reason"); !strings.Contains(got, field+" must be") {
			t.Errorf("%s was passed over without a word: %s", field, got)
		}
	}
	for body, text := range map[string]string{
		`{"billingCountry": "US"}`: "at least one", `{"ipAddress": "x"}`: "ipAddress: must be", `{"email": 1}`: "email",
		`{"email": "` + strings.Repeat("a", 513) + `"}`: "at most 512",
	} {
		c.refused("POST /fraud/analyze", body, http.StatusBadRequest, text)
	}
	analysisFollowsTheAccountsHistory(c)
}

func analysisFollowsTheAccountsHistory(c *client) {
	const ada = `{"email": "A.da+1@gmail.com"}`
	other, key := c.open(`{}`), c.analyze(ada, 0, "pass", "").at("cacheKey")
	for i := range 3 {
		c.analyze(ada, 0, "pass", "") // It counts neither itself nor two bookings.
		c.book(fmt.Sprint("R", i), "ada@gmail.com")
	}
	c.analyze(ada, 35, "review", "prior_res_same_email_30d")
	c.do("POST /reservations/R0/payment-event", `{"event_source": "stripe", "event_id": "e", "event_type": "chargeback", "event_status": "success", "card_fingerprint": "fp"}`)
	c.eventually("/velocity?card=fp", "counters.linked_chargebacks=1")
	c.analyze(`{"cardFingerprint": "fp"}`, 55, "review", "linked_chargebacks")
	if again := c.analyze(ada, 71, "decline", "linked_chargebacks prior_res_same_email_30d").at("cacheKey"); again != key || other.analyze(ada, 0, "pass", "").at("cacheKey") == key {
		c.t.Error("the cacheKey must be the same for the same details, in one account only")
	}
	c.do("POST /lists/allow", `{"kind": "email", "value": "ada@gmail.com"}`)
	c.analyze(ada, 0, "pass", "allow_list linked_chargebacks prior_res_same_email_30d")
	c.do("POST /lists/block", `{"kind": "ip", "value": "10.1.0.0/16"}`)
	c.analyze(`{"email": "ada@gmail.com", "ipAddress": "10.1.2.3"}`, 97, "decline", "block_list linked_chargebacks prior_res_same_email_30d")
	other.analyze(`{"ipAddress": "10.1.2.3"}`, 0, "pass", "")
}

func TestRoutesAndStreamAgreeOnAnIPAddress(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	config := s.contactConfig(everySource)
	c := s.serve("--config", config).operator()
	c.do("GET /lookup/ip/216.160.83.56", "", "country_code=US", "country_name=United States", "region=Washington", "city=Milton",
		"postal_code=98354", "time_zone_name=America/Los_Angeles", "latitude=47.2513", "longitude=-122.3149")
	c.do("GET /lookup/ip/2001:218::1", "", "country_code=JP", "city=<nil>")
	c.do("GET /lookup/ip/::ffff:1.128.0.1", "", "asn=1221", "country_code=<nil>", "latitude=<nil>")
	c.refused("GET /lookup/ip/8.8.8.8", "", http.StatusNotFound, "no database knows")
	c.refused("GET /lookup/ip/10.0.0.1", "", http.StatusNotFound, "private")

	exits, err := os.ReadFile(filepath.Join(filepath.Dir(config), "tor.txt"))
	s.must(err)
	for i, tc := range []struct{ ip, report, features, reason string }{
		{"1.10.16.1", "listed firehol.netset", "ip_threat", "ip_threat"},
		{strings.Fields(string(exits))[0], "tor tor.txt", "ip_threat ip_anonymous ip_tor", "ip_tor"},
		{"::ffff:65.0.0.1", "tor GeoIP2-Anonymous-IP", "ip_threat ip_anonymous ip_tor", "ip_tor"},
		{"1.2.0.1", "vpn GeoIP2-Anonymous-IP", "ip_anonymous", "ip_anonymous"},
		{"71.160.223.1", "hosting GeoIP2-Anonymous-IP", "ip_hosting", "ip_hosting"},
		{"175.16.199.1", " ", "", "risky_country"},
		{"10.0.0.1", " ", "", ""}, // FireHOL lists this one and the next.
		{"203.0.113.1", " ", "", ""},
	} {
		threats := reply{map[string]any{"all": c.do("GET /lookup/ip/"+tc.ip+"/threats", "").value}}
		id := fmt.Sprint("R", i)
		c.do("POST /reservations?sync=1", stay(id, id+"@example.com", `, "device": {"ip_address": "`+tc.ip+`"}`))
		decision := c.do("GET /reservations/"+id+"/decisions", "")
		var features []string
		for _, name := range []string{"ip_threat", "ip_anonymous", "ip_tor", "ip_hosting"} {
			if decision.at("0.features."+name) == "1" {
				features = append(features, name)
			}
		}
		report, reason := threats.column("all", "type")+" "+threats.column("all", "source"), c.do("POST /fraud/analyze", `{"ipAddress": "`+tc.ip+`"}`).column("reasons", "code")
		flagged := strings.Contains(decision.at("0.models.booking.flags"), "high_risk_ip")
		if report != tc.report || strings.Join(features, " ") != tc.features || reason != tc.reason || flagged != strings.Contains(tc.features, "ip_threat") {
			t.Errorf("%s: report %q, features %v, reason %q, high_risk_ip %v", tc.ip, report, features, reason, flagged)
		}
	}
	c.analyze(`{"ipAddress": "89.160.20.112", "billingCountry": "NO"}`, 15, "pass", "ip_country_mismatch")

	// A database that is cut off as it is overwritten leaves the one in use, until a whole one, over a list's limit, is there.
	path := filepath.Join(filepath.Dir(config), "city.mmdb")
	s.must(os.Truncate(path, 100))
	s.await(func() error {
		if !strings.Contains(c.log(), "city.mmdb: is no MaxMind database") {
			return fmt.Errorf("the log says %s", c.log())
		}
		return nil
	})
	c.do("GET /lookup/ip/81.2.69.142", "", "city=London", "source=GeoIP2-City")
	next, err := os.ReadFile(testenv.Data(t, "reference/GeoLite2-City-Test.mmdb"))
	s.must(err)
	metadata := bytes.LastIndex(next, []byte("\xab\xcd\xefMaxMind.com"))
	file, err := os.Create(path)
	s.must(err)
	_, err = file.Write(next[:metadata])
	s.must(err)
	_, err = file.WriteAt(next[metadata:], 65<<20)
	s.must(err)
	s.must(file.Close())
	c.eventually("/lookup/ip/81.2.69.142", "city=London", "source=GeoLite2-City")
}

// serveDNS answers for a few domains on a loopback port, and counts the questions.
func serveDNS(t *testing.T) (address string, asked *atomic.Int64) {
	conn, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	records := map[string]dnsmessage.ResourceBody{
		"xn--bcher-kva.test. TypeMX": &dnsmessage.MXResource{Pref: 10, MX: dnsmessage.MustNewName("mx.example.")},
		"null.test. TypeMX":          &dnsmessage.MXResource{MX: dnsmessage.MustNewName(".")},
		"null.test. TypeA":           &dnsmessage.AResource{A: [4]byte{192, 0, 2, 1}},
		"four.test. TypeA":           &dnsmessage.AResource{A: [4]byte{192, 0, 2, 1}},
		"six.test. TypeAAAA":         &dnsmessage.AAAAResource{AAAA: [16]byte{0x20, 0x01, 0x0d, 0xb8}},
	}
	asked = new(atomic.Int64)
	go func() {
		for packet := make([]byte, 1500); ; {
			n, from, err := conn.ReadFrom(packet)
			var m dnsmessage.Message
			if err != nil || m.Unpack(packet[:n]) != nil {
				return
			}
			asked.Add(1)
			q := m.Questions[0]
			m.Response, m.RecursionAvailable, m.Additionals = true, true, nil
			switch question := fmt.Sprint(q.Name, " ", q.Type); {
			case records[question] != nil:
				m.Answers = []dnsmessage.Resource{{Header: dnsmessage.ResourceHeader{Name: q.Name, Class: q.Class}, Body: records[question]}}
			case question == "broken.test. TypeMX" || question == "half.test. TypeA":
				m.RCode = dnsmessage.RCodeServerFailure
			case q.Name.String() == "gone.test.":
				m.RCode = dnsmessage.RCodeNameError
			}
			answer, _ := m.Pack()
			_, _ = conn.WriteTo(answer, from)
		}
	}()
	return conn.LocalAddr().String(), asked
}

func TestDNSIsAskedByTheRoutesAndNeverByTheStream(t *testing.T) {
	t.Parallel()
	address, asked := serveDNS(t)
	c := embeddedStack(t).serve("--check-mx", "--dns-server", address).operator()
	c.book("R", "ada@four.test")
	c.do("GET /validate/email/a..b@four.test", "", "status=INVALID", "result.mx=not_checked")
	if n := asked.Load(); n != 0 {
		t.Errorf("DNS was asked %d times", n)
	}
	for domain, want := range map[string][2]string{
		"b%C3%BCcher": {"VALID", "found"}, "four": {"VALID", "implicit"}, "six": {"VALID", "implicit"}, "null": {"INVALID", "null_mx"},
		"gone": {"INVALID", "none"}, "bare": {"INVALID", "none"}, "broken": {"UNKNOWN", "failed"}, "half": {"UNKNOWN", "failed"},
	} {
		c.do("GET /validate/email/ada@"+domain+".test", "", "status="+want[0], "result.mx="+want[1])
	}
	c.analyze(`{"email": "ada@null.test"}`, 35, "review", "email_no_mx")
	if err := c.analyze(`{"email": "ada@broken.test"}`, 0, "pass", "").differs("unchecked.0.check=email_mx", "unchecked.0.reason=DNS did not answer"); err != nil {
		t.Error(err)
	}
}
