# Decision comes from the Avro schema.
paths:
  /reservations/{id}/status:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: getStatus
      tags: [reservations]
      summary: Get where a reservation's screening stands
      responses:
        '200':
          description: The status.
          content: {application/json: {schema: {$ref: '#/components/schemas/Screening'}}}
    post:
      operationId: supervise
      tags: [reservations]
      summary: Approve or decline a reservation
      description: A person's verdict outranks the rules and the models. Give a verdict, notes, or both.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SupervisionInput'}}}
      responses:
        '200':
          description: The status that follows.
          content: {application/json: {schema: {$ref: '#/components/schemas/Screening'}}}
        '202': {$ref: '#/components/responses/Undecided'}
  /reservations/{id}/summary:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: getSummary
      tags: [reservations]
      summary: Get a reservation's main risks and next steps
      responses:
        '200':
          description: The summary.
          content: {application/json: {schema: {$ref: '#/components/schemas/Summary'}}}
  /reservations/{id}/notes:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: listNotes
      tags: [reservations]
      summary: List a reservation's notes, oldest first
      responses:
        '200':
          description: The notes.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Note'}}}}
    post:
      operationId: addNote
      tags: [reservations]
      summary: Add a note to a reservation
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/NoteInput'}}}
      responses:
        '200':
          description: The note.
          content: {application/json: {schema: {$ref: '#/components/schemas/Note'}}}
  /reservations/{id}/decisions:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: listDecisions
      tags: [reservations]
      summary: List a reservation's decisions, oldest first
      responses:
        '200':
          description: The decisions.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Decision'}}}}
  /bookings/{id}/monitor:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
    get:
      operationId: monitorDecisions
      tags: [reservations]
      summary: Follow a reservation's decisions as they are made
      description: The stream stays open, and waits for a reservation that is not known yet. An instance holds 1,000 at most.
      parameters:
        - name: Last-Event-ID
          in: header
          description: The last revision that you have. Without it, the current decision comes first.
          schema: {type: integer, minimum: 0}
      responses:
        '200':
          description: Server-sent events, each with a Decision as its `data` and the revision as its `id`.
          content: {text/event-stream: {}}
        '400': {$ref: '#/components/responses/Invalid'}
  /velocity:
    get:
      operationId: getVelocity
      tags: [reservations]
      summary: Get an identifier's counters
      description: Give exactly one of the five identifiers. The counters are those that a new booking with it would get.
      parameters:
        - {name: email, in: query, schema: {type: string}, example: ada@example.com}
        - {name: phone, in: query, schema: {type: string}}
        - {name: card, in: query, description: "A fingerprint, or IIN-last4-MM-YYYY.", schema: {type: string}}
        - {name: device, in: query, description: A fingerprint., schema: {type: string}}
        - {name: ip, in: query, schema: {type: string}}
        - {name: at, in: query, description: "When to count. Default: now.", schema: {$ref: '#/components/schemas/Moment'}}
      responses:
        '200':
          description: The counters.
          content: {application/json: {schema: {$ref: '#/components/schemas/Velocity'}}}
components:
  schemas:
    Outcome: {type: string, enum: [approve, review, flag, decline]}
    ScreeningStatus: {type: string, enum: [pending, verified, review]}
    Decision:
      properties:
        supervised: {enum: [approve, decline]}
    Screening:
      type: object
      description: What is not known yet is null.
      required: [status, pms_status, supervised, fraud, reason, guestportal_completed, business_rules, outcome, risk_color, reopened, revision]
      properties:
        status: {$ref: '#/components/schemas/ScreeningStatus'}
        pms_status: {type: string, nullable: true, enum: [CONFIRMED, CANCELED, INQUIRY, null]}
        supervised: &verdict {type: string, nullable: true, enum: [approve, decline, null], description: A person's verdict.}
        fraud: {type: boolean, description: The verdict is a decline that a person marked as fraud.}
        reason: {type: string}
        guestportal_completed: {type: boolean}
        business_rules: {type: array, description: "The names of the live rules that matched, `block-list` and `allow-list` among them.", items: {type: string}}
        outcome: {type: string, nullable: true, enum: [approve, review, flag, decline, null]}
        risk_color: &color {type: string, nullable: true, enum: [green, yellow, orange, red, null]}
        reopened: {type: boolean, description: Grave evidence has come since a person approved.}
        revision: {type: integer, minimum: 0, description: "That of the decision, or 0 before the first."}
    Summary:
      type: object
      required: [guest_portal_status, guest_portal_last_screen, verification_composite_status, verification_status, verification_status_reason, risk_color, top_risks, top_recommendations, details, supervised_status]
      description: "`verification_status` is the view of the rules and the models. The composite status adds a person's verdict."
      properties:
        guest_portal_status: {$ref: '#/components/schemas/PortalStatus'}
        guest_portal_last_screen: {type: string, nullable: true}
        verification_composite_status: {$ref: '#/components/schemas/ScreeningStatus'}
        verification_status: {$ref: '#/components/schemas/ScreeningStatus'}
        verification_status_reason: {type: string}
        risk_color: *color
        top_risks: {type: array, description: "The weightiest reasons against it, even if they were overruled.", items: {type: string}}
        top_recommendations: {type: array, items: {type: string}}
        supervised_status: *verdict
        details:
          description: The current decision. It is empty until there is one.
          oneOf:
            - $ref: '#/components/schemas/Decision'
            - {type: object, maxProperties: 0}
    SupervisionInput:
      type: object
      anyOf: [{required: [supervised]}, {required: [notes]}]
      example: {supervised: approve, notes: The guest confirmed by phone.}
      properties:
        supervised: {type: string, enum: [approve, decline]}
        fraud: {type: boolean, description: "With `decline`, marks the reservation as fraud, which is a label for training. The next verdict replaces the mark."}
        notes: {type: string, maxLength: 10000, description: Also read under the name note.}
    NoteInput:
      type: object
      required: [note]
      properties:
        note: {type: string, minLength: 1, maxLength: 10000, description: Also read under the name notes., example: Asked for a deposit.}
    Note:
      type: object
      required: [id, note, supervised, fraud, author, created_at]
      properties:
        id: {type: string}
        note: {type: string}
        supervised: *verdict
        fraud: {type: boolean, description: The verdict that came with it had the fraud mark.}
        author: {type: string, description: The id of the key that sent it.}
        created_at: {type: string, format: date-time}
    Velocity:
      type: object
      required: [kind, at, counters, capped]
      properties:
        kind: {type: string, enum: [email, phone, card, device, ip]}
        at: {type: string, format: date-time}
        counters: {type: object, description: By the name of the feature., additionalProperties: {type: integer}}
        capped: {type: array, description: The counters that stopped at their limit., items: {type: string}}
