# What every topic shares. The other files each add their paths and components.
openapi: 3.0.3
info:
  title: Latchkey
  version: '1'
  description: |
    Fraud screening for bookings and their payments.

    - Each route also answers under `/v1`. Send your key as `x-api-key`; a wrong one is refused even where none is needed.
    - A body may hold 1 MiB, or an ID image of 10, and nest 32 deep. Unknown fields are ignored, and null means that a value is not given. An optional text or query parameter may be empty.
    - Reservations, payment events and the `/predict` routes also take numbers written as text.
    - A reply may gain fields in a later release, so ignore those that you do not know.
servers:
  - url: /
  - url: /v1
security:
  - apiKey: []
tags:
  - {name: reservations, description: "Bookings, their payments, and where their screening stands."}
  - {name: portal, description: "The guest portal's screens, what guests enter, and their invitations."}
  - {name: listings, description: The properties that are booked.}
  - {name: lists, description: The account's block and allow lists.}
  - {name: contact, description: "What can be told offline of a phone number, an e-mail address and an IP address."}
  - {name: watchlists, description: "Sanctions, and the operator's own lists of sex offenders and evictions."}
  - {name: providers, description: "Lookups at outside services, each of which is off until `--providers` names it."}
  - {name: idcheck, description: Reading photos of identity documents.}
  - {name: privacy, description: The export and the erasure of one person.}
  - {name: scoring, description: Models that judge the request alone and remember nothing of it.}
  - {name: bookings, description: "The booking rules, and the training of their weights."}
  - {name: accounts, description: "Accounts, the resellers that open them, and their keys."}
  - {name: webhooks, description: What Latchkey sends to you.}
  - {name: processors, description: What Stripe and Adyen send to Latchkey.}
  - {name: sources, description: "What Hostaway, Guesty, Mews, Cloudbeds and the config's own sources send to Latchkey."}
  - {name: service, description: Probes and this documentation.}
components:
  securitySchemes:
    apiKey:
      type: apiKey
      in: header
      name: x-api-key
      description: An account's key. The operator's is in the file `api-key` of the data folder.
    guestToken:
      type: apiKey
      in: header
      name: x-guest-token
      description: A reservation's `guest_token`. It lets an SDK key see that one reservation.
  headers:
    RequestID:
      required: true
      description: The request's own `X-Request-Id` if it is at most 128 letters, digits and `-_.:=`, else a new one.
      schema: {type: string}
    RetryAfter:
      required: true
      description: Seconds to wait before trying again.
      schema: {type: integer, minimum: 1}
  parameters:
    From:
      name: from
      in: query
      description: How many items to skip.
      schema: {type: integer, minimum: 0, maximum: 1000000000, default: 0}
    Size:
      name: size
      in: query
      description: The most items to return.
      schema: {type: integer, minimum: 0, maximum: 1000, default: 50}
    Callback:
      name: callback
      in: query
      description: An http or https URL that gets the result as a signed webhook.
      schema: {type: string, format: uri, maxLength: 2048}
  responses:
    Invalid:
      description: The request is wrong. The error names the field at fault.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Unauthenticated:
      description: The key is wrong, or is needed and absent.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Forbidden:
      description: The key may not do this, or its account is suspended or disabled.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    NotFound:
      description: There is no such thing, or it belongs to another account.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Conflict:
      description: The id is in use.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    TooLarge:
      description: The body is over 1 MiB, or the event that it makes is over 256 KiB.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    TooMany:
      description: A limit is reached, usually the key's requests a second. That one applies only where a key is required.
      headers: {Retry-After: {$ref: '#/components/headers/RetryAfter'}}
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Unavailable:
      description: Latchkey is starting, or cannot use Kafka or Redis just now.
      headers: {Retry-After: {$ref: '#/components/headers/RetryAfter'}}
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    NotSetUp:
      description: Its source is not set up. The error names the setting.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Upstream:
      description: The provider failed, or did not answer in time.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Preflight:
      description: Any origin may send the key and the token.
      headers:
        Access-Control-Allow-Origin: &cors {required: true, schema: {type: string}}
        Access-Control-Allow-Headers: *cors
        Access-Control-Max-Age: *cors
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, example: "total_price: must not be negative, got -6.38"}
    Message:
      type: object
      required: [message]
      properties:
        message: {type: string}
    Page:
      type: object
      required: [from, size, total, items]
      properties:
        from: {type: integer}
        size: {type: integer, description: The size that was asked for.}
        total: {type: integer, description: The items on all pages.}
        items: {type: array, items: {}}
    Switch: {type: string, enum: ['true', 'false', '1', '0']}
    Moment:
      type: string
      description: An ISO 8601 date, or a date and time with or without an offset.
      anyOf:
        - format: date
        - format: date-time
        - pattern: '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])[T ]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?$'
