// Package outside defines an interface for each kind of outside service, and
// picks the providers that the operator has turned on. A service that is off is
// never called: asking for it gives an input error that names it.
package outside

import (
	"context"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/adverse"
	"latchkey/internal/lookup/provider"
	"latchkey/internal/lookup/provider/gdelt"
	"latchkey/internal/lookup/provider/gravatar"
	"latchkey/internal/lookup/provider/hibp"
	"latchkey/internal/lookup/provider/nominatim"
	"latchkey/internal/lookup/provider/rdap"
)

// Registry knows who holds a domain. One that nobody holds has no records.
type Registry interface {
	Whois(context.Context, rdap.Name) ([]rdap.Record, error)
	Companies(context.Context, rdap.Name) ([]rdap.Company, error)
}

// Breaches knows where an e-mail address was exposed.
type Breaches interface {
	Breaches(ctx context.Context, email string) ([]hibp.Breach, error)
}

// Atlas finds a postal address, or returns an [inputerror.NotFound].
type Atlas interface {
	Find(ctx context.Context, address string) (nominatim.Place, error)
}

// Profiles knows an e-mail address's public accounts.
type Profiles interface {
	Presence(ctx context.Context, email string) (gravatar.Presence, error)
}

// Providers has one of each. Only News may be nil, as its reports outlast its being on.
type Providers struct {
	Registry Registry
	Breaches Breaches
	Atlas    Atlas
	Profiles Profiles
	News     adverse.News
}

// IDs returns the names by which providers are turned on.
func IDs() []string { return []string{rdap.ID, hibp.ID, nominatim.ID, gravatar.ID, gdelt.ID} }

// Settings has those that are on, by their ids.
type Settings map[string]provider.Setting

// Open makes no call.
func (all Settings) Open(shared provider.Shared) Providers {
	p := Providers{Registry: off(rdap.ID), Breaches: off(hibp.ID), Atlas: off(nominatim.ID), Profiles: off(gravatar.ID)}
	for id, setting := range all {
		switch id {
		case rdap.ID:
			p.Registry = rdap.New(shared, setting)
		case hibp.ID:
			p.Breaches = hibp.New(shared, setting)
		case nominatim.ID:
			p.Atlas = nominatim.New(shared, setting)
		case gravatar.ID:
			p.Profiles = gravatar.New(shared, setting)
		case gdelt.ID:
			p.News = gdelt.New(shared, setting)
		}
	}
	return p
}

// off stands in for the provider with that id.
type off string

func (id off) refusal() error {
	flags := "--providers " + string(id)
	if id == hibp.ID {
		flags += " and --hibp-key"
	}
	return inputerror.NotSetUp.New("this lookup calls an outside service, which is off; start Latchkey with %s", flags)
}

func (id off) Whois(context.Context, rdap.Name) ([]rdap.Record, error) { return nil, id.refusal() }

func (id off) Companies(context.Context, rdap.Name) ([]rdap.Company, error) { return nil, id.refusal() }

func (id off) Breaches(context.Context, string) ([]hibp.Breach, error) { return nil, id.refusal() }

func (id off) Find(context.Context, string) (nominatim.Place, error) {
	return nominatim.Place{}, id.refusal()
}

func (id off) Presence(context.Context, string) (gravatar.Presence, error) {
	return gravatar.Presence{}, id.refusal()
}
