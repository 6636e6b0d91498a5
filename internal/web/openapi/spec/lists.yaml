paths:
  /lists/{list}:
    parameters:
      - $ref: '#/components/parameters/List'
    get:
      operationId: listEntries
      tags: [lists]
      summary: List a list's entries, the newest first
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
        - {name: kind, in: query, schema: {$ref: '#/components/schemas/EntryKind'}}
        - name: value
          in: query
          description: With `kind`, only the entry for this value, in any spelling. `POST /lists/lookup` keeps it out of the URL.
          schema: {type: string, maxLength: 512}
      responses:
        '200':
          description: A page of those that have not expired.
          content: {application/json: {schema: {$ref: '#/components/schemas/EntryPage'}}}
    post:
      operationId: addEntry
      tags: [lists]
      summary: Put a value on a list
      description: A value that is there already takes the new note and expiry. It applies to later decisions, and re-screens nothing.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/EntryInput'}}}
      responses:
        '200': &entry
          description: The entry.
          content: {application/json: {schema: {$ref: '#/components/schemas/Entry'}}}
  /lists/{list}/batch:
    parameters:
      - $ref: '#/components/parameters/List'
    post:
      operationId: addEntries
      tags: [lists]
      summary: Put up to 1,000 values on a list
      description: If one is refused, none is added. An account may have 100,000 entries on its two lists.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/EntriesInput'}}}
      responses:
        '200':
          description: An entry for each, in the same order.
          content: {application/json: {schema: {$ref: '#/components/schemas/Entries'}}}
  /lists/{list}/delete:
    parameters:
      - $ref: '#/components/parameters/List'
    post:
      operationId: deleteValue
      tags: [lists]
      summary: Take a value off a list
      requestBody: &value
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ListValue'}}}
      responses:
        '200': &removed
          description: The entry that was removed.
          content: {application/json: {schema: {$ref: '#/components/schemas/Entry'}}}
  /lists/{list}/{entry}:
    parameters:
      - $ref: '#/components/parameters/List'
      - {name: entry, in: path, required: true, description: The entry's id., schema: {type: string}, example: ENTRY_ID}
    get:
      operationId: getEntry
      tags: [lists]
      summary: Get an entry
      responses:
        '200': *entry
    delete:
      operationId: deleteEntry
      tags: [lists]
      summary: Remove an entry
      responses:
        '200': *removed
  /lists/lookup:
    post:
      operationId: lookUpValue
      tags: [lists]
      summary: Find a value in both lists, as screening would
      requestBody: *value
      responses:
        '200':
          description: What matches it, domains and ranges that hold it included.
          content: {application/json: {schema: {$ref: '#/components/schemas/Finding'}}}
components:
  parameters:
    List: {name: list, in: path, required: true, schema: {$ref: '#/components/schemas/ListName'}, example: block}
  schemas:
    ListName: {type: string, enum: [block, allow]}
    ListValue:
      type: object
      required: [kind, value]
      example: {kind: email, value: eve@example.com}
      properties:
        kind: {$ref: '#/components/schemas/EntryKind'}
        value:
          type: string
          minLength: 1
          maxLength: 512
          description: In any spelling. A domain takes in its subdomains, an `ip` may be a CIDR range, and a card is its fingerprint or IIN-last4-MM-YYYY.
    EntryInput:
      x-extends: ListValue
      example: {kind: email, value: eve@example.com, note: Chargeback on R-1001.}
      properties:
        note: {type: string, maxLength: 500}
        expires_at: {$ref: '#/components/schemas/Moment'}
    EntriesInput:
      type: object
      required: [entries]
      example:
        entries:
          - {kind: domain, value: fraud.example}
          - {kind: ip, value: 203.0.113.0/24, expires_at: '2099-01-01'}
      properties:
        entries: {type: array, minItems: 1, maxItems: 1000, items: {$ref: '#/components/schemas/EntryInput'}}
    Entry:
      type: object
      required: [id, list, kind, hint, note, expires_at, author, created_at]
      properties:
        id: {type: string, description: "The same for the same account, list, kind and value."}
        list: {$ref: '#/components/schemas/ListName'}
        kind: {$ref: '#/components/schemas/EntryKind'}
        hint: {type: string, description: "A domain or a range itself, and a masked part of any other value, which is kept only as a hash.", example: e…@example.com}
        note: {type: string}
        expires_at: {type: string, format: date-time, nullable: true}
        author: {type: string, description: The id of the key that added it.}
        created_at: {type: string, format: date-time}
        canceled_by: {type: string, description: "On a block entry, the allow entry that has the same value, if there is one."}
        erased: {type: boolean, description: "Set on a block entry whose person has been erased. It still matches, and its hint and its note are empty."}
    Entries:
      type: object
      required: [entries]
      properties:
        entries: {type: array, items: {$ref: '#/components/schemas/Entry'}}
    EntryPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/Entry'}}
    Finding:
      type: object
      required: [blocked, allowed, entries]
      properties:
        blocked: {type: boolean, description: A block entry matches that no allow entry cancels.}
        allowed: {type: boolean, description: An allow entry matches.}
        entries: {type: array, description: "All that match, the narrowest first.", items: {$ref: '#/components/schemas/Entry'}}
