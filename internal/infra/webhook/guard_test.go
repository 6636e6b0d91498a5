package webhook

import (
	"net/http"
	"net/netip"
	"strings"
	"testing"
)

func TestLoopbackIsRefusedByAddressAndByName(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	w.tuning.permits = defaultTuning(Options{}).permits
	w.start()
	w.publish(message("address", to.URL), message("name", strings.Replace(to.URL, "127.0.0.1", "localhost", 1)))
	for _, id := range []string{"address", "name"} {
		if row := w.await(id, Failed); row.Attempts != 1 || !strings.Contains(row.LastError, "--allow-private-webhooks") {
			t.Errorf("the log has %+v", row)
		}
	}
	to.expect()
}

func TestRedirectToARefusedAddressIsRefused(t *testing.T) {
	w, inner := newWorld(t), newEndpoint(t, nil)
	outer := newEndpoint(t, http.RedirectHandler(inner.URL, http.StatusTemporaryRedirect).ServeHTTP)
	guarded := defaultTuning(Options{}).permits
	w.tuning.permits = func(to netip.AddrPort) bool { return to.String() == outer.Listener.Addr().String() || guarded(to) }
	w.start()
	w.publish(message("m1", outer.URL))
	if row := w.await("m1", Failed); !strings.Contains(row.LastError, "--allow-private-webhooks") {
		t.Errorf("the log has %+v", row)
	}
	outer.expect("m1")
	inner.expect()
}

func TestOnlyLocalhostAndPrivateAddressesLookPrivate(t *testing.T) {
	for url, want := range map[string]bool{
		"http://localhost:8080/a": true, "http://LOCALHOST./": true, "http://app.localhost": true,
		"http://localhost.example.test": false, "http://localhost@example.test": false, "%": false,
		"https://10.0.0.1/hook": true, "https://[fe80::1%25eth0]/hook": true, "https://[::ffff:127.0.0.1]/hook": true, "https://11.0.0.1/hook": false,
	} {
		if LooksPrivate(url) != want {
			t.Errorf("%s: want %v", url, want)
		}
	}
}

func TestURLMustBeAbsoluteHTTPAndIsNeverQuoted(t *testing.T) {
	longest := "https://hush.test/" + strings.Repeat("a", 2048-18)
	for _, url := range []string{"http://hush.test", "HTTPS://u:p@[2a00::1]:8443/a?b=c", longest} {
		must(t, CheckURL(url))
	}
	for _, url := range []string{
		"", "/hush", "hush.test/a", "ftp://hush.test", "http:hush", "http:///hush", "http://:80/hush", "http://hush.test:0",
		"http://hush.test:65536", "http://hush.test/%zz", "http://hush.test/\n", "http://hush.test/?a b", longest + "a",
	} {
		if err := CheckURL(url); err == nil || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q: got %v", url, err)
		}
	}
}
