package s3

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/stscreds"
	"github.com/aws/aws-sdk-go-v2/service/sts"
)

// options are the query parameters of an s3:// URL.
type options struct {
	region, profile, endpoint   string
	encryption, kmsKey          string
	checksum                    string
	pathStyle, fixedHost        bool
	accelerate, dualStack, fips bool
	plainHTTP, anonymous        bool
	retryTokens                 int64
	roleARN                     string
	role                        role
}

// role says how the role in options.roleARN is assumed.
type role struct {
	session, externalID, tokenFile string
	duration                       time.Duration
}

func parseOptions(query url.Values) (o options, err error) {
	texts := map[string]*string{
		"region": &o.region, "profile": &o.profile, "endpoint": &o.endpoint, "kmskeyid": &o.kmsKey, "role": &o.roleARN,
		"role_session_name": &o.role.session, "role_external_id": &o.role.externalID, "web_identity_token_file": &o.role.tokenFile,
	}
	switches := map[string]*bool{
		"use_path_style": &o.pathStyle, "s3ForcePathStyle": &o.pathStyle, "hostname_immutable": &o.fixedHost, "accelerate": &o.accelerate,
		"dualstack": &o.dualStack, "fips": &o.fips, "disable_https": &o.plainHTTP, "anonymous": &o.anonymous,
	}
	for name := range query {
		switch value := query.Get(name); {
		case name == "use_path_style" && query.Has("s3ForcePathStyle"): // The older name wins.
		case texts[name] != nil:
			*texts[name] = value
		case switches[name] != nil:
			*switches[name], err = strconv.ParseBool(value)
		case name == "ssetype":
			o.encryption, err = oneOf(value, "AES256", "aws:kms", "aws:kms:dsse", "aws:fsx", "aws:backup")
		case name == "request_checksum_calculation":
			o.checksum, err = oneOf(value, "when_supported", "when_required")
		case name == "response_checksum_validation": // No effect: the vault's cipher detects an altered object.
			_, err = oneOf(value, "when_supported", "when_required")
		case name == "role_duration":
			o.role.duration, err = time.ParseDuration(value)
		case name == "rate_limiter_capacity":
			o.retryTokens, err = strconv.ParseInt(value, 10, 32)
		case name != "awssdk": // Accepted and without effect, as there is one SDK.
			return o, fmt.Errorf("unknown query parameter %q", name)
		}
		if err != nil {
			return o, fmt.Errorf("invalid value for %s: %w", name, err)
		}
	}
	switch {
	case o.roleARN == "" && o.role != role{}:
		err = errors.New("role_session_name, role_external_id, role_duration and web_identity_token_file need role")
	case query.Has("role") && !strings.HasPrefix(o.roleARN, "arn:"):
		err = errors.New("invalid value for role: must be an ARN")
	case o.roleARN != "" && o.anonymous:
		err = errors.New("role does not go with anonymous")
	case o.role.tokenFile != "" && o.role.externalID != "":
		err = errors.New("role_external_id does not go with web_identity_token_file")
	}
	return o, err
}

func oneOf(value string, allowed ...string) (string, error) {
	i := slices.IndexFunc(allowed, func(s string) bool { return strings.EqualFold(s, value) })
	if i < 0 {
		return "", fmt.Errorf("must be one of %s, got %q", strings.Join(allowed, ", "), value)
	}
	return allowed[i], nil
}

// load adds what the AWS SDK finds in the environment and the shared files.
// Credentials are not fetched until the first request.
func (o options) load(ctx context.Context) (aws.Config, error) {
	cfg, err := config.LoadDefaultConfig(ctx, func(l *config.LoadOptions) error {
		l.Region, l.SharedConfigProfile = o.region, o.profile
		if o.dualStack {
			l.UseDualStackEndpoint = aws.DualStackEndpointStateEnabled
		}
		if o.fips {
			l.UseFIPSEndpoint = aws.FIPSEndpointStateEnabled
		}
		if o.anonymous {
			l.Credentials = aws.AnonymousCredentials{}
		}
		switch o.checksum {
		case "when_supported":
			l.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenSupported
		case "when_required":
			l.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		}
		return nil
	})
	if err != nil || o.roleARN == "" {
		return cfg, err
	} else if cfg.Region == "" {
		return cfg, errNoRegion
	}
	cfg.Credentials = aws.NewCredentialsCache(o.role.assume(sts.NewFromConfig(cfg), o.roleARN))
	return cfg, nil
}

func (r role) assume(client *sts.Client, arn string) aws.CredentialsProvider {
	if r.tokenFile != "" {
		return stscreds.NewWebIdentityRoleProvider(client, arn, stscreds.IdentityTokenFile(r.tokenFile), func(o *stscreds.WebIdentityRoleOptions) {
			o.RoleSessionName, o.Duration = r.session, r.duration
		})
	}
	return stscreds.NewAssumeRoleProvider(client, arn, func(o *stscreds.AssumeRoleOptions) {
		o.RoleSessionName, o.Duration = r.session, r.duration
		if r.externalID != "" {
			o.ExternalID = &r.externalID
		}
	})
}
