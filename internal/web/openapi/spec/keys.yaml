paths:
  /accounts/keys:
    get:
      operationId: listKeys
      tags: [accounts]
      summary: List the account's keys, oldest first
      responses:
        '200':
          description: The keys.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Key'}}}}
    post:
      operationId: createKey
      tags: [accounts]
      summary: Make a key
      description: An account may have 100.
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/KeyInput'}}}
      responses:
        '200':
          description: The key, with its whole value.
          content: {application/json: {schema: {$ref: '#/components/schemas/Key'}}}
  /accounts/keys/{key}:
    parameters:
      - {name: key, in: path, required: true, description: "The key's id, not its value.", schema: {type: string}, example: KEY_ID}
    put:
      operationId: updateKey
      tags: [accounts]
      summary: Describe, disable or enable a key
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/KeyDescriptionInput'}}}
      responses:
        '200':
          description: The key.
          content: {application/json: {schema: {$ref: '#/components/schemas/Key'}}}
    delete:
      operationId: deleteKey
      tags: [accounts]
      summary: Revoke a key
      responses:
        '200':
          description: It opens nothing any more.
          content: {application/json: {schema: {$ref: '#/components/schemas/Message'}}}
  /accounts/children/keys:
    get:
      operationId: listChildrenKeys
      tags: [accounts]
      summary: List the keys of all a reseller's accounts
      responses:
        '200':
          description: The keys.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Key'}}}}
  /accounts/{id}/keys:
    parameters:
      - $ref: '#/components/parameters/AccountID'
    post:
      operationId: createChildKey
      tags: [accounts]
      summary: Make a key for one of a reseller's accounts
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/KeyInput'}}}
      responses:
        '200':
          description: The key, with its whole value.
          content: {application/json: {schema: {$ref: '#/components/schemas/Key'}}}
components:
  schemas:
    KeyInput:
      type: object
      properties:
        description: &description {type: string, maxLength: 500, example: Booking site}
        sdk: {type: boolean, default: false, description: An SDK key may be published. It reaches only guest-facing routes.}
    KeyDescriptionInput:
      type: object
      anyOf: [{required: [description]}, {required: [enabled]}]
      properties:
        description: *description
        enabled: {type: boolean}
    Key:
      type: object
      required: [id, account_id, name, value, enabled, created_at, updated_at, description, sdk]
      properties:
        id: {type: string}
        account_id: {type: string}
        name: {type: string, description: A hint made of the value's last four characters.}
        value: {type: string, description: "Whole in the reply that makes the key, and the hint ever after."}
        enabled: {type: boolean}
        created_at: {type: string, format: date-time}
        updated_at: {type: string, format: date-time}
        description: {type: string}
        sdk: {type: boolean}
