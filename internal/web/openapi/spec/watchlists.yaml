paths:
  /global-watchlist/sources:
    get:
      operationId: listSanctionsSources
      tags: [watchlists]
      summary: List the sanctions lists
      responses: &sources
        '200':
          description: In the config's order.
          content: {application/json: {schema: {$ref: '#/components/schemas/WatchlistSources'}}}
        '501': {$ref: '#/components/responses/NotSetUp'}
  /global-watchlist/search:
    get:
      operationId: searchSanctions
      tags: [watchlists]
      summary: Search the sanctions lists
      description: &search >-
        Give `name`, or its parts. `q` is read as `name`, and `first_name`, `middle_name` and `last_name` as the parts.
        A single word finds every name that has it. A match is a likeness of names, and proves nothing.
      parameters:
        - &name {name: name, in: query, description: In any order., schema: {type: string, maxLength: 200}, example: Quentin Zabrowski}
        - &fname {name: fname, in: query, schema: {type: string}}
        - &mname {name: mname, in: query, schema: {type: string}}
        - &lname {name: lname, in: query, schema: {type: string}}
        - &dob {name: dob, in: query, description: "A date, a month or a year. It rules out the entries with another.", schema: {type: string}, example: '1970-03-31'}
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses: &matches
        '200':
          description: Those whose birth date agrees come first, and then the most alike.
          content: {application/json: {schema: {$ref: '#/components/schemas/WatchlistMatchPage'}}}
        '501': {$ref: '#/components/responses/NotSetUp'}
  /tenant-evictions/sources:
    get:
      operationId: listEvictionSources
      tags: [watchlists]
      summary: List the lists of evictions
      responses: *sources
  /tenant-evictions/search:
    get:
      operationId: searchEvictions
      tags: [watchlists]
      summary: Search the lists of evictions
      description: *search
      parameters:
        - *name
        - *fname
        - *mname
        - *lname
        - *dob
        - {name: state, in: query, description: &state "A US state or an ISO 3166-2 code. One that no list covers is a 501.", schema: {type: string}, example: CA}
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses: *matches
  /lookup/sex-offenders/sources:
    get:
      operationId: listSexOffenderSources
      tags: [watchlists]
      summary: List the lists of sex offenders
      responses: *sources
  /lookup/sex-offenders:
    get:
      operationId: searchSexOffenders
      tags: [watchlists]
      summary: Search one state's sex offenders
      parameters:
        - {name: fname, in: query, required: true, schema: {type: string}, example: Quentin}
        - {name: lname, in: query, required: true, schema: {type: string}, example: Zabrowski}
        - {name: dob, in: query, required: true, schema: {type: string}, example: '1970-03-31'}
        - {name: state, in: query, required: true, description: *state, schema: {type: string}, example: CA}
        - $ref: '#/components/parameters/From'
        - $ref: '#/components/parameters/Size'
      responses: *matches
  /background-check/submit:
    post:
      operationId: submitBackgroundCheck
      tags: [watchlists]
      summary: Hold a person to every watchlist
      description: The report is finished at once, and kept for 30 days. It knows of no record that is not on the config's lists.
      parameters:
        - {name: type, in: query, required: true, schema: {type: string, enum: [globalcheck]}}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/CandidateInput'}}}
      responses:
        '200': &report
          description: The report.
          content: {application/json: {schema: {$ref: '#/components/schemas/BackgroundCheck'}}}
        '501': {$ref: '#/components/responses/NotSetUp'}
  /background-check/results/{id}:
    get:
      operationId: getBackgroundCheck
      tags: [watchlists]
      summary: Get a background check
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, example: CHECK_ID}
      responses:
        '200': *report
components:
  schemas:
    WatchlistKind: {type: string, enum: [sanctions, sex_offenders, evictions]}
    WatchlistSource:
      type: object
      required: [name, kind, screened, entries, version]
      properties:
        name: {type: string}
        kind: {$ref: '#/components/schemas/WatchlistKind'}
        states: {type: array, description: "ISO 3166-2 codes, or `US` for all of its states.", items: {type: string}}
        screened: {type: boolean, description: Whether every reservation is held to it.}
        entries: {type: integer}
        version: {type: string, description: It changes with the files' content.}
    WatchlistSources:
      type: object
      required: [sources]
      properties:
        sources: &sourceList {type: array, items: {$ref: '#/components/schemas/WatchlistSource'}}
    WatchlistMatch:
      type: object
      required: [source, kind, id, name, type, matched_name, score, birth_date_matched]
      properties:
        source: {type: string, description: The list's name.}
        kind: {$ref: '#/components/schemas/WatchlistKind'}
        id: {type: string, description: "OFAC's number, the list's own id, or else the row's number."}
        name: {type: string}
        type: {type: string, enum: [individual, entity, vessel, aircraft]}
        aliases: &texts {type: array, items: {type: string}}
        weak_aliases: *texts
        birth_dates: *texts
        state: {type: string}
        programs: *texts
        addresses: *texts
        remarks: {type: string}
        details:
          type: array
          description: The list's other columns.
          items:
            type: object
            required: [name, value]
            properties: {name: {type: string}, value: {type: string}}
        matched_name: {type: string, description: The name or alias that is most like the query.}
        score: {type: number, minimum: 0, maximum: 1, description: How alike they are. It is no probability.}
        birth_date_matched: {type: boolean, description: False when either side has none.}
    WatchlistMatchPage:
      x-extends: Page
      properties:
        items: {items: {$ref: '#/components/schemas/WatchlistMatch'}}
    CandidateInput:
      type: object
      description: "`city`, `gender` and `phone` are ignored."
      required: [first_name, last_name]
      properties:
        first_name: {type: string}
        middle_name: {type: string}
        last_name: {type: string}
        country: {type: string, description: An ISO code of two letters.}
        state: {type: string, description: "It decides only `not_searched`: every state's list is searched."}
        date_of_birth: {type: string, format: date}
        year_of_birth: {type: integer, minimum: 1900, maximum: 2100}
        email: {type: string, format: email, description: It only ties the report to an export or an erasure.}
      example: {first_name: Ada, last_name: King, country: US, state: CA, year_of_birth: 1985}
    BackgroundCheck:
      type: object
      required: [id, type, status, start_date, stop_date, risk_status, name, report_items, matches, searched, not_searched]
      properties:
        id: {type: string}
        type: {type: string, enum: [globalcheck]}
        status: {type: string, enum: [FINISHED]}
        start_date: {type: string, format: date-time}
        stop_date: {type: string, format: date-time}
        risk_status: {type: string, enum: [CLEARED, REVIEW], description: "`CLEARED` speaks only for the lists in `searched`."}
        name: {type: string}
        birth_date: {type: string}
        report_items: {type: array, description: "The likeliest matches, up to 50.", items: {$ref: '#/components/schemas/WatchlistMatch'}}
        matches: {type: integer}
        searched: *sourceList
        not_searched:
          type: array
          description: The kinds of which there is no list, or none for the candidate's state.
          items: {$ref: '#/components/schemas/WatchlistKind'}
