package deploy

import (
	"slices"
	"strings"
	"testing"
)

// pinned matches an image with a full version, and without a registry's host.
const pinned = `^((?:[a-z-]+/)?[a-z-]+:v?\d+\.\d+\.\d+(?:-[a-z]+)?)$`

// instruction returns the arguments of an instruction of the Dockerfile's last stage.
func instruction(t *testing.T, name string) string {
	t.Helper()
	text := read(t, "Dockerfile")
	return one(t, "^"+name+" (.*)$", text[strings.LastIndex(text, "\nFROM "):])
}

// image is how the image starts when it is told nothing.
func image(t *testing.T) launch {
	return launch{args: decode[[]string](t, instruction(t, "CMD")), env: assignments(nil, strings.Fields(instruction(t, "ENV"))...)}
}

func TestImageServesAndPassesItsHealthCheck(t *testing.T) {
	t.Parallel()
	newSite(t).start(image(t)).checkHealthCommand(decode[[]string](t, one(t, `CMD (.*)`, instruction(t, "HEALTHCHECK"))))
}

func TestImageIsAStaticBinaryWhoseUserOwnsTheData(t *testing.T) {
	text, env := read(t, "Dockerfile"), image(t).env
	builder := one(t, pinned, one(t, `^FROM .*?(\S+) AS build$`, text))
	if want := "golang:" + one(t, `^go (.*)`, read(t, "../go.mod")) + "-"; !strings.HasPrefix(builder, want) {
		t.Errorf("the builder is %s, and go.mod asks for %s", builder, want)
	}
	built := one(t, `^RUN CGO_ENABLED=0 .* go build .*-o (\S+) \./cmd/latchkey$`, text)
	one(t, `^(COPY) --from=build `+built+` `+strings.Split(env["PATH"], ":")[0]+`/$`, text)
	if entry := instruction(t, "ENTRYPOINT"); entry != `["latchkey"]` {
		t.Errorf("the entry point is %s", entry)
	}
	user := one(t, `^([1-9]\d*:[1-9]\d*)$`, instruction(t, "USER"))
	one(t, `^(COPY) --from=build --chown=`+user+` \S+ `+env["LATCHKEY_DATA"]+`$`, text)
	if instruction(t, "VOLUME") != env["LATCHKEY_DATA"] || ":"+instruction(t, "EXPOSE") != env["LATCHKEY_LISTEN"] {
		t.Errorf("VOLUME or EXPOSE disagrees with %v", env)
	}
}

func TestBuildContextHoldsEveryPackageOfTheBinary(t *testing.T) {
	packages := strings.Join(binary.Packages(t), "\n")
	admitted := all(`^!(.*)`, read(t, "../.dockerignore"))
	for _, name := range append(all(`^latchkey/([^/\n]+)`, packages), "go.mod", "go.sum", "LICENSE") {
		if !slices.Contains(admitted, name) {
			t.Errorf(".dockerignore leaves out %s", name)
		}
	}
}
