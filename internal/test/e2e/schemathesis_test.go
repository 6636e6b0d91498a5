package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/test/specimen"
	"latchkey/internal/test/testenv"
)

// For a deeper run, put more arguments in TEST_SCHEMATHESIS, such as
// "--phases examples,coverage,fuzzing,stateful --max-examples 100 --seed 2".
func TestSchemathesisFindsNoFault(t *testing.T) {
	python := testenv.Python(t)
	t.Parallel()
	s := embeddedStack(t)
	s.newProviders()
	sources := fmt.Sprintf("lists: {ip_databases: [%q], tor_exits: [%q]}", testenv.Data(t, "reference/GeoIP2-City-Test.mmdb"), testenv.Data(t, "reference/tor_exits.txt"))
	in := s.serve("--rate-limit", "0", "--allow-private-webhooks", "--config", s.madeUpLists(everyWatchlist+sources), allProviders,
		"--provider-limits=rdap=999/1s,hibp=999/1s,nominatim=999/1s,gravatar=999/1s,gdelt=999/1s")
	g := in.newGate()
	standIns, err := json.Marshal(g.storeExamples())
	in.must(err)
	hooks, err := filepath.Abs("testdata/schemathesis_hooks.py")
	in.must(err)

	cmd := exec.CommandContext(t.Context(), python, append([]string{
		"-B", "-m", "schemathesis.cli", "run", g.url + "/openapi.json", "--url", g.url, "--header", "x-api-key: " + in.key(),
		"--checks", "status_code_conformance,content_type_conformance," +
			"response_headers_conformance,response_schema_conformance,ignored_auth",
		"--exclude-operation-id", "monitorDecisions", "--seed", "1", "--max-examples", "20", "--max-redirects", "0",
		"--phases", "examples,fuzzing,stateful", // The coverage phase alone takes over a minute.
		"--generation-database", "none", "--suppress-health-check", "all", "--request-timeout", "60", "--no-color",
	}, strings.Fields(os.Getenv("TEST_SCHEMATHESIS"))...)...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "SCHEMATHESIS_HOOKS="+hooks, "SINK_URL="+g.sink, "STAND_INS="+string(standIns), "NO_PROXY=*")
	out, err := cmd.CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Fatal("schemathesis: ", err)
	}

	// A run that met only refusals would prove little. These need a signature, 40 bookings, a stream's reader, or a protocol.
	beyondIt := []string{"receiveStripe", "receiveAdyen", "receiveFromSource", "trainWeights", "monitorDecisions", "connectSuperHog"}
	g.mu.Lock()
	defer g.mu.Unlock()
	t.Logf("%d requests, and %d operations that succeeded", g.requests, len(g.succeeded))
	for _, item := range g.doc.Paths.Map() {
		for _, op := range item.Operations() {
			if !g.succeeded[op.OperationID] && !slices.Contains(beyondIt, op.OperationID) {
				t.Errorf("no request to %s succeeded", op.OperationID)
			}
		}
	}
}

// storeExamples sends the document's own examples, so that the ids in its paths
// name something, and waits for a webhook of each type. It returns the values
// that take the place of the examples that cannot be chosen.
func (g *gate) storeExamples() (standIns map[string]string) {
	in := g.in
	send := func(method, path, body string) (made struct{ ID, URL string }) {
		status, text := in.call(method, path, in.key(), body)
		if status != http.StatusOK {
			in.t.Fatalf("%s %s: %d %s", method, path, status, text)
		}
		in.must(json.Unmarshal([]byte(text), &made))
		return made
	}
	hooks := g.doc.Paths.Value("/accounts/webhooks").Post.Callbacks
	for key := range hooks {
		send(http.MethodPost, "/accounts/webhooks", fmt.Sprintf(`{"webhook_key": %q, "webhook_url": %q}`, key, g.sink))
	}
	for _, route := range [][2]string{
		{"/accounts", "NewAccountInput"},
		{"/listings", "ListingInput"},
		{"/lists/block", "EntryInput"},
		{"/reservations?sync=1", "ReservationInput"},
		{"/reservations/R-1001/payment-event?sync=1", "PaymentInput"},
	} {
		example, err := json.Marshal(g.doc.Components.Schemas[route[1]].Value.Example)
		in.must(err)
		send(http.MethodPost, route[0], string(example))
	}
	c := in.operator()
	c.enable("AboutYou")
	c.book("invited", "bo@example.com")
	c.eventually("/reservations/invited/messages", "0.status=sent")
	c.guest("invited").answer("about", aboutAda, http.StatusOK)
	c.book("waiting", "cy@example.com")
	in.await(func() error {
		g.mu.Lock()
		defer g.mu.Unlock()
		if len(g.notified) < len(hooks) {
			return fmt.Errorf("the only webhooks so far are %v", g.notified)
		}
		return nil
	})
	// Each method has its own, as one of them uses it up.
	key := func() string { return send(http.MethodPost, "/accounts/keys", "{}").ID }
	token := func() string { return path.Base(send(http.MethodGet, "/accounts/signup-link?pms=api", "").URL) }
	entry := func(device string) string {
		return send(http.MethodPost, "/lists/block", fmt.Sprintf(`{"kind": "device", "value": %q}`, device)).ID
	}
	send(http.MethodPost, "/idcheck/upload/R-1001/front/passport", imageBody(specimen.Bomb(8, 8)))
	return map[string]string{
		"GET CHECK_ID":  send(http.MethodPost, "/background-check/submit?type=globalcheck", `{"first_name": "Quentin", "last_name": "Zabrowski"}`).ID,
		"GET REPORT_ID": send(http.MethodPost, "/adverse-media", `{"name": "Quentin Zabrowski"}`).ID,
		"PUT KEY_ID":    key(), "DELETE KEY_ID": key(), "GET TOKEN": token(), "POST TOKEN": token(),
		"GET ENTRY_ID": entry("to read"), "DELETE ENTRY_ID": entry("to delete"),
	}
}
