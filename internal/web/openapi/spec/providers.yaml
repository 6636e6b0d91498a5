paths:
  /lookup/whois/{domain}:
    parameters: &domain
      - {name: domain, in: path, required: true, description: A host's name stands for the registered domain that it is under., schema: {type: string}, example: example.com}
    get:
      operationId: lookUpWhois
      tags: [providers]
      summary: Get a domain's registration, by RDAP
      responses:
        '200':
          description: Its record, or none if it is not registered.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/DomainRecord'}}}}
        '400': &invalid {$ref: '#/components/responses/Invalid'}
        '501': &off {$ref: '#/components/responses/NotSetUp'}
        '502': &failed {$ref: '#/components/responses/Upstream'}
  /lookup/company/{domain}:
    parameters: *domain
    get:
      operationId: lookUpCompany
      tags: [providers]
      summary: Get the organisation that holds a domain, by RDAP
      responses:
        '200':
          description: The registrant, in its own unchecked words. Most are withheld, and the list is then empty.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/DomainCompany'}}}}
        '400': *invalid
        '501': *off
        '502': *failed
  /lookup/breaches/{email}:
    get:
      operationId: lookUpBreaches
      tags: [providers]
      summary: List the breaches that exposed an address, by Have I Been Pwned
      parameters:
        - {name: email, in: path, required: true, schema: {type: string}, example: ada@example.com}
      responses:
        '200':
          description: The latest first.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Breach'}}}}
        '400': *invalid
        '501': *off
        '502': *failed
  /lookup/address/{address}:
    get:
      operationId: lookUpAddress
      tags: [providers]
      summary: Find a postal address on OpenStreetMap, by Nominatim
      parameters:
        - {name: address, in: path, required: true, schema: {type: string, maxLength: 300}, example: 123 Main St Mountain View}
      responses:
        '200':
          description: The best match.
          content: {application/json: {schema: {$ref: '#/components/schemas/PostalAddress'}}}
        '400': *invalid
        '404':
          description: The map has no such address, though it may exist.
          content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '501': *off
        '502': *failed
  /lookup/social:
    post:
      operationId: lookUpSocial
      tags: [providers]
      summary: Find an address's public profile and verified accounts, by Gravatar
      description: No provider finds accounts by a phone number, so one without an address is a 501.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SocialInput'}}}
      responses:
        '200':
          description: Most people have no profile there, so none is no sign of a fake.
          content: {application/json: {schema: {$ref: '#/components/schemas/SocialAccounts'}}}
        '501': *off
        '502': *failed
  /adverse-media:
    post:
      operationId: startAdverseMedia
      tags: [providers]
      summary: Start a search of the news for a name, by GDELT
      description: It takes about half a minute. The report is kept for 30 days.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/AdverseMediaInput'}}}
      responses:
        '200': &report
          description: The report as it stands.
          content: {application/json: {schema: {$ref: '#/components/schemas/AdverseMediaReport'}}}
        '501': *off
  /adverse-media/{id}:
    get:
      operationId: getAdverseMedia
      tags: [providers]
      summary: Get an adverse-media report
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, example: REPORT_ID}
      responses:
        '200': *report
        '501': *off
  /listings/{id}/superhog:
    post:
      operationId: connectSuperHog
      tags: [listings]
      summary: Not offered
      description: SuperHog publishes no protocol.
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, example: loft}
      responses:
        '501': *off
components:
  schemas:
    Credit:
      type: object
      description: Show it wherever you show the data.
      required: [name, url]
      properties: {name: &text {type: string}, url: *text, license: *text}
    DomainAddress:
      type: object
      properties: {street: *text, city: *text, state: *text, postal_code: *text, country: *text}
    DomainRecord:
      type: object
      required: [domain, unicode_name, status, created_at, updated_at, expires_at, nameservers, dnssec, registrar, registrant, redacted, sources]
      properties:
        domain: *text
        unicode_name: *text
        status: &texts {type: array, items: {type: string}}
        created_at: &moment {type: string, format: date-time, nullable: true}
        updated_at: *moment
        expires_at: *moment
        nameservers: *texts
        dnssec: {type: boolean, nullable: true}
        registrar:
          type: object
          nullable: true
          properties: {name: *text, iana_id: *text, abuse_email: *text, abuse_phone: *text}
        registrant:
          type: object
          nullable: true
          description: Only what is published.
          properties: {name: *text, organization: *text, email: *text, phone: *text, address: {$ref: '#/components/schemas/DomainAddress'}}
        privacy_service: {type: string, description: One that stands in the registrant's place.}
        redacted: {type: array, description: The registrant's fields that were withheld., items: {type: string}}
        incomplete: {type: string, description: Why the registrar's part is missing.}
        sources: &credits {type: array, items: {$ref: '#/components/schemas/Credit'}}
    DomainCompany:
      type: object
      required: [name, domain, domain_created_at, sources]
      properties:
        name: *text
        domain: *text
        email: *text
        phone: *text
        address: {$ref: '#/components/schemas/DomainAddress'}
        domain_created_at: *moment
        sources: *credits
    Breach:
      type: object
      required: [name, title, domain, breach_date, pwn_count, data_classes, source]
      properties:
        name: *text
        title: *text
        domain: *text
        breach_date: *text
        pwn_count: {type: integer}
        data_classes: *texts
        is_verified: &flag {type: boolean}
        is_fabricated: *flag
        is_spam_list: *flag
        is_malware: *flag
        is_stealer_log: *flag
        attribution: *text
        source: &credit {$ref: '#/components/schemas/Credit'}
    PostalAddress:
      type: object
      description: What the map lacks is empty.
      required: [address, street, city, state, country, country_code, zipcode, timezone, geo, precision, source]
      properties:
        address: *text
        street: *text
        city: *text
        state: *text
        state_name: *text
        country: *text
        country_code: *text
        country_name: *text
        zipcode: *text
        timezone: *text
        geo:
          type: object
          required: [latitude, longitude]
          properties: {latitude: {type: number}, longitude: {type: number}}
        precision: {type: string, enum: [house, street, area], description: "For a number that it does not know, the map gives the street."}
        source: *credit
    SocialInput:
      type: object
      required: [email]
      properties:
        email: {type: string, format: email}
        phoneNumber: {type: string, description: It is sent nowhere.}
      example: {email: ada@example.com}
    SocialAccounts:
      type: object
      required: [email, phoneNumber]
      properties:
        email:
          type: object
          required: [found, profile, accounts, source]
          properties:
            found: *flag
            profile:
              type: object
              nullable: true
              description: What its owner wrote.
              properties: {display_name: *text, profile_url: *text, avatar_url: *text, location: *text, job_title: *text, company: *text, registration_date: *text}
            accounts:
              type: array
              items:
                type: object
                properties: {service: *text, label: *text, url: *text}
            source: *credit
        phoneNumber:
          type: object
          required: [checked, reason]
          properties: {checked: {type: boolean, enum: [false]}, reason: *text}
    AdverseMediaInput:
      type: object
      description: Give `name`, or its two parts, in Latin letters.
      properties:
        name: {type: string, description: Of a person or a company.}
        first_name: *text
        last_name: *text
        email: {type: string, format: email, description: It only ties the report to an export or an erasure.}
      example: {name: Ada King}
    AdverseMediaReport:
      type: object
      required: [id, status, name, startDate, stopDate, searchedFrom, searchedCategories, riskCategories, findings, truncated, notice, source]
      properties:
        id: *text
        status: {type: string, enum: [PENDING, FINISHED, FAILED], description: Only a finished report's lack of findings means anything.}
        name: *text
        startDate: &time {type: string, format: date-time}
        stopDate: *moment
        searchedFrom: *time
        searchedCategories: &categories {type: array, items: {type: string, enum: [fraud, violence, sexual_offence, trafficking, property_crime]}}
        riskCategories: *categories
        findings:
          type: array
          description: Articles with the name and one of a category's words. They may be about someone else.
          items:
            type: object
            required: [title, url, categories]
            properties: {title: *text, url: *text, domain: *text, language: *text, country: *text, seenDate: *time, categories: *categories}
        truncated: {type: boolean, description: There may be more articles than are listed.}
        error: {type: string, description: Why it failed.}
        notice: *text
        source: *credit
