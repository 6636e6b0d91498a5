# FeaturesInput and the ranges of ShieldTransaction come from package scoring.
paths:
  /predict/str-fraud:
    post:
      operationId: predictRentalFraud
      tags: [scoring]
      summary: Score a rental booking's features
      description: A feature that is left out has its default. The config's own counters and features are taken by name too, and one that is left out is missing. The built-in model is trained on simulated bookings.
      security: [{}, {apiKey: []}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/FeaturesInput'}}}
      responses:
        '200':
          description: The model's view.
          content: {application/json: {schema: {$ref: '#/components/schemas/Prediction'}}}
        '400':
          description: Values are out of range or are no numbers.
          content: {application/json: {schema: {$ref: '#/components/schemas/FeatureFaults'}}}
  /fraud-score:
    post:
      operationId: scoreCardPayment
      tags: [scoring]
      summary: Score a card payment by its five nearest references
      description: The references are simulated, unless the operator has supplied others.
      security: [{}, {apiKey: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/CardPayment'}}}
      responses:
        '200':
          description: The vote.
          content: {application/json: {schema: {$ref: '#/components/schemas/CardScore'}}}
  /predict/fraud-shield:
    post:
      operationId: predictFraudShield
      tags: [scoring]
      summary: Sort a transaction into one of three classes
      description: The forest has learned a table of points, so its probabilities are not chances of fraud.
      security: [{}, {apiKey: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ShieldTransaction'}}}
      responses:
        '200':
          description: The class.
          content: {application/json: {schema: {$ref: '#/components/schemas/ShieldPrediction'}}}
        '422':
          description: Fields are missing or wrong.
          content: {application/json: {schema: {$ref: '#/components/schemas/ShieldFaults'}}}
  /metadata:
    get:
      operationId: getMetadata
      tags: [scoring]
      summary: Describe the models that are loaded
      security: [{}, {apiKey: []}]
      responses:
        '200':
          description: The models.
          content: {application/json: {schema: {$ref: '#/components/schemas/Metadata'}}}
components:
  schemas:
    FeaturesInput:
      nullable: true
      example: {lead_time_days: 7, nights: 3, guests_count: 2, price_total: 450}
    Prediction:
      type: object
      required: [fraud_probability, risk_tier, action, threshold_info]
      properties:
        fraud_probability: {type: number, minimum: 0, maximum: 1}
        risk_tier: {type: string, enum: [auto_approve, review, flag]}
        action: {type: string, description: The tier in words.}
        threshold_info:
          type: object
          description: The probabilities at which the tiers meet.
          required: [auto_approve_max, review_min, flag_min]
          properties:
            auto_approve_max: {type: number}
            review_min: {type: number}
            flag_min: {type: number}
    FeatureFaults:
      x-extends: Error
      properties:
        error: {example: Invalid input}
        details:
          type: array
          description: One for each wrong value, in Pydantic 2's terms.
          items:
            type: object
            required: [loc, msg, type]
            properties:
              loc: {type: array, items: {type: string}}
              msg: {type: string}
              type: {type: string, example: greater_than_equal}
    CardPayment:
      type: object
      required: [id, transaction, customer, merchant, terminal]
      properties:
        id: {type: string, example: txn-1}
        transaction:
          type: object
          required: [amount, installments, requested_at]
          properties:
            amount: {type: number, example: 250}
            installments: {type: integer, example: 1}
            requested_at: {type: string, format: date-time, example: '2026-05-17T14:30:00Z'}
        customer:
          type: object
          required: [avg_amount, tx_count_24h, known_merchants]
          properties:
            avg_amount: {type: number, example: 180}
            tx_count_24h: {type: integer, example: 3}
            known_merchants: {type: array, nullable: true, items: {type: string}, example: [grocer]}
        merchant:
          type: object
          required: [id, mcc, avg_amount]
          properties:
            id: {type: string, example: grocer}
            mcc: {type: string, description: The merchant category code., example: '5411'}
            avg_amount: {type: number, example: 120}
        terminal:
          type: object
          required: [is_online, card_present, km_from_home]
          properties:
            is_online: {type: boolean, example: false}
            card_present: {type: boolean, example: true}
            km_from_home: {type: number, example: 2.5}
        last_transaction:
          type: object
          nullable: true
          required: [timestamp, km_from_current]
          properties:
            timestamp: {type: string, format: date-time, example: '2026-05-17T13:00:00Z'}
            km_from_current: {type: number, example: 1.2}
    CardScore:
      type: object
      required: [approved, fraud_score]
      properties:
        approved: {type: boolean, description: Whether the score is under 0.6.}
        fraud_score: {type: number, minimum: 0, maximum: 1, description: The share of frauds among the neighbors.}
    ShieldTransaction:
      properties:
        monto: {type: number, description: "The amount, whatever its currency.", example: 640.5}
        hora_24: {description: The hour., example: 3}
        intentos_previos: {description: Failed attempts so far in this visit., example: 1}
        antiguedad_cliente_meses: {description: Months since the customer signed up., example: 30}
        dispositivo_nuevo: {description: 1 for a device that is new to the customer., example: 1}
        pais_riesgo: {description: 1 for a high-risk country., example: 0}
        compras_ultima_hora: {description: Purchases tried in the past hour., example: 2}
    ShieldPrediction:
      type: object
      required: [caso, prediccion, confianza, ranking, recomendaciones, entrada]
      properties:
        caso: {type: string, enum: [FraudShield]}
        prediccion: {$ref: '#/components/schemas/ShieldClass'}
        confianza: {type: number, minimum: 0, maximum: 1, description: The predicted class's probability.}
        ranking:
          type: array
          description: Every class, the most probable first.
          items:
            type: object
            required: [clase, probabilidad]
            properties:
              clase: {$ref: '#/components/schemas/ShieldClass'}
              probabilidad: {type: number, minimum: 0, maximum: 1}
        recomendaciones: {type: array, items: {type: string}}
        entrada: {$ref: '#/components/schemas/ShieldTransaction'}
    ShieldFaults:
      type: object
      required: [detail]
      properties:
        detail:
          type: array
          description: One for each wrong field, as FastAPI would report it.
          items:
            type: object
            required: [type, loc, msg, input]
            properties:
              type: {type: string, example: less_than_equal}
              loc: {type: array, items: {oneOf: [{type: string}, {type: integer}]}}
              msg: {type: string}
              input: {nullable: true, description: What was sent.}
              ctx:
                type: object
                properties:
                  ge: {type: number}
                  le: {type: number}
                  error: {type: string}
    Metadata:
      type: object
      required: [models, config_version]
      properties:
        config_version: {type: string}
        models:
          type: object
          additionalProperties:
            type: object
            required: [version, route, inputs, classes, max_outcome]
            properties:
              version: {type: string}
              route: {type: string, description: Empty for the challenger.}
              inputs: {type: array, description: "For a rental-fraud model, the built-in features and then the config's own that it reads.", items: {type: string}}
              shadow: {type: boolean, description: "True for `challenger`, which is recorded on decisions and changes none."}
              classes: {type: array, items: {type: string}}
              max_outcome: {$ref: '#/components/schemas/Outcome'}
              references: {type: integer, description: The card model's labelled rows.}
