// Package webhook delivers outgoing webhooks, signed by the Standard Webhooks
// scheme, and keeps a history of those deliveries. All its state is on one Kafka
// partition, the deliveries topic.
//
// One instance leads. It follows the source topics, has each batch planned
// into messages, and appends to the deliveries topic in this order:
//
//  1. each message, as a pending delivery;
//  2. the cursor, which says how far the sources have been planned;
//  3. the result of each attempt, at any time after 1.
//
// The cursor never passes a record whose messages are not on the topic, so a
// crash loses none. A crash between 1 and 2 plans the batch again, and the ids
// that the topic already holds are passed over. A crash between an attempt and
// 3 repeats the attempt. So delivery is at least once, and a receiver knows a
// repeat by its webhook-id.
//
// Nothing fences a leader that has lost its place and does not know yet. It
// can only repeat deliveries, and a transaction could not take those back.
package webhook
