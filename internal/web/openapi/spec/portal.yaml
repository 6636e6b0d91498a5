# The pages under /portal/ are for guests' browsers, and are no part of the API.
paths:
  /accounts/me/screens:
    get:
      operationId: getMyScreens
      tags: [portal]
      summary: Get the account's screens and house rules
      responses: &settings
        '200':
          description: The settings.
          content: {application/json: {schema: {$ref: '#/components/schemas/PortalSettings'}}}
    put:
      operationId: setMyScreens
      tags: [portal]
      summary: Set the account's screens or house rules
      description: &setting >-
        `config_data` replaces all of its key's sources. An account uses the portal once it has enabled a screen.
        Enabling one that Latchkey does not offer is refused.
      requestBody: &change
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ScreensInput'}}}
      responses: &changed
        '200':
          description: What was stored.
          content: {application/json: {schema: {$ref: '#/components/schemas/ScreensChanged'}}}
  /accounts/{id}/screens:
    parameters:
      - {name: id, in: path, required: true, description: "The caller's own account, or one that it resells.", schema: {type: string}, example: default}
    get:
      operationId: getScreens
      tags: [portal]
      summary: Get an account's screens and house rules
      responses: *settings
    put:
      operationId: setScreens
      tags: [portal]
      summary: Set an account's screens or house rules
      description: *setting
      requestBody: *change
      responses: *changed
  /reservations/{id}/screens:
    parameters: &reservation
      - $ref: '#/components/parameters/ReservationID'
      - $ref: '#/components/parameters/ByCode'
      - $ref: '#/components/parameters/UsePMSID'
    get:
      operationId: getReservationScreens
      tags: [portal]
      summary: Get the screens for a reservation's source and guest
      responses:
        '200':
          description: Every screen.
          content: {application/json: {schema: {$ref: '#/components/schemas/Screens'}}}
  /reservations/{id}/guestportal:
    parameters: *reservation
    get:
      operationId: getGuestPortal
      tags: [portal]
      summary: Get what the guest has entered
      responses:
        '200':
          description: The guest's answers.
          content: {application/json: {schema: {$ref: '#/components/schemas/GuestPortal'}}}
  /reservations/{id}/messages:
    parameters: *reservation
    get:
      operationId: listMessages
      tags: [portal]
      summary: List a reservation's invitations
      responses:
        '200':
          description: The oldest first.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/GuestMessage'}}}}
    post:
      operationId: sendInvitation
      tags: [portal]
      summary: Send the invitation again
      description: A reservation from before the portal was turned on then waits for it. One may have ten invitations.
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/InvitationInput'}}}
      responses:
        '200':
          description: It is queued.
          content: {application/json: {schema: {$ref: '#/components/schemas/GuestMessage'}}}
        '409':
          description: The guest has nothing to do or cannot be reached, or has had ten.
          content: &error {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '501':
          description: The server has no `--smtp-url`, and no `stargate_webhook_url` can take its place.
          content: *error
components:
  schemas:
    PortalStatus: {type: string, enum: [DISABLED, SKIPPED, NOT_STARTED, IN_PROGRESS, COMPLETED, EXPIRED]}
    Screens:
      type: object
      description: A screen that a request leaves out is disabled.
      properties:
        AboutYou: &offered {type: string, enum: [enabled, disabled]}
        GuestList: *offered
        PurposeOfStay: *offered
        HouseRules: *offered
        IDVerification: *offered
        IDCollection: *offered
        AuthorityReporting: &never {type: string, enum: [disabled]}
        BuildingScreen: *never
        BackgroundCheck: *never
        CreditCheck: *never
        SecurityDeposit: *never
        UsageAgreement: *never
        Coronavirus: *never
        CustomScreen: *never
        FileUpload: *never
        LongTerm: *never
        TimeInfoEdit: *never
        SexOffendersAddon: *never
        SocialVerificationAddon: *never
        SanctionsSearchAddon: *never
        FraudDetectionAddon: *never
        AdverseMediaSearchAddon: *never
    SourceScreens:
      type: object
      required: [source, screens]
      properties:
        source: {type: string, maxLength: 100, description: "A booking's source in any case, or default for any other."}
        screens: {$ref: '#/components/schemas/Screens'}
    PortalSettings:
      type: object
      required: [guest_portal_screens_by_source, guest_portal_screens_for_repeat_guests, house_rules]
      properties:
        guest_portal_screens_by_source: &sources {type: array, maxItems: 100, items: {$ref: '#/components/schemas/SourceScreens'}}
        guest_portal_screens_for_repeat_guests: *sources
        house_rules: &rules {type: string, maxLength: 10000, description: Plain text. A listing's own take their place.}
    ScreensInput:
      type: object
      description: "`config_key` with `config_data`, or `house_rules`, or all three."
      example:
        config_key: guest_portal_screens_by_source
        config_data: [{source: direct, screens: {AboutYou: enabled, HouseRules: enabled}}]
      properties:
        config_key: &key {type: string, enum: [guest_portal_screens_by_source, guest_portal_screens_for_repeat_guests]}
        config_data: *sources
        house_rules: *rules
    ScreensChanged:
      type: object
      properties:
        config_key: *key
        config_data: *sources
        house_rules: *rules
        warning: {type: string, description: What the server or the account lacks for the portal to work in full.}
    GuestPortal:
      type: object
      description: What the guest has not entered is null.
      required: [id, user_id, status, guest_portal_url, full_name, phone, email, address, name_on_card, security_deposit, guests, purpose_of_stay, purpose_note, house_rules, waiver, last_step, completed, completed_at, updated_at]
      properties:
        id: {type: string, description: The reservation.}
        user_id: {type: string, description: The account that owns it.}
        status: {$ref: '#/components/schemas/PortalStatus'}
        guest_portal_url: &text {type: string, nullable: true}
        full_name: *text
        phone: *text
        email: *text
        address: *text
        name_on_card: {type: string, nullable: true, description: From the latest payment event that has one.}
        security_deposit: {type: boolean, description: A charge or an authorization with that purpose has succeeded.}
        guests:
          type: array
          items:
            type: object
            required: [full_name, minor]
            properties:
              full_name: {type: string}
              minor: {type: boolean, description: Under 18.}
        purpose_of_stay: {type: string, nullable: true, enum: [leisure, business, visit, event, relocation, other, null]}
        purpose_note: *text
        house_rules:
          type: object
          nullable: true
          required: [text, accepted_at]
          properties:
            text: {type: string, description: As it was accepted.}
            accepted_at: &time {type: string, format: date-time}
        waiver: {type: string, nullable: true, enum: [repeat_guest, no_screens, stay_over, null], description: Why the wait for the guest was called off.}
        last_step: {type: string, nullable: true, enum: [AboutYou, GuestList, PurposeOfStay, HouseRules, IDCheck, null]}
        completed: {type: boolean}
        completed_at: &moment {type: string, format: date-time, nullable: true}
        updated_at: *moment
    InvitationInput:
      type: object
      properties:
        channel: {type: string, enum: [email, webhook], description: "By default the webhook, if the account has one."}
    GuestMessage:
      type: object
      required: [id, type, channel, to, status, error, attempts, created_at, sent_at]
      properties:
        id: {type: string}
        type: &type {type: string, enum: [invitation]}
        channel: {type: string, nullable: true, enum: [email, webhook, null], description: Null if there was no way to send it.}
        to: {type: string, nullable: true, description: The e-mail address.}
        status: {type: string, enum: [queued, sent, failed]}
        error: {type: string, nullable: true, description: "Why it failed, or while it is queued why the last attempt did."}
        attempts: {type: integer, minimum: 0}
        created_at: *time
        sent_at: *moment
    MessageWebhook:
      type: object
      required: [id, type, reservation_id, user_id, confirmation_code, source, guest, subject, text, html, guest_portal_url, expires_at, created_at]
      properties:
        id: {type: string, description: As in the reservation's messages.}
        type: *type
        reservation_id: {type: string}
        user_id: {type: string}
        confirmation_code: {type: string}
        source: {type: string}
        guest: {$ref: '#/components/schemas/Guest'}
        subject: {type: string}
        text: {type: string}
        html: {type: string}
        guest_portal_url: {type: string}
        expires_at: *time
        created_at: *time
