paths:
  /accounts/webhooks:
    get:
      operationId: listWebhooks
      tags: [webhooks]
      summary: List the account's webhooks, with its signing secret
      responses:
        '200':
          description: The webhooks.
          content: {application/json: {schema: {$ref: '#/components/schemas/Webhooks'}}}
    post:
      operationId: addWebhook
      tags: [webhooks]
      summary: Register a URL for one kind of news
      description: >-
        An account may have 50.
        A private address gets nothing unless the operator allows it.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/WebhookInput'}}}
      responses:
        '200':
          description: It is registered.
          content: {application/json: {schema: {$ref: '#/components/schemas/WebhookSecret'}}}
      callbacks:
        screening_webhook_url:
          '{$request.body#/webhook_url}':
            post:
              summary: "screening.changed: a first decision, a new outcome, other rules that match, or a person's verdict or note"
              parameters: &signed
                - {name: webhook-id, in: header, required: true, description: The same on every attempt., schema: {type: string}}
                - {name: webhook-timestamp, in: header, required: true, description: "The attempt's time, in Unix seconds.", schema: {type: integer}}
                - {name: webhook-signature, in: header, required: true, description: "As Standard Webhooks defines it, with the account's secret.", schema: {type: string}}
                - {name: Latchkey-Event, in: header, required: true, schema: {$ref: '#/components/schemas/WebhookType'}}
                - {name: Latchkey-Account, in: header, required: true, description: "The account's id, escaped as in a URL.", schema: {type: string}}
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/ScreeningWebhook'}}}
              responses: &taken
                2XX: {description: It is delivered.}
                default: {description: The attempt has failed. The delivery log shows whether another follows.}
        reservation_webhook_url:
          '{$request.body#/webhook_url}':
            post: &reservation
              summary: "reservation.changed: a reservation was made or changed, and is screened"
              parameters: *signed
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/Reservation'}}}
              responses: *taken
        listing_webhook_url:
          '{$request.body#/webhook_url}':
            post: &listing
              summary: "listing.changed: a listing was stored"
              parameters: *signed
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/Listing'}}}
              responses: *taken
        account_webhook_url:
          '{$request.body#/webhook_url}':
            post:
              summary: "account.changed: the account, or one that it resells, was opened or changed"
              parameters: *signed
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/Account'}}}
              responses: *taken
        guest_portal_webhook_url:
          '{$request.body#/webhook_url}':
            post:
              summary: "guest_portal.completed: a guest has finished the portal"
              parameters: *signed
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/GuestPortal'}}}
              responses: *taken
        stargate_webhook_url:
          '{$request.body#/webhook_url}':
            post:
              summary: "message.created: an invitation, for the receiver to pass on to the guest"
              parameters: *signed
              requestBody:
                required: true
                content: {application/json: {schema: {$ref: '#/components/schemas/MessageWebhook'}}}
              responses: *taken
    delete:
      operationId: removeWebhooks
      tags: [webhooks]
      summary: Remove one URL of a key, or all of them
      description: The two parameters may come as a JSON body instead. `webhook_key` must be in one place or the other.
      parameters:
        - {name: webhook_key, in: query, schema: {$ref: '#/components/schemas/WebhookKey'}, example: listing_webhook_url}
        - {name: webhook_url, in: query, schema: {type: string}}
      responses:
        '200':
          description: How many were removed.
          content: {application/json: {schema: {$ref: '#/components/schemas/Message'}}}
        '413': {$ref: '#/components/responses/TooLarge'}
  /accounts/webhooks/secret:
    post:
      operationId: rotateWebhookSecret
      tags: [webhooks]
      summary: Replace the signing secret
      responses:
        '200':
          description: The new secret.
          content: {application/json: {schema: {$ref: '#/components/schemas/WebhookSecret'}}}
  /accounts/webhooks/deliveries:
    get:
      operationId: listDeliveries
      tags: [webhooks]
      summary: List recent deliveries and how they went
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
        - {name: state, in: query, schema: {$ref: '#/components/schemas/DeliveryState'}}
        - {name: subject, in: query, description: "The id of a reservation, a listing or an account.", schema: {type: string}}
      responses:
        '200':
          description: A page of them.
          content: {application/json: {schema: {$ref: '#/components/schemas/DeliveryPage'}}}
components:
  callbacks:
    ReservationCallback:
      '{$request.query.callback}': {post: *reservation}
    ListingCallback:
      '{$request.query.callback}': {post: *listing}
  schemas:
    WebhookType: {type: string, enum: [screening.changed, reservation.changed, listing.changed, account.changed, guest_portal.completed, message.created]}
    WebhookInput:
      type: object
      required: [webhook_key, webhook_url]
      example: {webhook_key: screening_webhook_url, webhook_url: 'https://pms.example/latchkey'}
      properties:
        webhook_key: {$ref: '#/components/schemas/WebhookKey'}
        webhook_url: {type: string, format: uri, maxLength: 2048, description: An http or https URL.}
    WebhookSecret:
      x-extends: Message
      required: [secret]
      properties:
        secret: &secret {type: string, pattern: ^whsec_, description: It signs the account's webhooks and callbacks.}
    Webhooks:
      type: object
      required: [webhooks, secret]
      properties:
        secret: *secret
        webhooks:
          type: array
          items:
            type: object
            required: [webhook_key, webhook_url, created_at]
            properties:
              webhook_key: {$ref: '#/components/schemas/WebhookKey'}
              webhook_url: {type: string}
              created_at: {type: string, format: date-time}
    ScreeningWebhook:
      x-extends: Screening
      required: [id, user_id, notes, decision_id, decided_at]
      properties:
        id: {type: string, description: The reservation.}
        user_id: {type: string, description: The account that owns it.}
        confirmation_code: {type: string, description: Absent until the reservation itself has arrived.}
        notes: {type: string, description: The latest note at the time of the decision.}
        decision_id: {type: string}
        decided_at: {type: string, format: date-time}
    DeliveryState: {type: string, enum: [pending, delivered, failed, canceled]}
    Delivery:
      type: object
      required: [id, url, webhook_key, type, subject, state, attempts, created_at]
      properties:
        id: {type: string, description: What was sent as webhook-id.}
        url: {type: string}
        webhook_key: {type: string, description: "The webhook's key, or the word callback, or email for an invitation by mail, which has no URL."}
        type: {$ref: '#/components/schemas/WebhookType'}
        subject: {type: string}
        state: {$ref: '#/components/schemas/DeliveryState'}
        attempts: {type: integer, minimum: 0}
        last_status: {type: integer, description: The receiver's HTTP status.}
        last_error: {type: string}
        created_at: {type: string, format: date-time}
        last_attempt_at: {type: string, format: date-time}
        next_attempt_at: {type: string, format: date-time}
    DeliveryPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/Delivery'}}
