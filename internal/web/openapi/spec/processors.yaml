paths:
  /accounts/processors:
    get:
      operationId: listProcessors
      tags: [processors]
      summary: List the processors, with the URL to give to each
      responses:
        '200':
          description: The processors.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Processor'}}}}
  /accounts/processors/held:
    get:
      operationId: listHeldNotices
      tags: [processors]
      summary: List the notices whose reservation is not known yet
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses:
        '200':
          description: A page of them, oldest first.
          content: {application/json: {schema: {$ref: '#/components/schemas/HeldNoticePage'}}}
  /accounts/processors/{processor}:
    parameters:
      - {name: processor, in: path, required: true, schema: {$ref: '#/components/schemas/ProcessorName'}, example: stripe}
    put:
      operationId: connectProcessor
      tags: [processors]
      summary: Store the secret that a processor signs with
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ProcessorInput'}}}
      responses:
        '200':
          description: The processor.
          content: {application/json: {schema: {$ref: '#/components/schemas/Processor'}}}
    delete:
      operationId: disconnectProcessor
      tags: [processors]
      summary: Forget a processor's secret
      responses:
        '200':
          description: The processor.
          content: {application/json: {schema: {$ref: '#/components/schemas/Processor'}}}
  /webhooks/stripe/{account}:
    parameters: &account
      - {name: account, in: path, required: true, description: The account's id., schema: {type: string}, example: default}
    post:
      operationId: receiveStripe
      tags: [processors]
      summary: Take a webhook from Stripe
      description: The signature takes the place of a key.
      security: []
      parameters:
        - {name: Stripe-Signature, in: header, required: true, schema: {type: string}}
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, description: A Stripe event.}}}
      responses:
        '200':
          description: What became of it. An event of no interest counts nowhere.
          content: {application/json: {schema: {$ref: '#/components/schemas/Tally'}}}
        '401': &unsigned
          description: The signature is wrong, or the account has no secret to check it with.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '429': &full
          description: Too many notices are held to hold this dispute too.
          headers: {Retry-After: {$ref: '#/components/headers/RetryAfter'}}
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
  /webhooks/adyen/{account}:
    parameters: *account
    post:
      operationId: receiveAdyen
      tags: [processors]
      summary: Take a webhook from Adyen
      description: Each item's HMAC signature takes the place of a key.
      security: []
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, description: A standard notification of up to 1000 items.}}}
      responses:
        '200':
          description: Every item is dealt with.
          content: {text/plain: {schema: {type: string, enum: ['[accepted]']}}}
        '401': *unsigned
        '429': *full
components:
  schemas:
    ProcessorInput:
      type: object
      required: [secret]
      properties:
        secret:
          type: string
          description: Stripe's signing secret, or Adyen's HMAC key.
          pattern: '^(whsec_[!-~]+|[0-9A-Fa-f]{64})$'
          maxLength: 512
          example: whsec_example
    Processor:
      type: object
      required: [processor, connected, webhook_url]
      properties:
        processor: {$ref: '#/components/schemas/ProcessorName'}
        connected: {type: boolean, description: Whether its secret is stored.}
        webhook_url: {type: string, description: Where the processor is to send its webhooks.}
    Tally:
      type: object
      required: [placed, held, dropped]
      properties:
        placed: {type: integer, description: Recorded on a reservation.}
        held: {type: integer, description: Kept until their reservation is known.}
        dropped: {type: integer, description: "Unusable, and not worth sending again."}
        linked: {type: integer, description: "Checkout sessions, kept to place their payments. Left out if there are none."}
    HeldNotice:
      type: object
      required: [id, payment, received_at, expires_at]
      properties:
        id: {type: string}
        payment: {$ref: '#/components/schemas/Payment'}
        reservation: {type: string, description: The id in the payment's metadata.}
        reference: {type: string, description: The merchant's reference.}
        related: {type: array, items: {type: string}, description: The processor's ids for the same payment.}
        opens: {type: boolean, description: Whether it is an attempt to pay.}
        received_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
    HeldNoticePage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/HeldNotice'}}
