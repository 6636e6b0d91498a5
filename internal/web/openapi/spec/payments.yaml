# Payment and PaymentInput come from the Avro schema.
paths:
  /reservations/{id}/payment-event:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    post:
      operationId: addPaymentEvent
      tags: [reservations]
      summary: Report a payment event
      description: It may come before its reservation. Sending it twice records it once.
      parameters:
        - $ref: '#/components/parameters/Sync'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/PaymentInput'}}}
      responses:
        '200':
          description: What became of the event.
          content: {application/json: {schema: {$ref: '#/components/schemas/Message'}}}
        '202': {$ref: '#/components/responses/Undecided'}
  /reservations/{id}/payments:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: getPayments
      tags: [reservations]
      summary: Get a reservation's payment events, by purpose
      responses:
        '200':
          description: The events.
          content: {application/json: {schema: {$ref: '#/components/schemas/Payments'}}}
components:
  schemas:
    PaymentInput:
      example:
        event_source: stripe
        event_id: ch_1001
        event_type: charge
        event_status: failure
        processor_status_code: insufficient_funds
        amount: 450
        card_fingerprint: card-1
      properties:
        event_id: {maxLength: 512}
        currency: {pattern: '^[A-Za-z]{3}$'}
        card_country: &country {pattern: '^[A-Za-z]{2}$'}
        billing_country_code: *country
        card_iin: {pattern: '^[0-9]{4,8}$'}
        card_last4: {pattern: '^[0-9]{1,4}$'}
        card_expiry_month: {pattern: '^[0-9]{1,2}$'}
        card_expiry_year: {pattern: '^([0-9]{2}){1,2}$'}
        attributes: {additionalProperties: {oneOf: [{type: string, nullable: true}, {type: boolean}, {type: number}]}}
    Payments:
      type: object
      description: Grouped by the attribute `purpose`. Any other purpose, or none, counts as `payment_validation`.
      required: [security_deposit, payment_validation, damage_waiver, extra_services]
      properties:
        security_deposit: {$ref: '#/components/schemas/Purpose'}
        payment_validation: {$ref: '#/components/schemas/Purpose'}
        damage_waiver: {$ref: '#/components/schemas/Purpose'}
        extra_services: {$ref: '#/components/schemas/Purpose'}
    Purpose:
      type: object
      description: The events, oldest first, beside the main fields of the latest success or failure.
      required: [events]
      properties:
        event_type: {type: string}
        event_status: {type: string, enum: [success, failure]}
        amount: {type: number}
        currency: {type: string}
        events: {type: array, items: {$ref: '#/components/schemas/Payment'}}
