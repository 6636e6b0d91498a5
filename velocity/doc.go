// Package velocity keeps each reservation's facts and decisions in Redis, and
// counts the reservations that share an identifier.
//
// Deciding needs two kinds of key. A journal is a list that holds one
// reservation's facts and decisions. A roster is a sorted set of the
// reservations under one identifier, or of the events that a counter takes. Shelves, aliases and queues serve only
// those who read. No command touches two keys, and there are no scripts, so
// all of it runs on Redis Cluster.
//
// Any number of processes may record events in any order, and die at any
// point, because every change takes the same three round trips:
//
//  1. Read the journals.
//  2. Add to the rosters, then read them. Adding twice changes nothing.
//  3. Append a step to each journal. It holds only if no other step came
//     since 1; otherwise start again.
//
// Of two events that bear on each other, at least one sees the other in 2,
// since each writes before it reads. If that is the one that should have come
// first, its step lists the other's reservation for a re-screen. A re-screen
// takes a step even when nothing changed, which voids any step that was being
// computed from an older reading.
//
// A step records the log position that caused it. Whoever commits that
// position publishes the step's decision, whoever computed it, so a stored
// decision is published exactly once.
package velocity
