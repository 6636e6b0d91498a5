// Package e2e holds the tests that run the built program: on the embedded
// parts always, and on a real Kafka and a real Redis when there are any.
package e2e
