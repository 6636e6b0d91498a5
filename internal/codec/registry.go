package codec

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/sr"
)

// ErrRegistryDown means that the registry gave no answer about a schema. The
// record may be sound, so the caller waits and tries again.
var ErrRegistryDown = errors.New("schema registry unavailable")

// Registry is a Confluent-compatible schema registry. A schema that was found
// is remembered; one that was not is asked for again, as it may be new.
type Registry struct {
	client *sr.Client

	mu            sync.Mutex
	byID          map[int]*schema // nil for a JSON Schema, whose records are plain JSON
	byFingerprint map[uint64]*schema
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
	return &Registry{client: client, byID: map[int]*schema{}, byFingerprint: map[uint64]*schema{}}, nil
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

func (r *Registry) schemaByID(ctx context.Context, id int) (*schema, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if s, ok := r.byID[id]; ok {
		return s, nil
	}
	found, err := r.client.SchemaByID(ctx, id)
	if err != nil {
		return nil, lookupError(err, fmt.Sprintf("unknown schema: the registry has no id %d", id))
	}
	s, err := r.compile(ctx, found)
	if err != nil {
		return nil, fmt.Errorf("schema %d: %w", id, err)
	}
	r.byID[id] = s
	return s, nil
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
		s, err := r.compile(ctx, version.Schema)
		if errors.Is(err, ErrRegistryDown) {
			return nil, err
		} else if s != nil {
			r.byFingerprint[s.codec.Rabin] = s
		}
	}
	if s, ok := r.byFingerprint[fingerprint]; ok {
		return s, nil
	}
	return nil, errors.New(unknown)
}

func (r *Registry) compile(ctx context.Context, found sr.Schema) (*schema, error) {
	switch found.Type {
	case sr.TypeJSON:
		return nil, nil
	case sr.TypeProtobuf:
		return nil, errors.New("Protobuf is not supported; send Avro or JSON") //nolint:staticcheck // a proper noun
	}
	references, err := r.references(ctx, found, 0)
	if err != nil {
		return nil, err
	}
	return parseSchema(found.Schema, references...)
}

// references returns the schemas that s needs, each after those that it needs.
func (r *Registry) references(ctx context.Context, s sr.Schema, depth int) ([]string, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	var texts []string
	for _, ref := range s.References {
		found, err := r.client.SchemaByVersion(ctx, ref.Subject, ref.Version)
		if err != nil {
			return nil, lookupError(err, fmt.Sprintf("unknown schema: the registry has no version %d of %s", ref.Version, ref.Subject))
		}
		needed, err := r.references(ctx, found.Schema, depth+1)
		if err != nil {
			return nil, err
		}
		texts = append(append(texts, needed...), found.Schema.Schema)
	}
	return texts, nil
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
