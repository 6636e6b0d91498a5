package contact

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/oschwald/maxminddb-golang/v2"
)

// probedNetworks is how many of a database's networks are read to see that its records are as its type says.
const probedNetworks = 1000

type database struct{ *maxminddb.Reader }

func (d database) is(types ...string) bool {
	name := strings.ToLower(d.Metadata.DatabaseType)
	return slices.ContainsFunc(types, func(word string) bool { return strings.Contains(name, word) })
}

// AddDatabase adds a City, Country, ASN or Anonymous-IP database in MaxMind's
// format, and keeps content. It takes bytes because a mapped file that is
// overwritten, as an update may do, would crash the process.
func (l *Lists) AddDatabase(content []byte) error {
	if bytes.HasPrefix(content, []byte("\x1f\x8b\x08")) || bytes.HasPrefix(content, []byte("PK\x03\x04")) {
		return errors.New("is an archive; unpack it, and name the .mmdb file")
	}
	reader, err := maxminddb.OpenBytes(content)
	if err != nil {
		return fmt.Errorf("is no MaxMind database, or is cut short: %w", err)
	}
	switch d := (database{reader}); {
	case d.is("anonymous"):
		return admit[anonymity](&l.anonymizers, len(l.anonymizers), d)
	case d.is("city", "enterprise"):
		// Wherever it is listed, it says more than a Country database.
		coarse := slices.IndexFunc(l.places, func(other database) bool { return !other.is("city", "enterprise") })
		if coarse >= 0 {
			return admit[placeRecord](&l.places, coarse, d)
		}
		fallthrough
	case d.is("country"):
		return admit[placeRecord](&l.places, len(l.places), d)
	case d.is("asn", "isp"):
		return admit[Network](&l.networks, len(l.networks), d)
	}
	return fmt.Errorf("has the type %.60q, and must be a City, Country, ASN or Anonymous-IP database", reader.Metadata.DatabaseType)
}

// admit refuses a database whose records are laid out otherwise, as others'
// files of the same format are. It would know nothing of any address.
func admit[T comparable](kind *[]database, at int, d database) error {
	var record, nothing T
	probed := 0
	for network := range d.Networks() {
		if err := network.Decode(&record); err != nil {
			return fmt.Errorf("is damaged, or its records are not laid out as MaxMind's: %w", err)
		} else if record != nothing {
			*kind = slices.Insert(*kind, at, d)
			return nil
		} else if probed++; probed == probedNetworks {
			break
		}
	}
	return fmt.Errorf("has no records with the fields of MaxMind's %.60q", d.Metadata.DatabaseType)
}

// find returns the first record of an address that is not empty, and its database's type.
func find[T comparable](databases []database, ip netip.Addr) (record T, source string, err error) {
	for _, d := range databases {
		if d.Metadata.IPVersion == 4 && !ip.Is4() {
			continue
		}
		result := d.Lookup(ip)
		if !result.Found() && result.Err() == nil {
			continue
		}
		var found T
		if result.Decode(&found) != nil {
			// The library's error may quote the address.
			return record, "", fmt.Errorf("the IP database %.60q is damaged", d.Metadata.DatabaseType)
		} else if found != record {
			return found, d.Metadata.DatabaseType, nil
		}
	}
	return record, "", nil
}
