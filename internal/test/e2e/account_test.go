package e2e

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"golang.org/x/crypto/bcrypt"

	"latchkey/internal/test/testenv"
)

func TestResellerManagesItsOwnAccountsOnly(t *testing.T) {
	t.Parallel()
	operator := embeddedStack(t).serve().operator()
	reseller := operator.open(`{"id": "channel", "name": "Channel", "is_reseller": true}`)
	var children []*client
	for i := range 3 {
		children = append(children, reseller.open(fmt.Sprintf(`{"name": "Host %d", "email": "host@example.com", "company": {"name": "Co"}}`, i)))
	}
	child, path := children[1], "/accounts/"+children[1].account
	child.do("GET /accounts/me", "", "id="+child.account, "billing.parent_account=channel", "is_active=true", "company.name=Co")
	reseller.do("GET /accounts/children?from=1&size=1", "", "total=3", "from=1", "size=1", "items.#=1", "items.0.name=Host 1")
	reseller.do("GET /accounts/children/keys", "", "#=3", "1.account_id="+child.account)
	operator.do("GET /accounts/children", "", "total=1")

	reseller.do("PUT "+path+"?suspended=true", `{"phone": "+14155550123"}`, "is_suspended=true", "name=Host 1", "phone=+14155550123")
	child.refused("GET /accounts/me", "", http.StatusForbidden, "suspended")
	reseller.do("PUT "+path+"?suspended=false&status=disabled", "", "is_suspended=false", "is_active=false")
	child.refused("GET /accounts/me", "", http.StatusForbidden, "disabled")
	reseller.do("PUT "+path+"?status=active", "")
	child.do("PUT /accounts/me", `{"name": "Mine", "is_suspended": false, "billing": {"parent_account": "x"}}`,
		"name=Mine", "is_suspended=false", "billing.parent_account=channel")

	child.refused("POST /accounts", `{}`, http.StatusForbidden, "only a reseller")
	child.refused("GET /accounts/children", "", http.StatusForbidden, "only a reseller")
	child.refused("GET /accounts/signup-link?pms=api", "", http.StatusForbidden, "only a reseller")
	child.refused("PUT /accounts/me", `{"is_reseller": true}`, http.StatusForbidden, "only the operator")
	child.refused("PUT "+path+"?suspended=true", "", http.StatusForbidden, "only its reseller")
	operator.do("PUT /accounts/"+children[0].account, `{"is_suspended": true}`, "is_suspended=true")
	children[0].refused("GET /accounts/me", "", http.StatusForbidden, "suspended")
	child.refused("PUT /accounts/channel?suspended=true", "", http.StatusNotFound, "no such account")
	// Events on Kafka may name an account that nobody has opened yet.
	reseller.refused("POST /accounts", `{"id": "unclaimed"}`, http.StatusForbidden, "only the operator")
	operator.refused("POST /accounts", `{"id": "channel"}`, http.StatusConflict, "already")
	operator.refused("POST /accounts", `{"id": "me"}`, http.StatusBadRequest, "id: must be")
	operator.refused("POST /accounts", `{"email": "nobody"}`, http.StatusBadRequest, "email: must be an e-mail address")
	operator.refused("POST /accounts", `{"password": "`+strings.Repeat("x", 73)+`"}`, http.StatusBadRequest, "password: must be at most 72")
}

func TestKeysAndPasswordsAreStoredHashedAndShownOnce(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	in := s.serve()
	c := in.operator().open(`{"password": "correct horse"}`)
	made := c.do("POST /accounts/keys", `{"description": "PMS"}`, "description=PMS", "enabled=true", "sdk=false")
	second, path := &client{in, c.account, made.at("value")}, "/accounts/keys/"+made.at("id")
	second.do("GET /accounts/me", "", "id="+c.account)
	shown := fmt.Sprint(c.do("PUT "+path, `{"description": "Old PMS"}`, "description=Old PMS"), c.do("GET /accounts/keys", "", "#=2"),
		in.operator().do("GET /accounts/children/keys", "", "#=2"), c.do("GET /accounts/me", ""))
	c.do("PUT "+path, `{"enabled": false}`, "enabled=false", "description=Old PMS")
	second.refused("GET /accounts/me", "", http.StatusForbidden, "disabled")
	c.do("DELETE "+path, "", "message=Key removed")
	second.refused("GET /accounts/me", "", http.StatusUnauthorized, "wrong")
	c.refused("DELETE "+path, "", http.StatusNotFound, "no such key")

	stored := bytes.Join(s.committed(s.topics.Settings), nil)
	for _, secret := range []string{c.key, second.key, in.key(), "correct horse"} {
		if strings.Contains(string(stored)+shown+in.log(), secret) {
			t.Errorf("%q is stored, shown again or logged", secret)
		}
	}
	hash := regexp.MustCompile(`\$2a\$[^"]+`).Find(stored)
	if err := bcrypt.CompareHashAndPassword(hash, []byte("correct horse")); err != nil || strings.Contains(shown, string(hash)) {
		t.Errorf("the password's hash is wrong or shown: %v", err)
	}
}

func TestSignUpLinkOpensOneAccount(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve("--require-key")
	c, visitor := in.operator(), &client{instance: in}
	link := c.do("GET /accounts/signup-link?pms=guesty&redirect=https://pms.example/done", "").at("url")
	path := strings.TrimPrefix(link, in.url)
	if form := visitor.do("GET "+path, "").at(""); !strings.Contains(form, `name="password"`) {
		t.Errorf("the form is %s", form)
	}
	submit := func(form url.Values) (int, string) {
		resp, err := http.PostForm(link, form)
		in.must(err)
		defer resp.Body.Close()
		page, _ := io.ReadAll(resp.Body)
		return resp.StatusCode, string(page)
	}
	form := url.Values{"name": {`"><script>`}, "email": {"host@example.com"}}
	if status, page := submit(form); status != http.StatusBadRequest || !strings.Contains(page, "password: is required") || strings.Contains(page, "<script>") {
		t.Errorf("without a password: %d %s", status, page)
	}
	form.Set("password", "correct horse")
	_, page := submit(form)
	host := &client{instance: in, key: regexp.MustCompile(`lk_\w+`).FindString(page)}
	host.do("GET /accounts/me", "", `name="><script>`, "pms=guesty", "billing.parent_account=default")
	if status, _ := submit(form); status != http.StatusConflict || !strings.Contains(page, `href="https://pms.example/done"`) {
		t.Errorf("a second use gives %d, after the page %s", status, page)
	}

	path = strings.TrimPrefix(c.do("GET /accounts/signup-link?pms=api&hidepw=1", "").at("url"), in.url)
	const details = `{"name": "Host", "email": "host@example.com", "id": "mine", "is_reseller": true}`
	visitor.refused("POST "+strings.Replace(path, ".eyJ", ".eyK", 1), details, http.StatusForbidden, "is not valid")
	if opened := visitor.do("POST "+path, details, "is_reseller=false"); opened.at("id") == "mine" {
		t.Error("a visitor chose an id")
	}
	c.refused("GET /accounts/signup-link?pms=api&redirect=javascript:alert(1)", "", http.StatusBadRequest, "redirect: ")
}

func TestEverythingComesBackAfterRedisIsEmptiedOrTheServerIsKilled(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		in := s.serve()
		operator := in.operator()
		c, suspended := operator.open(`{"name": "Host"}`), operator.open(`{}`)
		operator.do("PUT /accounts/"+suspended.account+"?suspended=true", "")
		revoked := c.do("POST /accounts/keys", `{}`)
		c.do("DELETE /accounts/keys/"+revoked.at("id"), "")
		c.do("POST /listings", loft)
		c.do("POST /accounts/webhooks", `{"webhook_key": "stargate_webhook_url", "webhook_url": "http://127.0.0.1:1/"}`)
		c.do("POST /reservations?sync=1", stay("CODE", "ada@example.com", `, "id": "A"`))
		c.book("B", "ada@example.com")
		c.decline("A", 1, 2, 3)
		c.do("POST /reservations/A/status", `{"supervised": "approve", "notes": "Known guest."}`)
		c.do("POST /reservations/B/status", `{"supervised": "decline"}`)
		c.do("PUT /reservations/B?sync=1", `{"guest": {"phone": "+14155550123"}}`)
		s.awaitLag(0)
		paths := []string{
			"/accounts/me", "/accounts/keys", "/accounts/webhooks", "/listings", "/reservations", "/reservations?screening=review",
			"/reservations/CODE?pms=api", "/reservations/A/notes", "/reservations/A/payments", "/reservations/A/summary", "/reservations/B/decisions",
		}
		before := map[string]string{}
		for _, path := range paths {
			before[path] = fmt.Sprint(c.do("GET "+path, "").value)
		}

		// This one is acknowledged, and may not have been decided.
		operator.do("POST /reservations", stay("last", "eve@example.com", ""))
		if s.embedded {
			in.kill()
			in = s.serve()
		} else {
			s.emptyRedis()
		}
		c = c.on(in)
		operator.on(in).eventually("/reservations/last", "screening.revision=1")
		for _, path := range paths {
			if after := fmt.Sprint(c.eventually(path).value); after != before[path] {
				t.Errorf("%s was\n%s\nand is\n%s", path, before[path], after)
			}
		}
		suspended.on(in).refused("GET /accounts/me", "", http.StatusForbidden, "suspended")
		(&client{in, c.account, revoked.at("value")}).refused("GET /accounts/me", "", http.StatusUnauthorized, "wrong")
		c.do("PUT /reservations/A?sync=1", `{"source": "phone"}`, "screening.supervised=approve", "screening.reopened=false", "screening.revision=6")
	})
}

// emptyRedis does as FLUSHALL would, but to this stack's keys alone.
func (s *stack) emptyRedis() {
	opts, err := redis.ParseURL(testenv.Redis(s.t))
	s.must(err)
	client := redis.NewClient(opts)
	defer client.Close()
	const flush = `for _, key in ipairs(redis.call('KEYS', ARGV[1])) do redis.call('DEL', key) end return 1`
	s.must(client.Eval(s.t.Context(), flush, nil, s.name+":*").Err())
}
