// Package gdelt searches the world's recent online news. The protocol is at
// https://blog.gdeltproject.org/gdelt-doc-2-0-api-debuts/.
package gdelt

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/lookup/provider"
)

const (
	// ID is the provider's name in flags.
	ID = "gdelt"
	// Days is how far back a search goes, which is as far as the documentation promises.
	Days = 90
	// MaxArticles is the most that one search returns.
	MaxArticles = 10

	publicURL = "https://api.gdeltproject.org/api/v2/doc/doc"
	interval  = 5 * time.Second
)

// Source is the citation that GDELT's terms ask for.
func Source() provider.Source {
	return provider.Source{Name: "The GDELT Project", URL: "https://www.gdeltproject.org/"}
}

// Article is a page whose text has the words that were asked for.
type Article struct {
	URL, Title, Domain, Language, SourceCountry string
	// Seen is when GDELT came upon it, or zero.
	Seen time.Time `json:"-"`
}

// Client is safe for concurrent use.
type Client struct {
	setting provider.Setting
	client  *provider.Client
}

// New allows a search three times the usual time-out, as it is slow and no request waits for it.
func New(shared provider.Shared, setting provider.Setting) *Client {
	shared.Timeout *= 3
	return &Client{setting, provider.NewClient(shared, provider.Terms{
		ID: ID, Title: "GDELT", Limit: cmp.Or(setting.Limit, provider.Limit{Calls: 1, Period: interval}), Lifetime: time.Hour, Pause: throttled,
	})}
}

// throttled knows the notice by its words, because it may come with the status 200.
func throttled(reply provider.Reply, _ time.Time) time.Duration {
	if bytes.HasPrefix(bytes.TrimSpace(reply.Body), []byte("Please limit requests")) {
		return interval
	}
	return 0
}

// Search returns the most relevant articles that have the name and any of two
// or more keywords, which must be plain words.
func (c *Client) Search(ctx context.Context, name Name, keywords []string) ([]Article, error) {
	return provider.Ask(ctx, c.client, provider.Request{Accept: "application/json", Trusted: true, URL: c.setting.Under(publicURL, "", url.Values{
		"query": {query(name, keywords)}, "mode": {"artlist"}, "format": {"json"}, "sort": {"hybridrel"},
		"timespan": {strconv.Itoa(Days) + "d"}, "maxrecords": {strconv.Itoa(MaxArticles)},
	})}, read)
}

func read(reply provider.Reply) ([]Article, error) {
	text := bytes.TrimSpace(reply.Body)
	if reply.Status == http.StatusOK && !bytes.HasPrefix(text, []byte("{")) {
		if len(text) == 0 || text[0] == '<' {
			return nil, provider.ErrUndocumented
		}
		return nil, fmt.Errorf("it answered %.160q", text)
	}
	type listed struct {
		Article
		SeenDate string
	}
	// Only an object with no members at all means that nothing was found.
	var body map[string]json.RawMessage
	var list []listed
	reply.Body = mend(text)
	if err := reply.Decode(&body); err != nil {
		return nil, err
	} else if len(body) > 0 && json.Unmarshal(body["articles"], &list) != nil {
		return nil, provider.ErrUndocumented
	}
	var articles []Article
	for _, a := range list[:min(len(list), MaxArticles)] {
		a.Seen, _ = time.Parse("20060102T150405Z", a.SeenDate)
		a.URL, a.Title = provider.WebLink(a.URL), strings.Join(strings.Fields(a.Title), " ")
		articles = append(articles, a.Article)
	}
	return articles, nil
}

// mend makes JSON of what the server writes when a headline has a control
// character or a stray backslash. It changes the meaning of no valid JSON.
func mend(text []byte) []byte {
	mended := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch rest := text[i+1:]; {
		case text[i] < ' ':
			mended = append(mended, ' ')
		case text[i] != '\\':
			mended = append(mended, text[i])
		case startsEscape(rest):
			mended = append(mended, '\\', rest[0])
			i++
		}
	}
	return mended
}

func startsEscape(text []byte) bool {
	if len(text) > 4 && text[0] == 'u' {
		_, err := strconv.ParseUint(string(text[1:5]), 16, 16)
		return err == nil
	}
	return len(text) > 0 && strings.IndexByte(`"\/bfnrt`, text[0]) >= 0
}
