package webhook

import (
	"errors"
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

// The control function only judges text: nothing here opens a socket.
func TestOnlyPublicAddressesPassTheCheckpoint(t *testing.T) {
	refused := []string{
		"127.0.0.1", "127.255.255.254", "0.0.0.0", "0.1.2.3", "10.0.0.1", "172.16.0.1", "172.31.255.255", "192.168.1.1",
		"169.254.0.1", "100.64.0.1", "100.127.255.255", "192.0.0.8", "198.18.0.1", "224.0.0.1", "255.255.255.255",
		"[::]", "[::1]", "[fe80::1]", "[fe80::1%eth0]", "[fc00::1]", "[fd00::1]", "[ff02::1]", "[::127.0.0.1]",
		"[::ffff:127.0.0.1]", "[::ffff:10.0.0.1]", "[64:ff9b::7f00:1]", "[64:ff9b::a00:1]", "[64:ff9b:1::1]", "[2002:7f00:1::]", "[2001::1]",
	}
	public := []string{"11.0.0.1", "172.32.0.1", "100.128.0.1", "[2a00::1]", "[::ffff:11.0.0.1]", "[64:ff9b::b00:1]"}
	for i, host := range append(refused, public...) {
		private := i < len(refused)
		guarded, open := checkpoint{permits: defaultTuning(Options{}).permits}, checkpoint{permits: defaultTuning(Options{AllowPrivate: true}).permits}
		if err := guarded.control("tcp", host+":8443", nil); errors.Is(err, errPrivate) != private {
			t.Errorf("%s: got %v", host, err)
		}
		if err := open.control("tcp", host+":8443", nil); err != nil {
			t.Errorf("%s, with private addresses allowed: got %v", host, err)
		}
		if LooksPrivate("https://"+strings.Replace(host, "%", "%25", 1)+"/hook") != private {
			t.Errorf("LooksPrivate disagrees about %s", host)
		}
	}
}

func TestNameWithAPublicAddressTooIsNotRefusedForGood(t *testing.T) {
	c := checkpoint{permits: defaultTuning(Options{}).permits}
	first := c.control("tcp6", "[fd00::1]:443", nil)
	must(t, c.control("tcp4", "11.0.0.1:443", nil))
	if err := c.explain(first); err == nil || errors.Is(err, errPrivate) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyLocalhostLooksPrivateAmongNames(t *testing.T) {
	for url, want := range map[string]bool{
		"http://localhost:8080/a": true, "http://LOCALHOST./": true, "http://app.localhost": true,
		"http://localhost.example.test": false, "http://localhost@example.test": false, "%": false,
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
