"""Produces Avro reservations with confluent-kafka and fastavro, and prints the
decisions that come back as JSON Lines.

Usage: avro_peer.py LATCHKEY BROKER RESERVATIONS DECISIONS [REGISTRY]
"""

import datetime
import decimal
import io
import json
import subprocess
import sys
import time

import fastavro
from confluent_kafka import Consumer, Producer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

latchkey, broker, reservations, decisions, *registry_url = sys.argv[1:]


def schema(name):
    return json.loads(subprocess.check_output([latchkey, "schema", name]))


def header(avro_schema):
    canonical = fastavro.schema.to_parsing_canonical_form(avro_schema)
    return b"\xc3\x01" + bytes.fromhex(fastavro.schema.fingerprint(canonical, "CRC-64-AVRO"))


def booking(day, **changes):
    return {
        "confirmation_code": f"PY-{day}",
        "status": "CONFIRMED",
        "source": "direct",
        "listing_id": "loft",
        "number_of_guests": 2,
        "total_price": 450.5,
        "check_in_date": "2026-04-01",
        "check_out_date": "2026-04-04",
        "created_at": datetime.datetime(2026, 3, day, 10, tzinfo=datetime.timezone.utc),
        "guest": {"email": "ada@example.com"},
        "attributes": {"floor": 3.0, "vip": True, "note": "late"},
        **changes,
    }


def single_object(avro_schema, record):
    body = io.BytesIO()
    fastavro.schemaless_writer(body, avro_schema, record)
    return header(avro_schema) + body.getvalue()


# Somebody else's schema: fewer fields, one more, another order and other types.
FOREIGN = {
    "type": "record",
    "name": "pms.Booking",
    "fields": [
        {"name": "loyalty", "type": {"type": "array", "items": "string"}, "default": ["gold"]},
        {"name": "guest", "type": {"type": "record", "name": "Person", "fields": [{"name": "email", "type": "string"}]}},
        {"name": "status", "type": {"type": "enum", "name": "Status", "symbols": ["INQUIRY", "CONFIRMED"]}},
        {"name": "total_price", "type": {"type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2}},
        {"name": "created_at", "type": {"type": "long", "logicalType": "timestamp-millis"}},
        {"name": "check_in_date", "type": {"type": "int", "logicalType": "date"}},
        {"name": "check_out_date", "type": {"type": "int", "logicalType": "date"}},
        {"name": "number_of_guests", "type": "long"},
        *({"name": name, "type": "string"} for name in ("confirmation_code", "source", "listing_id")),
    ],
}
FOREIGN_VALUES = {
    "total_price": decimal.Decimal("450.50"),
    "check_in_date": datetime.date(2026, 4, 1),
    "check_out_date": datetime.date(2026, 4, 4),
}

ours = schema("reservation")
values = [single_object(ours, booking(1))]
if registry_url:
    registry = SchemaRegistryClient({"url": registry_url[0]})
    context = SerializationContext(reservations, MessageField.VALUE)
    by_topic = {"subject.name.strategy.type": "TOPIC"}
    values.append(AvroSerializer(registry, json.dumps(ours), conf=by_topic)(booking(2), context))
    values.append(AvroSerializer(registry, json.dumps(FOREIGN), conf=by_topic)(booking(3, **FOREIGN_VALUES), context))
    values.append(single_object(FOREIGN, booking(4, **FOREIGN_VALUES)))
    deserializer = AvroDeserializer(registry, conf=by_topic)

    def decode(value):
        return deserializer(value, SerializationContext(decisions, MessageField.VALUE))

else:
    decision = schema("decision")

    def decode(value):
        assert value[:10] == header(decision), "the decision's fingerprint is not the schema's"
        return fastavro.schemaless_reader(io.BytesIO(value[10:]), decision)


producer = Producer({"bootstrap.servers": broker})
for value in values:
    producer.produce(reservations, value, partition=0)
assert producer.flush(60) == 0

consumer = Consumer({"bootstrap.servers": broker, "group.id": decisions + "-python", "auto.offset.reset": "earliest"})
consumer.subscribe([decisions])
deadline, left = time.monotonic() + 90, len(values)
while left and time.monotonic() < deadline:
    message = consumer.poll(1)
    if message is not None and not message.error():
        print(json.dumps(decode(message.value()), default=datetime.datetime.isoformat))
        left -= 1
consumer.close()
