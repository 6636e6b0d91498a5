paths:
  /accounts/me:
    get:
      operationId: getOwnAccount
      tags: [accounts]
      summary: Get the key's account
      responses:
        '200':
          description: The account.
          content: {application/json: {schema: {$ref: '#/components/schemas/Account'}}}
    put:
      operationId: updateOwnAccount
      tags: [accounts]
      summary: Change some fields of the key's account
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/AccountInput'}}}
      responses:
        '200':
          description: The account.
          content: {application/json: {schema: {$ref: '#/components/schemas/Account'}}}
  /accounts:
    post:
      operationId: openAccount
      tags: [accounts]
      summary: Open an account, as a reseller
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/NewAccountInput'}}}
      responses:
        '200':
          description: The account, with its first key.
          content: {application/json: {schema: {$ref: '#/components/schemas/OpenedAccount'}}}
        '409': {$ref: '#/components/responses/Conflict'}
  /accounts/children:
    get:
      operationId: listChildren
      tags: [accounts]
      summary: List a reseller's accounts, oldest first
      parameters:
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses:
        '200':
          description: A page of them.
          content: {application/json: {schema: {$ref: '#/components/schemas/AccountPage'}}}
  /accounts/{id}:
    parameters:
      - $ref: '#/components/parameters/AccountID'
    get:
      operationId: getAccount
      tags: [accounts]
      summary: Get one of a reseller's accounts
      responses:
        '200':
          description: The account.
          content: {application/json: {schema: {$ref: '#/components/schemas/Account'}}}
    put:
      operationId: updateAccount
      tags: [accounts]
      summary: Change, suspend or disable one of a reseller's accounts
      description: The keys of a suspended or disabled account are refused. `is_suspended` and `is_active` in the body do as the parameters do.
      parameters:
        - {name: suspended, in: query, schema: {$ref: '#/components/schemas/Switch'}}
        - {name: status, in: query, schema: {type: string, enum: [active, disabled]}}
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/AccountInput'}}}
      responses:
        '200':
          description: The account.
          content: {application/json: {schema: {$ref: '#/components/schemas/Account'}}}
  /accounts/signup-link:
    get:
      operationId: getSignUpLink
      tags: [accounts]
      summary: Make a link that opens one account, as a reseller
      parameters:
        - {name: pms, in: query, required: true, description: The system that the new account uses., schema: {$ref: '#/components/schemas/PMS'}, example: api}
        - {name: redirect, in: query, description: An http or https URL to go on to afterwards., schema: {type: string, format: uri, maxLength: 2048}}
        - {name: hidepw, in: query, description: Ask for no password., schema: {$ref: '#/components/schemas/Switch'}}
      responses:
        '200':
          description: The link. It works once, within seven days.
          content: {application/json: {schema: {$ref: '#/components/schemas/SignUpLink'}}}
  /signup/{token}:
    parameters:
      - {name: token, in: path, required: true, description: From the sign-up link., schema: {type: string}, example: TOKEN}
    get:
      operationId: getSignUpForm
      tags: [accounts]
      summary: Show the sign-up form
      security: []
      responses:
        '200':
          description: The form.
          content: {text/html: {}}
        '403': &forbidden
          description: The link is false or has expired, or its reseller can open no more accounts.
          content: &either
            text/html: {}
            application/json: {schema: {$ref: '#/components/schemas/Error'}}
        '409': &used
          description: The link has been used.
          content: *either
    post:
      operationId: signUp
      tags: [accounts]
      summary: Open the account that a link is for
      description: A form is answered with a page, and JSON with JSON.
      security: []
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/SignUpInput'}}
          application/x-www-form-urlencoded: {schema: {$ref: '#/components/schemas/SignUpForm'}}
      responses:
        '200':
          description: The account, with its first key.
          content:
            text/html: {}
            application/json: {schema: {$ref: '#/components/schemas/OpenedAccount'}}
        '400': {description: A field is missing or wrong., content: *either}
        '403': *forbidden
        '409': *used
        '503':
          description: Latchkey is starting, or cannot use Kafka or Redis just now.
          headers: {Retry-After: {$ref: '#/components/headers/RetryAfter'}}
          content: *either
components:
  parameters:
    AccountID: {name: id, in: path, required: true, schema: {type: string}, example: seaside}
  schemas:
    Contact:
      type: object
      required: [name, email, phone]
      properties:
        name: {type: string}
        email: {type: string}
        phone: {type: string}
    Account:
      x-extends: Contact
      required: [id, company, is_active, is_suspended, is_reseller, last_login, created_at, billing]
      properties:
        id: {type: string}
        company: {$ref: '#/components/schemas/Contact'}
        is_active: {type: boolean}
        is_suspended: {type: boolean}
        is_reseller: {type: boolean}
        last_login: {type: string, format: date-time, nullable: true, description: "Null, as sign-ins are not recorded."}
        created_at: {type: string, format: date-time}
        billing:
          type: object
          properties:
            parent_account: {type: string, description: The reseller that opened it.}
        pms: {$ref: '#/components/schemas/PMS'}
    OpenedAccount:
      x-extends: Account
      required: [api_key]
      properties:
        api_key: {type: string, description: It is never shown again.}
    AccountPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/Account'}}
    AccountInput:
      type: object
      example: {name: Rui Lopes, company: {name: Seaside Stays}}
      properties:
        name: &name {type: string, maxLength: 200}
        email: &email {type: string, format: email, maxLength: 254}
        phone: &phone {type: string, maxLength: 50}
        company: &company
          type: object
          properties: {name: *name, email: *email, phone: *phone}
        password: &password {type: string, format: password, maxLength: 72, description: "Up to 72 bytes, and at sign-up at least 8."}
        is_reseller: {type: boolean, description: For the operator alone to set.}
    NewAccountInput:
      x-extends: AccountInput
      example: {id: seaside, name: Rui Lopes, email: rui@example.com}
      properties:
        id: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$', description: For the operator alone to set.}
    SignUpInput:
      type: object
      description: The password is required too, unless the link was made with `hidepw`.
      required: [name, email]
      example: {name: Rui Lopes, email: rui@example.com, password: tide-table-1987}
      properties: {name: *name, email: *email, phone: *phone, company: *company, password: *password}
    SignUpForm:
      type: object
      required: [name, email]
      properties: {name: *name, email: *email, phone: *phone, company: *name, password: *password}
    SignUpLink:
      type: object
      required: [url, expires_at]
      properties:
        url: {type: string}
        expires_at: {type: string, format: date-time}
