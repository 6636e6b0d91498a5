# Evidence and TrainingReport come from their structs in package booking.
paths:
  /bookings/analyze:
    post:
      operationId: analyzeBooking
      tags: [bookings]
      summary: Apply the rules to a booking
      description: A key brings its account's trained weights. Without one, the defaults apply.
      security: [{}, {apiKey: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/BookingInput'}}}
      responses:
        '200':
          description: The analysis.
          content: {application/json: {schema: {$ref: '#/components/schemas/Analysis'}}}
  /bookings/analyze/batch:
    post:
      operationId: analyzeBookings
      tags: [bookings]
      summary: Apply the rules to many bookings
      security: [{}, {apiKey: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: array, maxItems: 1000, items: {$ref: '#/components/schemas/BookingInput'}}}}
      responses:
        '200':
          description: A result for each item, in order. A wrong item spoils no other.
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/BatchResult'}}}}
  /bookings/train:
    post:
      operationId: trainWeights
      tags: [bookings]
      summary: Fit the account's weights to labelled bookings
      description: >-
        It takes 40 bookings or more, with 10 or more of each label. The new weights are kept only if
        they do better on a held-out quarter, and then the stream uses them too.
      requestBody:
        required: true
        content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/LabelledBooking'}}}}
      responses:
        '200':
          description: How the fit went.
          content: {application/json: {schema: {$ref: '#/components/schemas/TrainingReport'}}}
    delete:
      operationId: resetWeights
      tags: [bookings]
      summary: Return to the default weights
      responses:
        '204': {description: The defaults apply.}
components:
  schemas:
    BookingInput:
      type: object
      description: A value that is missing raises no flag. Dates are ISO 8601, with or without a time.
      required: [guest, booking, payment]
      example:
        id: B-17
        guest: {email: ana@tempmail.org, registrationDate: '2026-03-01'}
        booking: {amount: 420, checkIn: '2026-03-10', checkOut: '2026-03-13'}
        payment: {paymentAttempts: 1}
      properties:
        id: {type: string}
        guest:
          type: object
          required: [email, registrationDate]
          properties:
            name: {type: string}
            email: {type: string, format: email}
            phone: {type: string}
            registrationDate: {$ref: '#/components/schemas/Moment'}
            previousBookings: &count {type: integer, minimum: 0, maximum: 2147483647}
            cancellationRate: &share {type: number, minimum: 0, maximum: 1}
            verificationStatus: {type: string, enum: [verified, pending, unverified]}
            paymentMethods: {type: number}
            ipAddress: {type: string, description: IPv4 or IPv6., example: 192.0.2.7}
            deviceFingerprint: {type: string}
        host:
          type: object
          properties:
            name: {type: string}
            email: {type: string}
            propertyCount: *count
            rating: {type: number, minimum: 0, maximum: 5}
            responseRate: *share
        booking:
          type: object
          required: [amount, checkIn, checkOut]
          properties:
            checkIn: {$ref: '#/components/schemas/Moment'}
            checkOut: {$ref: '#/components/schemas/Moment'}
            bookingDate: {$ref: '#/components/schemas/Moment'}
            amount: {type: number, minimum: 0}
            currency: {type: string, description: No amount is converted.}
            paymentMethod: {type: string}
            guests: *count
            duration: {type: integer, minimum: 0, maximum: 2147483647, description: Nights.}
            pricePerNight: {type: number, minimum: 0}
            lastMinute: {type: boolean}
            timeToCheckIn: {type: number, description: Hours.}
        property:
          type: object
          properties:
            id: {type: string}
            averagePrice: {type: number, minimum: 0, description: What a night usually costs.}
            location: {type: string}
            rating: {type: number}
            reviewCount: {type: number}
        payment:
          type: object
          required: [paymentAttempts]
          properties:
            cardType: {type: string}
            cardCountry: {type: string}
            billingCountry: {type: string}
            paymentAttempts: *count
            previousDeclines: *count
    Level: {type: string, enum: [low, medium, high, critical]}
    Analysis:
      type: object
      required: [riskScore, riskLevel, flags, recommendation, confidence]
      properties:
        riskScore: {type: integer, minimum: 0, maximum: 100}
        riskLevel: {$ref: '#/components/schemas/Level'}
        flags: {type: array, items: {$ref: '#/components/schemas/Flag'}}
        recommendation: {type: string, enum: [approve, review, hold, reject]}
        confidence: {type: number, minimum: 0, maximum: 1, description: Grows with what is known of the guest. It is no probability.}
    Flag:
      type: object
      required: [type, severity, description, evidence]
      properties:
        type: {type: string, description: The rule that held., example: disposable_email}
        severity: {$ref: '#/components/schemas/Level'}
        description: {type: string}
        evidence: {$ref: '#/components/schemas/Evidence'}
    Evidence:
      description: Only the values that raised the flag.
    BatchResult:
      type: object
      required: [processed]
      properties:
        bookingId: {type: string}
        processed: {type: boolean, description: "If true there is an analysis, and if false an error."}
        analysis: {$ref: '#/components/schemas/Analysis'}
        error: {type: string}
    LabelledBooking:
      type: object
      required: [booking, isFraud]
      properties:
        booking: {$ref: '#/components/schemas/BookingInput'}
        isFraud: {type: boolean}
    TrainingReport:
      properties:
        kept: {description: Whether the fitted weights now apply.}
        version: {description: Identifies the weights in use.}
        before: {description: "The account's weights, on the held-out bookings."}
        after: {description: "The fitted weights, on the same bookings."}
