package redisconn

import "github.com/redis/go-redis/v9"

// Client is a [redis.UniversalClient] as a struct's field holds it. [Commands] gives it its type back.
//
// Go compiles some 3,000 method wrappers of go-redis again, for three seconds, in every
// package that uses a type from which go-redis's own can be reached, through any field or
// method. Behind this interface, only the packages that send commands pay that.
type Client interface{ Close() error }

// Commands returns the go-redis client that c holds.
func Commands(c Client) redis.UniversalClient { return c.(redis.UniversalClient) }
