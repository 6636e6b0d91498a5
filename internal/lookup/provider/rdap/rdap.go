// Package rdap reads a domain's registration, as whois once did. IANA's
// bootstrap file names the registry's server (RFC 9224), whose record (RFC 9083)
// may link to the registrar's, which then holds the contacts.
package rdap

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/provider"
)

// ID is the provider's name in flags.
const ID = "rdap"

const (
	bootstrapURL = "https://data.iana.org/rdap/dns.json"
	mediaType    = "application/rdap+json"
)

// Client is safe for concurrent use.
type Client struct {
	setting            provider.Setting
	bootstrap, servers *provider.Client
}

// New takes the setting's URL for the bootstrap file's. The protocol leaves the
// rate limit to each server, so the usual one is only a modest guess.
func New(shared provider.Shared, setting provider.Setting) *Client {
	limit := cmp.Or(setting.Limit, provider.Limit{Calls: 30, Period: time.Minute})
	return &Client{
		setting:   setting,
		bootstrap: provider.NewClient(shared, provider.Terms{ID: ID, Title: "RDAP's bootstrap file", Limit: limit, Lifetime: 24 * time.Hour}),
		servers:   provider.NewClient(shared, provider.Terms{ID: ID, Title: "RDAP", Limit: limit, Lifetime: time.Hour}),
	}
}

// Whois returns a domain's record, or none if the registry has none. If only
// the registrar fails, the record is the registry's part, and says so.
func (c *Client) Whois(ctx context.Context, name Name) ([]Record, error) {
	record, err := c.lookUp(ctx, name)
	if record == nil {
		return []Record{}, err
	} else if err != nil {
		record.Incomplete = "the registrar's record could not be read: " + err.Error()
	}
	return []Record{*record}, nil
}

// Company is an organisation that holds a domain, in its own unchecked words.
type Company struct {
	Name    string            `json:"name"`
	Domain  Name              `json:"domain"`
	Email   string            `json:"email,omitempty"`
	Phone   string            `json:"phone,omitempty"`
	Address *Address          `json:"address,omitempty"`
	Since   *time.Time        `json:"domain_created_at"`
	Sources []provider.Source `json:"sources"`
}

// Companies returns the registrant, if the record shows an organisation.
func (c *Client) Companies(ctx context.Context, name Name) ([]Company, error) {
	record, err := c.lookUp(ctx, name)
	if record == nil || record.Registrant == nil || record.Registrant.Organization == "" {
		return []Company{}, err
	}
	holder := record.Registrant
	return []Company{{holder.Organization, name, holder.Email, holder.Phone, holder.Address, record.CreatedAt, record.Sources}}, nil
}

// lookUp returns both a record and an error if only the registrar has failed.
func (c *Client) lookUp(ctx context.Context, name Name) (*Record, error) {
	req, err := c.registryOf(ctx, name)
	if err != nil {
		return nil, err
	}
	read := func(reply provider.Reply) (*domain, error) { return readDomain(reply, name) }
	registry, err := provider.Ask(ctx, c.servers, req, read)
	if registry == nil {
		return nil, err
	}
	record := newRecord(name)
	record.add(registry, req.URL)

	link := registry.related()
	if link == "" || strings.EqualFold(link, req.URL.String()) {
		return record, nil
	}
	if req, err = req.Follow(link); err != nil {
		return record, inputerror.Upstream.New("RDAP: %v", err)
	}
	registrar, err := provider.Ask(ctx, c.servers, req, read)
	if registrar == nil {
		return record, cmp.Or(err, inputerror.Upstream.New("RDAP: the registrar does not know the domain"))
	}
	record.add(registrar, req.URL)
	return record, nil
}

// service is an entry of the bootstrap file: some suffixes, then their servers.
type service [2][]string

func readBootstrap(reply provider.Reply) ([]service, error) {
	var file struct{ Services []service }
	if err := reply.Decode(&file); err != nil {
		return nil, err
	} else if len(file.Services) == 0 {
		return nil, errors.New("it lists no servers")
	}
	return file.Services, nil
}

// registryOf returns the request to the server of a name's longest listed suffix.
func (c *Client) registryOf(ctx context.Context, name Name) (provider.Request, error) {
	file := provider.Request{URL: c.setting.Under(bootstrapURL, "", nil), Accept: "application/json", Trusted: true}
	services, err := provider.Ask(ctx, c.bootstrap, file, readBootstrap)
	if err != nil {
		return provider.Request{}, err
	}
	labels := strings.Split(string(name), ".")
	for i := range labels {
		isSuffix := func(listed string) bool { return strings.EqualFold(listed, strings.Join(labels[i:], ".")) }
		for _, s := range services {
			if base := preferred(s[1]); base != nil && slices.ContainsFunc(s[0], isSuffix) {
				// The servers in a file of the operator's are the operator's choice.
				return provider.Request{URL: base.JoinPath("domain", string(name)), Accept: mediaType, Trusted: c.setting.URL != nil}, nil
			}
		}
	}
	return provider.Request{}, inputerror.NotSetUp.New(
		"RDAP's bootstrap file lists no server for .%s; --rdap-url can name a file that does", labels[len(labels)-1])
}

// preferred returns the first server with TLS, or else the first, or nil.
func preferred(servers []string) (best *url.URL) {
	for _, server := range servers {
		if u, err := url.Parse(provider.WebLink(server)); err == nil && u.Scheme == "https" {
			return u
		} else if err == nil && u.Host != "" && best == nil {
			best = u
		}
	}
	return best
}
