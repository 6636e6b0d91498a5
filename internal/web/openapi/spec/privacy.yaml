paths:
  /erasures:
    get:
      operationId: listErasures
      tags: [privacy]
      summary: List who erased how much, the newest first
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses:
        '200':
          description: A page of the record, which names nobody who was erased.
          content: {application/json: {schema: {$ref: '#/components/schemas/ErasureRecordPage'}}}
    post:
      operationId: erasePerson
      tags: [privacy]
      summary: Erase one person, for good
      description: >-
        It covers the account's reservations received so far that have ever had the address as their guest's.
        An address may be an agent's, so ask with `dry_run` first. Repeating the request is safe.
        The answer is 503, and nothing is done, if the consumer does not catch up with Kafka in 10 seconds.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ErasureInput'}}}
      responses:
        '200':
          description: What was erased, or with `dry_run` what would be.
          content: {application/json: {schema: {$ref: '#/components/schemas/Erasure'}}}
        '202':
          description: The erasure is in Kafka, and the consumer will finish it unasked. A dry run then finds no reservations.
          content: {application/json: {schema: {$ref: '#/components/schemas/Erasure'}}}
        '409':
          description: The number of reservations is not `expect`. Nothing was erased.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
  /exports:
    post:
      operationId: exportPerson
      tags: [privacy]
      summary: Get all that is held on one person
      description: It finds what an erasure would. The reply is streamed, and its connection is broken if it cannot be finished.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ExportInput'}}}
      responses:
        '200':
          description: The export. CSV has a row for each value of the JSON, with the columns `reservation_id`, `field` and `value`.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Export'}}
            text/csv: {schema: {type: string}}
components:
  schemas:
    Person:
      type: object
      required: [email]
      properties:
        email: {type: string, format: email, maxLength: 512, description: "In any spelling: it is compared as the counters compare it."}
    ErasureInput:
      x-extends: Person
      additionalProperties: false
      example: {email: former.guest@example.com, dry_run: true}
      properties:
        dry_run: {type: boolean, description: Only count.}
        expect: {type: integer, minimum: 0, description: "Erase only if there are this many reservations, as a dry run has shown."}
    ExportInput:
      x-extends: Person
      example: {email: ada@example.com}
      properties:
        format: {type: string, enum: [json, csv], default: json}
    ErasureTally:
      type: object
      required: [reservations, block_entries, allow_entries, held_notices, reports]
      properties:
        reservations: {type: integer, minimum: 0}
        block_entries: {type: integer, minimum: 0, description: "They go on matching, without their hints and notes."}
        allow_entries: {type: integer, minimum: 0, description: They are deleted.}
        held_notices: {type: integer, minimum: 0, description: Processors' notices with this billing address that had no reservation yet. They are deleted.}
        reports: {type: integer, minimum: 0, description: Background checks and other reports that were asked for with this address. They are deleted.}
    Erasure:
      x-extends: ErasureTally
      required: [dry_run, done, stays_not_over, guest_names]
      properties:
        id: {type: string, description: Its record's. Absent for a dry run and when there was nothing to erase.}
        dry_run: {type: boolean}
        done: {type: boolean, description: False for a dry run and with 202.}
        stays_not_over: {type: integer, minimum: 0, description: "Not canceled, and checking out today (UTC) or later. Once erased, they are screened no more."}
        guest_names: {type: integer, minimum: 0, description: How many different ones. Many suggest an agent's address.}
        latest:
          type: array
          description: In a dry run, the 20 that were booked last.
          items:
            type: object
            required: [id, confirmation_code, guest_name, status, check_in_date, check_out_date]
            properties:
              id: {type: string}
              confirmation_code: {type: string}
              guest_name: {type: string}
              status: {$ref: '#/components/schemas/ReservationStatus'}
              check_in_date: {$ref: '#/components/schemas/Moment'}
              check_out_date: {$ref: '#/components/schemas/Moment'}
    ErasureRecord:
      x-extends: ErasureTally
      required: [id, author, created_at, complete]
      properties:
        id: {type: string}
        author: {type: string, description: Who asked; for the API the id of the key.}
        created_at: {type: string, format: date-time}
        complete: {type: boolean, description: Whether all of it reached Kafka. Asking again does the rest of one that was cut short.}
    ErasureRecordPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/ErasureRecord'}}
    Export:
      type: object
      required: [version, account_id, email, exported_at, reservations, list_entries, held_notices, reports]
      properties:
        version: {type: integer, enum: [1]}
        account_id: {type: string}
        email: {type: string, description: As it was asked for.}
        exported_at: {type: string, format: date-time}
        reservations: {type: array, description: The last booked first., items: {$ref: '#/components/schemas/ExportedReservation'}}
        list_entries: {type: array, items: {$ref: '#/components/schemas/Entry'}}
        held_notices: {type: array, items: {$ref: '#/components/schemas/HeldNotice'}}
        reports:
          type: array
          description: Background checks and other reports that were asked for with this address, oldest first.
          items:
            type: object
            required: [id, kind, created_at, expires_at, body]
            properties:
              id: {type: string}
              kind: {type: string}
              created_at: {type: string, format: date-time}
              expires_at: {type: string, format: date-time}
              body: {type: object, additionalProperties: true, description: "What was asked, and what was found."}
    ExportedReservation:
      type: object
      description: Each list is oldest first.
      required: [id, events, payments, reviews, guest_steps, decisions]
      properties:
        id: {type: string}
        booked_at: {type: string, format: date-time}
        events: {type: array, description: "Its reservation events, the superseded too.", items: {$ref: '#/components/schemas/ReservationEvent'}}
        payments: {type: array, items: {$ref: '#/components/schemas/Payment'}}
        decisions: {type: array, items: {$ref: '#/components/schemas/Decision'}}
        guest_steps:
          type: array
          description: The attempts at an ID check, without their images, and the steps through the portal.
          items:
            type: object
            required: [reservation_id, event_id, timestamp]
            properties:
              reservation_id: {type: string}
              account_id: {type: string}
              event_id: {type: string}
              timestamp: {type: string, format: date-time}
              id_check: {type: object, additionalProperties: true}
              portal: {type: object, additionalProperties: true}
        reviews:
          type: array
          description: People's verdicts and notes.
          items:
            type: object
            required: [reservation_id, event_id, timestamp]
            properties:
              reservation_id: {type: string}
              account_id: {type: string}
              event_id: {type: string}
              timestamp: {type: string, format: date-time}
              verdict: {type: string, enum: [approve, decline]}
              fraud: {type: boolean}
              revision: {type: integer, description: The decision that the person had before them.}
              note: {type: string}
              author: {type: string}
