package deploy

import (
	"path"
	"strings"
	"testing"
)

func unit(t *testing.T, lines string) launch {
	text := read(t, "systemd/latchkey.service")
	return launch{
		args:  strings.Fields(one(t, `^ExecStart=/usr/local/bin/latchkey (.*)`, text)),
		env:   assignments(nil, append(all(`^Environment=(.*)`, text), all(lines, read(t, "systemd/latchkey.env.example"))...)...),
		files: map[string]string{"/etc/latchkey/config.yaml": "kubernetes/config.yaml"},
	}
}

func TestUnitServesWithTheExampleAsItIs(t *testing.T) {
	t.Parallel()
	newSite(t).start(unit(t, inForce)).awaitOK("/ready")
}

func TestUnitStartsWithEveryLineOfTheExampleInForce(t *testing.T) {
	t.Parallel()
	newSite(t).start(unit(t, withExamples)).awaitOK("/health")
}

func TestUnitKeepsItsDataWhereItMayWrite(t *testing.T) {
	state := path.Join("/var/lib", one(t, `^StateDirectory=(.*)`, read(t, "systemd/latchkey.service")))
	if data := unit(t, withExamples).env["LATCHKEY_DATA"]; data != state {
		t.Errorf("--data is %q, and only %s is writable", data, state)
	}
}
