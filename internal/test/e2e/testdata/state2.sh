#!/bin/sh
# Writes state2.tar.gz: the data folder of a release whose state in Redis has
# version 2. Give it that release's binary, built from commit b0ab2cd.
set -eu
data=$(mktemp -d)
"$1" serve --data "$data" --listen 127.0.0.1:18472 --kafka-listen 127.0.0.1:18473 &
server=$!
trap 'kill $server 2>/dev/null || true; rm -r "$data"' EXIT
until curl -sf -o /dev/null http://127.0.0.1:18472/ready; do sleep 0.2; done

api() { curl -sS --fail-with-body -H "x-api-key: $(cat "$data/api-key")" -d "$2" "http://127.0.0.1:18472/$1"; }
list() { api "lists/$1" "{\"kind\": \"$2\", \"value\": \"$3\"}"; }
book() {
	api 'reservations?sync=1' "{\"confirmation_code\": \"$1\", \"status\": \"CONFIRMED\", \"source\": \"direct\", \"listing_id\": \"loft\",
		\"number_of_guests\": 2, \"total_price\": 450, \"created_at\": \"2026-03-01T10:00:00Z\", \"check_in_date\": \"2099-04-08\",
		\"check_out_date\": \"2099-04-11\", \"guest\": {\"full_name\": \"Ada King\", \"email\": \"$2\", \"phone\": \"$3\"}}"
}

book kept ada.king@protonmail.com '+52 1 81 5555 0171'
book erased trudy.v@me.com '+54 9 351 455 0176'
list block email trudy.v@me.com
list block phone '+54 9 351 455 0176'
api erasures '{"email": "trudy.v@me.com"}'
list block email eve.l@pm.me
list block email eve@bücher.example
list block email shop@mallory.fastmail.com
list block phone '+52 1 33 5555 0174'
list block phone '+55 41 9655 0175'
list block domain mac.com
list allow email bob@mac.com

kill $server
wait $server || true
tar -czf "$(dirname "$0")/state2.tar.gz" -C "$data" --owner=0 --group=0 .
