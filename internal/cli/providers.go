package cli

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"
	"unicode"

	"latchkey/internal/lookup/outside"
	"latchkey/internal/lookup/provider"
	"latchkey/internal/lookup/provider/gdelt"
	"latchkey/internal/lookup/provider/gravatar"
	"latchkey/internal/lookup/provider/hibp"
	"latchkey/internal/lookup/provider/nominatim"
	"latchkey/internal/lookup/provider/rdap"
)

type providerFlags struct {
	Providers       []string      `placeholder:"NAME" help:"Outside services that lookups may call: rdap, hibp, nominatim, gravatar and gdelt. Default: none."`
	ProviderLimits  []string      `placeholder:"NAME=CALLS/PERIOD" help:"Rate limits in place of the documented ones, for a paid plan or a server of your own, such as hibp=50/1m."`
	ProviderTimeout time.Duration `default:"5s" help:"How long one call to a provider may take, up to 20s. GDELT gets three times that."`
	ProviderContact string        `placeholder:"TEXT" help:"Your e-mail address or site, for the User-Agent header. Nominatim's public server asks for one."`
	HIBPKey         string        `name:"hibp-key" placeholder:"KEY" help:"API key of Have I Been Pwned."`
	GravatarKey     string        `placeholder:"KEY" help:"API key of Gravatar, which raises its limit."`
	RDAPURL         string        `name:"rdap-url" placeholder:"URL" help:"A bootstrap file in place of IANA's."`
	HIBPURL         string        `name:"hibp-url" placeholder:"URL" help:"In place of https://haveibeenpwned.com/api/v3."`
	NominatimURL    string        `placeholder:"URL" help:"In place of https://nominatim.openstreetmap.org."`
	GravatarURL     string        `placeholder:"URL" help:"In place of https://api.gravatar.com/v3."`
	GDELTURL        string        `name:"gdelt-url" placeholder:"URL" help:"In place of https://api.gdeltproject.org/api/v2/doc/doc."`
}

// settings quotes neither a key nor a URL, which may hold one.
func (f providerFlags) settings() (outside.Settings, error) {
	urls := map[string]string{rdap.ID: f.RDAPURL, hibp.ID: f.HIBPURL, nominatim.ID: f.NominatimURL, gravatar.ID: f.GravatarURL, gdelt.ID: f.GDELTURL}
	keys := map[string]string{hibp.ID: strings.TrimSpace(f.HIBPKey), gravatar.ID: strings.TrimSpace(f.GravatarKey)}
	on := outside.Settings{}
	for _, id := range f.Providers {
		id = strings.ToLower(strings.TrimSpace(id))
		address, isKnown := urls[id]
		setting := provider.Setting{Key: keys[id]}
		switch {
		case id == "":
			continue
		case !isKnown:
			return nil, fmt.Errorf("--providers takes %s, got %.20q", strings.Join(outside.IDs(), ", "), id)
		case id == hibp.ID && setting.Key == "":
			return nil, errors.New("--providers hibp needs --hibp-key")
		case !fitsHeader(setting.Key):
			return nil, fmt.Errorf("--%s-key must be printable ASCII", id)
		case address != "" && provider.WebLink(address) == "":
			return nil, fmt.Errorf("--%s-url must be an http or https URL", id)
		case address != "":
			setting.URL, _ = url.Parse(address) // WebLink has.
		}
		on[id] = setting
	}
	return on, f.limit(on)
}

func (f providerFlags) limit(on outside.Settings) error {
	for _, text := range f.ProviderLimits {
		id, limit, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), "=")
		setting, isOn := on[id]
		if !isOn {
			return fmt.Errorf("--provider-limits: %.20q is not among --providers", id)
		} else if err := setting.Limit.UnmarshalText([]byte(limit)); err != nil {
			return fmt.Errorf("--provider-limits: %s: %w", id, err)
		}
		on[id] = setting
	}
	return nil
}

// shared leaves Redis and the clock to the server.
func (f providerFlags) shared() (provider.Shared, error) {
	shared := provider.Shared{UserAgent: "Latchkey (self-hosted booking screening)", Timeout: f.ProviderTimeout, Patience: 2 * time.Second}
	switch {
	case f.ProviderTimeout <= 0 || f.ProviderTimeout > 20*time.Second:
		return shared, fmt.Errorf("--provider-timeout must be above 0 and at most 20s, got %v", f.ProviderTimeout)
	case !fitsHeader(f.ProviderContact):
		return shared, errors.New("--provider-contact must be printable ASCII")
	case f.ProviderContact != "":
		shared.UserAgent = "Latchkey (" + f.ProviderContact + ")"
	}
	return shared, nil
}

func fitsHeader(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsPrint(r) })
}
