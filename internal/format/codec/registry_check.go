package codec

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/twmb/franz-go/pkg/sr"
)

// ErrRegistryLogin means that the registry wants another login.
var ErrRegistryLogin = errors.New("the schema registry refuses the login")

// Ping returns nil if the registry answers a question.
func (r *Registry) Ping(ctx context.Context) error {
	_, err := r.client.Subjects(ctx)
	if reply, ok := errors.AsType[*sr.ResponseError](err); ok &&
		(reply.StatusCode == http.StatusUnauthorized || reply.StatusCode == http.StatusForbidden) {
		return ErrRegistryLogin
	} else if err != nil {
		return unavailable(err)
	}
	return nil
}

// WouldAccept returns nil if a schema may follow the latest of a topic's
// subject. It registers nothing.
func (r *Registry) WouldAccept(ctx context.Context, topic, text string) error {
	const latest = -1
	result, err := r.client.CheckCompatibility(ctx, topic+"-value", latest, sr.Schema{Schema: text, Type: sr.TypeAvro})
	if reply, ok := errors.AsType[*sr.ResponseError](err); ok && reply.StatusCode == http.StatusNotFound {
		return nil
	} else if err != nil {
		return unavailable(err)
	} else if !result.Is {
		return fmt.Errorf("the subject %s-value has a schema that Latchkey's is not compatible with", topic)
	}
	return nil
}
