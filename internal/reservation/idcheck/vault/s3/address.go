package s3

import (
	"context"
	"errors"
	"net"
	"net/url"
	"regexp"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/sts"
)

var errNoRegion = errors.New("the bucket has no region: add ?region=REGION, or set AWS_REGION")

// hostLabels matches a bucket whose name may stand in a host name.
var hostLabels = regexp.MustCompile(`^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$`)

// address returns the URL of a bucket's root, without a slash at the end.
func (o options) address(ctx context.Context, cfg aws.Config, bucket string) (*url.URL, error) {
	server, err := o.server(ctx, cfg)
	if err != nil {
		return nil, err
	}
	// A wildcard certificate covers one label, so a name with dots goes in the path,
	// except at an http:// endpoint that the URL itself names.
	dotsFit := o.endpoint != "" && server.Scheme == "http"
	fitsHost := hostLabels.MatchString(bucket) && net.ParseIP(bucket) == nil && (dotsFit || !strings.Contains(bucket, "."))
	server.Path, server.RawPath = strings.TrimSuffix(server.Path, "/"), ""
	if o.pathStyle || o.fixedHost && o.endpoint != "" || !fitsHost || net.ParseIP(server.Hostname()) != nil {
		server.Path += "/" + bucket
	} else {
		server.Host = bucket + "." + server.Host
	}
	if o.plainHTTP {
		server.Scheme = "http"
	}
	return server, nil
}

func (o options) server(ctx context.Context, cfg aws.Config) (*url.URL, error) {
	if endpoint := o.customEndpoint(ctx, cfg); endpoint != "" {
		u, err := url.Parse(endpoint)
		if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return nil, errors.New("the endpoint must be an http:// or https:// URL")
		}
		return u, nil
	} else if cfg.Region == "" {
		return nil, errNoRegion
	}
	// The SDK's table for STS gives the region's domain, such as amazonaws.com.cn.
	peer, err := sts.NewDefaultEndpointResolverV2().ResolveEndpoint(ctx, sts.EndpointParameters{Region: &cfg.Region})
	if err != nil {
		return nil, err
	}
	domain := strings.TrimPrefix(peer.URI.Host, "sts.") // REGION.DOMAIN
	found := sts.NewFromConfig(cfg).Options().EndpointOptions
	service := "s3"
	switch fips := o.fips || found.UseFIPSEndpoint == aws.FIPSEndpointStateEnabled; {
	case fips && o.accelerate:
		return nil, errors.New("accelerate does not go with fips")
	case fips:
		service = "s3-fips"
	case o.accelerate:
		service, domain = "s3-accelerate", strings.TrimPrefix(domain, cfg.Region+".")
	}
	if found.UseDualStackEndpoint == aws.DualStackEndpointStateEnabled {
		service += ".dualstack"
	}
	return &url.URL{Scheme: "https", Host: service + "." + domain}, nil
}

// customEndpoint returns the URL's endpoint, or else the one that the AWS
// environment or profile sets: for S3 if there is one, or for every service.
func (o options) customEndpoint(ctx context.Context, cfg aws.Config) string {
	if o.endpoint != "" {
		return o.endpoint
	}
	for _, source := range cfg.ConfigSources {
		if s, ok := source.(interface {
			GetIgnoreConfiguredEndpoints(context.Context) (bool, bool, error)
		}); ok {
			if ignore, found, _ := s.GetIgnoreConfiguredEndpoints(ctx); found && ignore {
				return ""
			} else if found {
				break
			}
		}
	}
	for _, source := range cfg.ConfigSources {
		if s, ok := source.(interface {
			GetServiceBaseEndpoint(context.Context, string) (string, bool, error)
		}); ok {
			if endpoint, found, _ := s.GetServiceBaseEndpoint(ctx, "S3"); found {
				return endpoint
			}
		}
		if env, ok := source.(config.EnvConfig); ok && env.BaseEndpoint != "" {
			break // AWS_ENDPOINT_URL comes before anything in a profile.
		}
	}
	return aws.ToString(cfg.BaseEndpoint)
}
