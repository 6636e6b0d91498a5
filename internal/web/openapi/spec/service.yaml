paths:
  /health:
    get:
      operationId: getHealth
      tags: [service]
      summary: Tell whether the process runs
      security: [{}, {apiKey: []}]
      responses:
        '200':
          description: It runs.
          content: {application/json: {schema: {$ref: '#/components/schemas/Probe'}}}
    head:
      operationId: headHealth
      tags: [service]
      summary: Tell whether the process runs, without a body
      security: [{}, {apiKey: []}]
      responses:
        '200': {description: It runs.}
  /metrics:
    get:
      operationId: getMetrics
      tags: [service]
      summary: Read this instance's metrics
      security: [{}, {apiKey: []}]
      responses:
        '200':
          description: The metrics, in Prometheus's text format.
          content: {text/plain: {schema: {type: string}}}
  /ready:
    get:
      operationId: getReady
      tags: [service]
      summary: Tell whether requests can be served
      description: Until the models are loaded and the state has caught up with Kafka, the answer is 503 with the reason.
      security: [{}, {apiKey: []}]
      responses:
        '200':
          description: It is ready.
          content: {application/json: {schema: {$ref: '#/components/schemas/Probe'}}}
    head:
      operationId: headReady
      tags: [service]
      summary: Tell whether requests can be served, without a body
      security: [{}, {apiKey: []}]
      responses:
        '200': {description: It is ready.}
  /openapi.json:
    get:
      operationId: getOpenAPIJSON
      tags: [service]
      summary: Get this document as JSON
      security: []
      responses:
        '200':
          description: The document.
          content: {application/json: {schema: {type: object}}}
  /openapi.yaml:
    get:
      operationId: getOpenAPIYAML
      tags: [service]
      summary: Get this document as YAML
      security: []
      responses:
        '200':
          description: The document.
          content: {application/yaml: {}}
  /docs:
    get:
      operationId: getDocs
      tags: [service]
      summary: Read this document in a browser
      security: []
      responses:
        '200':
          description: A page that loads nothing from other hosts.
          content: {text/html: {}}
  /docs/{asset}:
    get:
      operationId: getDocsAsset
      tags: [service]
      summary: Get a script or a style sheet of that page
      security: []
      parameters:
        - name: asset
          in: path
          required: true
          schema: {type: string, enum: [start.js, swagger-ui-bundle.js, swagger-ui.css]}
      responses:
        '200':
          description: The file.
          content: {text/javascript: {}, text/css: {}}
components:
  schemas:
    Probe:
      type: object
      required: [status]
      properties:
        status: {type: string, enum: [ok, ready]}
