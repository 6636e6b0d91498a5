package codec

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/sr"

	"latchkey/internal/format/protobuf"
)

// ErrRegistryDown means that the registry gave no answer about a schema. The
// record may be sound, so the caller waits and tries again.
var ErrRegistryDown = errors.New("schema registry unavailable")

// Registry is a Confluent-compatible schema registry. A schema that was found
// is remembered; one that was not is asked for again, as it may be new.
type Registry struct {
	client *sr.Client

	mu            sync.Mutex
	byID          map[schemaID]writer
	byFingerprint map[uint64]*schema
}

// schemaID is a schema's number in one registry, or else its GUID.
type schemaID struct {
	number int32
	guid   string
}

func (id schemaID) String() string { return cmp.Or(id.guid, strconv.Itoa(int(id.number))) }

// writer is the schema that a record was written with. It is empty for a JSON
// Schema, whose records are plain JSON.
type writer struct {
	avro     *schema
	protobuf *protobuf.Schema
}

// NewRegistry returns the registry at address, which may hold a user and a
// password. It returns nil for an empty address, and does not connect.
func NewRegistry(address string) (*Registry, error) {
	if address == "" {
		return nil, nil
	}
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, errors.New("schema registry: must be an http:// or https:// URL")
	} else if strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") { // Errors would show the password as part of the path.
		return nil, errors.New("schema registry: special characters in the URL's password must be escaped")
	}
	opts := []sr.ClientOpt{sr.HTTPClient(&http.Client{Timeout: 5 * time.Second})}
	if user := u.User; user != nil {
		password, _ := user.Password()
		opts = append(opts, sr.BasicAuth(user.Username(), password))
		u.User = nil
	}
	client, err := sr.NewClient(append(opts, sr.URLs(u.String()))...)
	if err != nil {
		return nil, fmt.Errorf("schema registry: %w", err)
	}
	return &Registry{client: client, byID: map[schemaID]writer{}, byFingerprint: map[uint64]*schema{}}, nil
}

func (r *Registry) register(ctx context.Context, topic, text string) (int, error) {
	registered, err := r.client.CreateSchema(ctx, topic+"-value", sr.Schema{Schema: text, Type: sr.TypeAvro})
	if reply, ok := errors.AsType[*sr.ResponseError](err); ok &&
		(reply.StatusCode == http.StatusConflict || reply.StatusCode == http.StatusUnprocessableEntity) {
		return 0, fmt.Errorf("the registry refuses Latchkey's schema for %s-value: %w", topic, err)
	} else if err != nil {
		return 0, unavailable(err)
	}
	return registered.ID, nil
}

func (r *Registry) writerOf(ctx context.Context, id schemaID) (w writer, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if w, ok := r.byID[id]; ok {
		return w, nil
	}
	var found sr.SubjectSchema
	if id.guid != "" {
		found, err = r.client.SchemaByGUID(ctx, id.guid)
	} else {
		found.Schema, err = r.client.SchemaByID(ctx, int(id.number))
	}
	if err != nil {
		return w, lookupError(err, fmt.Sprintf("unknown schema: the registry has no id %v", id))
	}
	if w, err = r.compile(ctx, found.Schema); err != nil {
		return w, fmt.Errorf("schema %v: %w", id, err)
	}
	r.byID[id] = w
	return w, nil
}

// schemaByFingerprint searches the versions of a topic's subject, since a
// registry cannot be asked for a fingerprint.
func (r *Registry) schemaByFingerprint(ctx context.Context, topic string, fingerprint uint64) (*schema, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if s, ok := r.byFingerprint[fingerprint]; ok {
		return s, nil
	}
	unknown := fmt.Sprintf("unknown schema: no version of %s-value has the fingerprint %016x", topic, fingerprint)
	versions, err := r.client.Schemas(ctx, topic+"-value")
	if err != nil {
		return nil, lookupError(err, unknown)
	}
	for _, version := range versions {
		w, err := r.compile(ctx, version.Schema)
		if errors.Is(err, ErrRegistryDown) {
			return nil, err
		} else if w.avro != nil {
			r.byFingerprint[w.avro.codec.Rabin] = w.avro
		}
	}
	if s, ok := r.byFingerprint[fingerprint]; ok {
		return s, nil
	}
	return nil, errors.New(unknown)
}

func (r *Registry) compile(ctx context.Context, found sr.Schema) (w writer, err error) {
	if found.Type == sr.TypeJSON {
		return w, nil
	}
	references, err := r.references(ctx, found, 0)
	if err != nil {
		return w, err
	}
	var inOrder []string
	byName := map[string]string{}
	for _, ref := range references {
		inOrder, byName[ref.name] = append(inOrder, ref.text), ref.text
	}
	if found.Type == sr.TypeProtobuf {
		w.protobuf, err = protobuf.Compile(found.Schema, byName)
	} else {
		w.avro, err = parseSchema(found.Schema, inOrder...)
	}
	return w, err
}

// reference is a schema that another one imports.
type reference struct{ name, text string }

// references returns the schemas that s needs, each after those that it needs.
func (r *Registry) references(ctx context.Context, s sr.Schema, depth int) ([]reference, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	var all []reference
	for _, ref := range s.References {
		found, err := r.client.SchemaByVersion(ctx, ref.Subject, ref.Version)
		if err != nil {
			return nil, lookupError(err, fmt.Sprintf("unknown schema: the registry has no version %d of %s", ref.Version, ref.Subject))
		}
		needed, err := r.references(ctx, found.Schema, depth+1)
		if err != nil {
			return nil, err
		}
		all = append(append(all, needed...), reference{ref.Name, found.Schema.Schema})
	}
	return all, nil
}

// lookupError believes only the registry's own "not found". A bare 404 may
// come from a proxy, and a 401 from a password that is about to be mended.
func lookupError(err error, notFound string) error {
	if reply, ok := errors.AsType[*sr.ResponseError](err); ok && sr.IsNotFoundError(reply.ErrorCode) {
		return errors.New(notFound)
	}
	return unavailable(err)
}

func unavailable(err error) error {
	if reply, ok := errors.AsType[*sr.ResponseError](err); ok {
		return fmt.Errorf("%w: %s %s answered %d %s", ErrRegistryDown, reply.Method, reply.URL, reply.StatusCode, http.StatusText(reply.StatusCode))
	}
	return fmt.Errorf("%w: %w", ErrRegistryDown, err)
}
