package console

import (
	"strings"
	"testing"
	"time"
)

func TestOverviewShowsTheLagWithoutTheState(t *testing.T) {
	s := &site{Options: Options{Now: time.Now}, assets: loadAssets()}
	s.pages = s.loadPages()
	health := healthPanel{Stopped: true, Operator: true, Lag: 12345, Trouble: "no Redis", LettersTrouble: "no Kafka"}
	html, err := s.execute("overview", frame{Data: &overviewPage{Health: health}})
	for _, want := range []string{"cannot be read just now", "Not ready", "12,345 records", "No Redis.", "no Kafka", "still being read"} {
		if err != nil || !strings.Contains(string(html), want) {
			t.Fatalf("want %q: %v\n%s", want, err, html)
		}
	}
}
