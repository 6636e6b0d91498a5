paths:
  /listings:
    get:
      operationId: listListings
      tags: [listings]
      summary: List the account's listings, by id
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses:
        '200':
          description: A page of them.
          content: {application/json: {schema: {$ref: '#/components/schemas/ListingPage'}}}
    post:
      operationId: createListing
      tags: [listings]
      summary: Store a listing
      description: It replaces any listing with the same `id` or `my_id`.
      parameters:
        - $ref: '#/components/parameters/Callback'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ListingInput'}}}
      responses:
        '200':
          description: The listing.
          content: {application/json: {schema: {$ref: '#/components/schemas/Listing'}}}
        '409': {$ref: '#/components/responses/Conflict'}
      callbacks: {stored: {$ref: '#/components/callbacks/ListingCallback'}}
  /listings/property-types:
    get:
      operationId: listPropertyTypes
      tags: [listings]
      summary: List the values of property_type
      responses:
        '200':
          description: The values.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/PropertyType'}}}}
  /listings/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}, example: loft}
      - name: pms
        in: query
        description: With any value, the path holds the listing's `my_id`.
        schema: {$ref: '#/components/schemas/PMS'}
    get:
      operationId: getListing
      tags: [listings]
      summary: Get a listing
      responses:
        '200':
          description: The listing.
          content: {application/json: {schema: {$ref: '#/components/schemas/Listing'}}}
    put:
      operationId: updateListing
      tags: [listings]
      summary: Change some fields of a listing
      parameters:
        - $ref: '#/components/parameters/Callback'
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/ListingPatch'}}}
      responses:
        '200':
          description: The listing.
          content: {application/json: {schema: {$ref: '#/components/schemas/Listing'}}}
        '409': {$ref: '#/components/responses/Conflict'}
      callbacks: {stored: {$ref: '#/components/callbacks/ListingCallback'}}
components:
  schemas:
    ListingDetails:
      type: object
      required: [status, name, nickname, property_type, accommodates]
      properties:
        id: {type: string, maxLength: 512, description: "It never changes. Default: my_id, else a new one."}
        my_id: {type: string, maxLength: 512, description: The id in your own system.}
        status: {type: string, enum: [ACTIVE, INACTIVE]}
        name: &name {type: string, minLength: 1, maxLength: 512}
        nickname: *name
        property_type: {$ref: '#/components/schemas/PropertyType'}
        accommodates: &count {type: number, minimum: 0, maximum: 100000}
        bedrooms: *count
        bathrooms: *count
        beds: *count
        check_in_time: &hour {type: number, minimum: 0, maximum: 24, description: "The local hour, where 15.5 is half past three."}
        check_out_time: *hour
        house_rules: {type: string, maxLength: 10000, description: "Plain text for the guest portal, in place of the account's."}
        location:
          type: object
          properties:
            street: &text {type: string, maxLength: 512}
            city: *text
            state: *text
            country: *text
            building: *text
            time_zone_name: {type: string, description: An IANA time zone., example: Europe/Lisbon}
    ListingInput:
      x-extends: ListingDetails
      example:
        id: loft
        my_id: loft
        status: ACTIVE
        name: Loft by the river
        nickname: Loft
        property_type: Apartment
        accommodates: 4
        check_in_time: 15
        location: {city: Porto, country: PT, time_zone_name: Europe/Lisbon}
    ListingPatch:
      x-patches: ListingInput
      example: {nickname: River loft}
    Listing:
      x-extends: ListingDetails
      required: [id, my_id, location, user_id, created_at, updated_at]
      properties:
        user_id: {type: string, description: The account that owns it.}
        created_at: {type: string, format: date-time}
        updated_at: {type: string, format: date-time}
    ListingPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/Listing'}}
