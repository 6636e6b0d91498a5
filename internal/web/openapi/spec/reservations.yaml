# ReservationInput and the parts that it shares with Reservation come from the Avro schema.
paths:
  /reservations:
    get:
      operationId: listReservations
      tags: [reservations]
      summary: Search the account's reservations
      description: A search that would read too many is refused; bound it with `created_from` and `created_to`.
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
        - {name: status, in: query, schema: {$ref: '#/components/schemas/ReservationStatus'}}
        - {name: screening, in: query, schema: {type: string, enum: [verified, review, pending]}}
        - {name: needs_verdict, in: query, description: In review and not declined by a person., schema: {$ref: '#/components/schemas/Switch'}}
        - {name: outcome, in: query, schema: {$ref: '#/components/schemas/Outcome'}}
        - {name: supervised, in: query, schema: {type: string, enum: [approve, decline]}}
        - {name: listing_id, in: query, description: A listing's id or my_id., schema: {type: string}}
        - {name: created_from, in: query, description: Booked then or later., schema: {$ref: '#/components/schemas/Moment'}}
        - {name: created_to, in: query, description: Booked then or earlier. A date counts whole., schema: {$ref: '#/components/schemas/Moment'}}
        - {name: check_in_from, in: query, description: The first day of arrival., schema: {$ref: '#/components/schemas/Moment'}}
        - {name: check_in_to, in: query, description: The last day of arrival., schema: {$ref: '#/components/schemas/Moment'}}
      responses:
        '200':
          description: A page of them.
          content: {application/json: {schema: {$ref: '#/components/schemas/ReservationPage'}}}
    post:
      operationId: createReservation
      tags: [reservations]
      summary: Submit a reservation for screening
      description: The body is the whole reservation, and replaces one with the same id.
      parameters:
        - $ref: '#/components/parameters/Sync'
        - $ref: '#/components/parameters/SkipPortal'
        - $ref: '#/components/parameters/Callback'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ReservationInput'}}}
      responses:
        '200':
          description: Its id, or with `sync` the screened reservation.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: '#/components/schemas/Queued'
                  - $ref: '#/components/schemas/Reservation'
        '202': {$ref: '#/components/responses/Undecided'}
        '404':
          description: The reservation with this id has been erased, and takes nothing more.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
      callbacks: {screened: {$ref: '#/components/callbacks/ReservationCallback'}}
  /reservations/{id}:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: getReservation
      tags: [reservations]
      summary: Get a reservation
      responses:
        '200':
          description: The reservation.
          content: {application/json: {schema: {$ref: '#/components/schemas/Reservation'}}}
    put:
      operationId: updateReservation
      tags: [reservations]
      summary: Change some fields of a reservation
      description: Null leaves a field alone, and empty text clears it. A change is screened again.
      parameters:
        - $ref: '#/components/parameters/Sync'
        - $ref: '#/components/parameters/SkipPortal'
        - $ref: '#/components/parameters/Callback'
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/ReservationPatch'}}}
      responses:
        '200':
          description: The reservation. Without `sync`, its screening may be that from before the change.
          content: {application/json: {schema: {$ref: '#/components/schemas/Reservation'}}}
        '202': {$ref: '#/components/responses/Undecided'}
      callbacks: {screened: {$ref: '#/components/callbacks/ReservationCallback'}}
  /reservations/{id}/stay:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
    get:
      operationId: getStay
      tags: [reservations]
      summary: Get what a guest may see of a reservation
      description: A page on any site may call it, with an SDK key and the reservation's token.
      security: [{apiKey: []}, {apiKey: [], guestToken: []}]
      responses:
        '200':
          description: The stay.
          content: {application/json: {schema: {$ref: '#/components/schemas/Stay'}}}
        '400': {$ref: '#/components/responses/Invalid'}
    options:
      operationId: preflightStay
      tags: [reservations]
      summary: Answer a browser's CORS preflight
      security: []
      responses:
        '204': {$ref: '#/components/responses/Preflight'}
components:
  parameters:
    ReservationID: {name: id, in: path, required: true, schema: {type: string}, example: R-1001}
    ByCode:
      name: pms
      in: query
      description: With any value, the path holds a confirmation code instead of an id.
      schema: {$ref: '#/components/schemas/PMS'}
    UsePMSID:
      name: usepmsid
      in: query
      description: The path holds an id although `pms` is given.
      schema: {$ref: '#/components/schemas/Switch'}
    Sync:
      name: sync
      in: query
      description: Answer only once the decision is made.
      schema: {$ref: '#/components/schemas/Switch'}
    SkipPortal:
      name: skip_gp
      in: query
      description: The reservation does not wait for the guest portal, and gets no invitation. It holds until a later request sets it to 0.
      schema: {$ref: '#/components/schemas/Switch'}
  responses:
    Undecided:
      description: No decision came within 15 seconds. The request is recorded, and will be decided.
      content: {application/json: {schema: {$ref: '#/components/schemas/Queued'}}}
  schemas:
    ReservationInput:
      example:
        id: R-1001
        confirmation_code: R-1001
        status: CONFIRMED
        source: direct
        listing_id: loft
        number_of_guests: 2
        total_price: 450
        check_in_date: '2027-04-01'
        check_out_date: '2027-04-04'
        guest: {first_name: Ada, last_name: Reis, email: ada@example.com, phone: '+442079460958'}
      properties:
        id: {maxLength: 512}
        event_id: {maxLength: 512}
        confirmation_code: {maxLength: 512}
        currency: {pattern: '^[A-Za-z]{3}$'}
        listing_timezone_name: {example: Europe/Lisbon}
        attributes: {additionalProperties: {oneOf: [{type: string, nullable: true}, {type: boolean}, {type: number}]}}
    ReservationPatch:
      x-patches: ReservationInput
      example: {number_of_guests: 3}
    ReservationStatus: {type: string, enum: [CONFIRMED, CANCELED, INQUIRY]}
    Queued:
      type: object
      required: [queued]
      properties:
        queued: {type: string, description: The reservation's id.}
        warning: &warning {type: string, description: Why the reservation that was posted is not its current state.}
    Stay:
      type: object
      required: [id, confirmation_code, status, listing_nickname, listing_timezone_name, number_of_guests, nights, check_in_date, check_out_date]
      properties:
        id: {type: string}
        confirmation_code: {type: string}
        status: {$ref: '#/components/schemas/ReservationStatus'}
        listing_nickname: {type: string, description: Empty unless the listing is stored.}
        listing_timezone_name: {type: string}
        number_of_guests: {type: integer, minimum: 0}
        nights: {type: integer, minimum: 0, description: Counted from the dates.}
        check_in_date: {$ref: '#/components/schemas/Moment'}
        check_out_date: {$ref: '#/components/schemas/Moment'}
    Reservation:
      x-extends: Stay
      required: [user_id, source, listing_id, total_price, average_daily_rate, currency, guest_portal_url, guest_token, guest, identification, created_at, updated_at, screening]
      properties:
        user_id: {type: string, description: The account that owns it.}
        source: {type: string}
        listing_id: {type: string}
        total_price: {type: number, minimum: 0}
        average_daily_rate: {type: number, minimum: 0}
        currency: {type: string}
        guest_portal_url: {type: string, nullable: true, description: "It works until the day of check-out ends. Null unless the stay is confirmed, and its source has a screen."}
        guest_token: {type: string, description: For the header x-guest-token. It lasts 30 days past check-out or the last change.}
        guest: {$ref: '#/components/schemas/Guest'}
        identification: {$ref: '#/components/schemas/Identification'}
        id_checks: {$ref: '#/components/schemas/IDChecks'}
        device: {$ref: '#/components/schemas/Device'}
        attributes: {$ref: '#/components/schemas/Attributes'}
        missing_fields: {$ref: '#/components/schemas/MissingFields'}
        created_at: {type: string, format: date-time}
        updated_at: {type: string, format: date-time}
        screening: {$ref: '#/components/schemas/Screening'}
        warning: *warning
    ReservationPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/Reservation'}}
