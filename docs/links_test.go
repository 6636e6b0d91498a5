// Package docs holds the manual, and the tests that keep its links whole.
package docs

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	repository = os.DirFS("..")

	fencedCode  = regexp.MustCompile("(?ms)^```.*?^```$")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// link leads to a file, named from the top of the repository, and perhaps to a heading in it.
type link struct{ file, anchor string }

type page struct {
	anchors []string
	links   []link
}

// readPage finds a page's relative links, and the anchors that GitHub gives its headings.
func readPage(t *testing.T, name string) page {
	source, err := fs.ReadFile(repository, name)
	if err != nil {
		t.Fatal(err)
	}
	text := fencedCode.ReplaceAllString(string(source), "")
	var p page
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		p.anchors = append(p.anchors, strings.ReplaceAll(words, " ", "-"))
	}
	for _, match := range linkTarget.FindAllStringSubmatch(inlineCode.ReplaceAllString(text, ""), -1) {
		file, anchor, _ := strings.Cut(match[1], "#")
		switch {
		case file == "":
			p.links = append(p.links, link{name, anchor})
		case !strings.Contains(file, "://"):
			p.links = append(p.links, link{path.Join(path.Dir(name), file), anchor})
		}
	}
	return p
}

// readManual returns the top README and every page under docs.
func readManual(t *testing.T) map[string]page {
	pages := map[string]page{"README.md": readPage(t, "README.md")}
	err := fs.WalkDir(repository, "docs", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && path.Ext(name) == ".md" {
			pages[name] = readPage(t, name)
		}
		return err
	})
	if err != nil || len(pages["docs/README.md"].links) == 0 {
		t.Fatalf("found no links in docs/README.md: %v", err)
	}
	return pages
}

func TestEveryLinkResolves(t *testing.T) {
	pages := readManual(t)
	for name, p := range pages {
		for _, l := range p.links {
			if _, err := fs.Stat(repository, l.file); err != nil {
				t.Errorf("%s links to %s: %v", name, l.file, err)
			} else if l.anchor != "" && !slices.Contains(pages[l.file].anchors, l.anchor) {
				t.Errorf("%s links to %s#%s, which is no heading there", name, l.file, l.anchor)
			}
		}
	}
}

func TestContentsListEveryPage(t *testing.T) {
	pages := readManual(t)
	for name := range pages {
		listed := slices.ContainsFunc(pages["docs/README.md"].links, func(l link) bool { return l.file == name })
		if !listed && name != "docs/README.md" {
			t.Errorf("docs/README.md does not link to %s", name)
		}
	}
}
