paths:
  /accounts/sources:
    get:
      operationId: listSourceConnections
      tags: [sources]
      summary: List the sources that can send webhooks, with the URL to give to each
      responses:
        '200':
          description: The four vendors, the config's sources, and any other that is connected.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/SourceConnection'}}}}
  /accounts/sources/{source}:
    parameters:
      - &source
        name: source
        in: path
        required: true
        description: "`hostaway`, `guesty`, `mews`, `cloudbeds`, or the name of an entry of the config's `sources`."
        schema: {type: string}
        example: hostaway
    get:
      operationId: getSourceConnection
      tags: [sources]
      summary: Show whether a source is connected, and what waits to be fetched from it
      responses:
        '200': &connection
          description: The source.
          content: {application/json: {schema: {$ref: '#/components/schemas/SourceConnection'}}}
    put:
      operationId: connectSource
      tags: [sources]
      summary: Store a source's credentials
      description: They replace all earlier ones, but a `secret` that is left out is kept. None is shown again.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SourceCredentialsInput'}}}
      responses:
        '200': *connection
    delete:
      operationId: disconnectSource
      tags: [sources]
      summary: Forget a source's credentials, and what waits to be fetched from it
      responses:
        '200': *connection
  /webhooks/{source}/{account}:
    parameters:
      - *source
      - {name: account, in: path, required: true, description: The account's id., schema: {type: string}, example: default}
    post:
      operationId: receiveFromSource
      tags: [sources]
      summary: Take a webhook from a source
      description: >-
        Guesty's Svix signature takes the place of a key. Every other source sends its secret as `token`,
        as a Bearer token, or as the password of Basic authentication.
      security: []
      parameters:
        - {name: token, in: query, description: The source's secret., schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              description: The sender's own JSON. A source without a vendor may also send an array of up to 1000 objects.
              oneOf: [{type: object}, {type: array, maxItems: 1000, items: {type: object}}]
      responses:
        '200':
          description: Its events are on the input topics, or it is of no interest.
          content: {application/json: {schema: {$ref: '#/components/schemas/SourceTally'}}}
        '202':
          description: Its reservations could not be fetched while the vendor waits. Their ids are stored, and they are fetched next.
          content: {application/json: {schema: {$ref: '#/components/schemas/SourceTally'}}}
        '401':
          description: The secret or the signature is wrong, or the account has not connected the source.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '429':
          description: The vendor's rate limit is reached, or too many webhooks wait to be fetched.
          headers: {Retry-After: {$ref: '#/components/headers/RetryAfter'}}
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '502':
          description: The vendor's API failed. Latchkey also tries again by itself.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
components:
  schemas:
    SourceCredentialsInput:
      type: object
      example: {secret: a-long-random-password}
      properties:
        secret:
          type: string
          maxLength: 512
          description: >-
            Guesty's signing secret, or for any other source 16 or more characters of your choice.
            If such a source has none yet and none is given, one is made.
        client_id: {type: string, maxLength: 512, description: For Guesty's Open API. With it the guest and the price of a v2 event are fetched.}
        client_secret: {type: string, maxLength: 512, description: For Guesty's Open API.}
        client_token: {type: string, maxLength: 512, description: Required for Mews.}
        access_token: {type: string, maxLength: 512, description: Required for Mews.}
        api_key: {type: string, maxLength: 512, description: Required for Cloudbeds.}
        base_url: {type: string, maxLength: 512, description: "The address of the vendor's API, for a sandbox, as in `https://api.mews-demo.com`."}
    SourceConnection:
      type: object
      required: [name, connected, fetches, pending, webhook_url]
      properties:
        name: {type: string}
        vendor: {type: string, enum: [hostaway, guesty, mews, cloudbeds-api], description: The vendor's preset. A source of any other system has none.}
        connected: {type: boolean, description: Whether its secret is stored.}
        fetches: {type: boolean, description: Whether credentials for the vendor's API are stored.}
        base_url: {type: string}
        pending: {type: integer, description: Reservations that wait to be fetched.}
        pending_reason: {type: string, description: Why the latest of them had to wait.}
        webhook_url: {type: string, description: Where the source is to send its webhooks. It holds the token only when `secret` is there too.}
        secret: {type: string, description: The secret that this request made. It is never shown again.}
    SourceTally:
      type: object
      required: [recorded, ignored, pending]
      properties:
        recorded: {type: integer, description: "Events that are on the input topics, repeats among them."}
        ignored: {type: integer, description: "What is not about a reservation, is left out by the mapping's `when`, or is about an erased reservation."}
        pending: {type: integer, description: Reservations that will be fetched after this answer.}
