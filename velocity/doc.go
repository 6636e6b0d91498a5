// Package velocity is Latchkey's one door to Redis. It stores each reservation's
// events and decisions, and counts the reservations that share an identifier.
//
// Deciding needs two kinds of key. A reservation's history is a list of its events
// and decisions (package internal/history). An identifier's set is a sorted set of
// the reservations that have had one e-mail address, phone, card, device or IP
// address (internal/counter). The indexes (internal/index), aliases and queues serve
// only the API and the console. No command touches two keys, and there are no
// scripts, so all of it runs on Redis Cluster.
//
// Any number of instances may record events in any order, and die at any point,
// because every change takes the same three round trips, which are a [Batch]'s steps:
//
//  1. Read the reservations' histories.
//  2. Add the reservations to their identifiers' sets, then read those sets.
//     Adding twice changes nothing.
//  3. Append the decisions to the histories. An append holds only if no other came
//     since 1; otherwise start again.
//
// Of two events that bear on each other, at least one sees the other in 2, since
// each writes before it reads. If the earlier event is the one that sees the later,
// its entry lists the later one's reservation for a re-screen. A re-screen appends
// an entry even when the answer is the same, so that a decision which another
// instance is computing from older counters loses its race and is computed again.
//
// Each entry names the Kafka record that caused it. The instance that commits that
// record's offset also publishes the entry's decision, whichever instance computed
// it, so a stored decision is published exactly once.
package velocity
