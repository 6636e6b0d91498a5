paths:
  /validate/phone/{number}:
    parameters: &phone
      - name: number
        in: path
        required: true
        description: In international format, or as it is dialled in `country`.
        schema: {type: string, maxLength: 250}
        example: '+447400123456'
      - name: country
        in: query
        description: The country of a number written without one, by its ISO code or its calling code. By default, the config's `phone_region`.
        schema: {type: string}
        example: GB
    get:
      operationId: validatePhone
      tags: [contact]
      summary: Check a phone number against its country's numbering plan
      description: It does not tell whether the number is in service.
      responses:
        '200':
          description: The verdict. An invalid number has a `reason`, and null for the rest.
          content: {application/json: {schema: {$ref: '#/components/schemas/PhoneValidation'}}}
  /lookup/phone/{number}:
    parameters: *phone
    get:
      operationId: lookUpPhone
      tags: [contact]
      summary: Get a phone number's line type, carrier and region
      description: All are those of the number's range as it was first assigned. An invalid number is a 400.
      responses:
        '200':
          description: What the numbering plans say.
          content: {application/json: {schema: {$ref: '#/components/schemas/PhoneLookup'}}}
  /validate/email/{email}:
    get:
      operationId: validateEmail
      tags: [contact]
      summary: Check an e-mail address
      description: DNS is asked only with `--check-mx`. No mail server is contacted, so a mailbox may still not exist.
      parameters:
        - {name: email, in: path, required: true, schema: {type: string}, example: ada@gmial.com}
      responses:
        '200':
          description: The verdict.
          content: {application/json: {schema: {$ref: '#/components/schemas/EmailValidation'}}}
  /lookup/ip/{ip}:
    parameters: &ip
      - {name: ip, in: path, required: true, description: An IPv4 or IPv6 address., schema: {type: string}, example: 81.2.69.142}
    get:
      operationId: locateIP
      tags: [contact]
      summary: Locate an IP address
      responses:
        '200':
          description: What the databases say. The rest is null.
          content: {application/json: {schema: {$ref: '#/components/schemas/IPLocation'}}}
        '400': {$ref: '#/components/responses/Invalid'}
        '404':
          description: The address is private or reserved, or no database knows it.
          content: &error {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '501':
          description: The config names no City or Country database under `lists.ip_databases`.
          content: *error
  /lookup/ip/{ip}/threats:
    parameters: *ip
    get:
      operationId: listIPThreats
      tags: [contact]
      summary: List what the operator's sources have against an IP address
      responses:
        '200':
          description: One report for each list that holds it, and each thing that a database says of it. A private or reserved address has none.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/IPThreat'}}}}
        '400': {$ref: '#/components/responses/Invalid'}
        '501':
          description: The config has no entries under `lists.ip_threats` or `lists.tor_exits`, and no Anonymous-IP database.
          content: *error
  /fraud/analyze:
    post:
      operationId: analyzeFraud
      tags: [contact]
      summary: Score a transaction from its contact details and the account's history
      description: The weights are set by hand, so the score is no probability. Nothing is stored or counted.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/FraudAnalysisInput'}}}
      responses:
        '200':
          description: The score, its reasons, and what it does not cover.
          content: {application/json: {schema: {$ref: '#/components/schemas/FraudAnalysis'}}}
components:
  schemas:
    PhoneValidation:
      type: object
      required: [valid, countryCode, phoneNumber, nationalFormat, internationalFormat]
      properties:
        valid: {type: boolean}
        reason: {type: string, example: is too short for its country}
        countryCode: {type: string, nullable: true, description: "Null too for a number of no country, such as a satellite phone's.", example: GB}
        phoneNumber: {type: string, nullable: true, description: In E.164., example: '+447400123456'}
        nationalFormat: {type: string, nullable: true, example: 07400 123456}
        internationalFormat: {type: string, nullable: true, example: +44 7400 123456}
    PhoneLookup:
      x-extends: PhoneValidation
      required: [carrier, region, timeZones]
      properties:
        carrier:
          type: object
          required: [name, type, note]
          properties:
            name: {type: string, nullable: true, description: "The range's original holder, which a ported number has left. Null for most landlines, and for the US and Canada.", example: Three}
            type:
              type: string
              enum: [mobile, landline, landline_or_mobile, voip, personal, toll_free, premium_rate, shared_cost, pager, company, voicemail]
            note: {type: string}
        region: {type: string, nullable: true, description: "A town, a state or else the country, in English.", example: United Kingdom}
        timeZones: {type: array, items: {type: string, example: Europe/London}}
    EmailValidation:
      type: object
      required: [status, result]
      properties:
        status:
          type: string
          enum: [VALID, RISKY, INVALID, UNKNOWN]
          description: "`RISKY` is disposable or likely mistyped. `UNKNOWN` would be valid, but DNS was asked and did not answer."
        result:
          type: object
          required: [wellFormed, domain, disposable, role, suggestion, mx]
          properties:
            reason: {type: string, description: Why the status is not `VALID`., example: looks mistyped}
            wellFormed: {type: boolean, description: "The syntax is right, and the top-level domain exists."}
            domain: {type: string, nullable: true, description: In lower case and ASCII., example: gmial.com}
            disposable: {type: boolean}
            role: {type: boolean, description: "It is a function's, such as `info@`."}
            suggestion: {type: string, nullable: true, example: ada@gmail.com}
            mx:
              type: string
              enum: [not_checked, found, implicit, null_mx, none, failed]
              description: "`implicit` is a domain with an address and no MX record. `null_mx` and `none` take no mail."
    IPLocation:
      type: object
      required: [country_code, country_name, region, city, postal_code, time_zone_name, latitude, longitude, accuracy_radius_km, source, asn, organization]
      properties:
        country_code: {type: string, nullable: true, example: GB}
        country_name: {type: string, nullable: true, example: United Kingdom}
        region: {type: string, nullable: true, example: England}
        city: {type: string, nullable: true, example: London}
        postal_code: {type: string, nullable: true}
        time_zone_name: {type: string, nullable: true, example: Europe/London}
        latitude: {type: number, nullable: true, example: 51.5142}
        longitude: {type: number, nullable: true, example: -0.0931}
        accuracy_radius_km: {type: integer, nullable: true, example: 10}
        source: {type: string, nullable: true, description: The type of the database that gave the place., example: GeoLite2-City}
        asn: {type: integer, format: int64, nullable: true}
        organization: {type: string, nullable: true, description: The holder of `asn`.}
    IPThreat:
      type: object
      required: [type, source, high_risk]
      properties:
        type: {type: string, enum: [listed, tor, public_proxy, residential_proxy, vpn, hosting]}
        source: {type: string, description: "The name of the list's file, or the database's type.", example: firehol_level1.netset}
        high_risk: {type: boolean, description: It sets the feature `ip_threat` and the booking flag `high_risk_ip`.}
    FraudAnalysisInput:
      type: object
      description: At least one of `email`, `phoneNumber`, `ipAddress`, `deviceFingerprint` and `cardFingerprint` is required. A country or an IP address that cannot be read is listed under `unchecked`.
      properties:
        email: {type: string, maxLength: 512, description: "A malformed one is a reason, and no error."}
        phoneNumber: {type: string, maxLength: 512, description: "A malformed one is a reason, and no error."}
        phoneCountry: {type: string, description: The ISO code or the calling code for a number written without one.}
        ipAddress: {type: string}
        billingCountry: {type: string, description: An ISO code of two or three letters.}
        deviceFingerprint: {type: string, maxLength: 512, description: As in a reservation's `device`.}
        cardFingerprint: {type: string, maxLength: 512, description: As in a payment event.}
        billingZip: {type: string, description: Not checked.}
        sessionToken: {type: string, description: Not checked.}
        productToken: {type: string, description: Not checked.}
      example: {email: ada@tempmail.org, phoneNumber: '+447400123456', ipAddress: 81.2.69.142, billingCountry: US}
    FraudAnalysis:
      type: object
      required: [score, status, cacheKey, reasons, unchecked]
      properties:
        score: {type: integer, minimum: 0, maximum: 100}
        status: {type: string, enum: [pass, review, decline], description: "Up to 30, up to 70, and above."}
        cacheKey: {type: string, description: "The same for the same account, details and config. Latchkey itself caches nothing."}
        reasons:
          type: array
          description: The heaviest first, after any `allow_list`.
          items:
            type: object
            required: [code, text, weight]
            properties:
              code: {type: string, example: email_disposable}
              text: {type: string, example: the e-mail address is disposable}
              weight: {type: number, minimum: 0, maximum: 1, example: 0.35}
        unchecked:
          type: array
          description: What the score says nothing about, for want of an input or a source.
          items:
            type: object
            required: [check, reason]
            properties:
              check: {type: string, example: email_mx}
              reason: {type: string, example: it needs --check-mx}
