paths:
  /idcheck/upload/{id}/{step}/{type}:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - &step {name: step, in: path, required: true, schema: {type: string, enum: [front, back, selfie]}, example: front}
      - {name: type, in: path, required: true, schema: {$ref: '#/components/schemas/DocumentType'}, example: passport}
    post:
      operationId: uploadID
      tags: [idcheck]
      summary: Check a photo of an identity document
      description: >-
        It reads a passport's front, and the back of an ID card or a licence. It does not prove a document genuine, and matches no faces.
        The image is kept, and the attempt is an event that screens the reservation again.
      security: &guestFacing [{apiKey: []}, {apiKey: [], guestToken: []}]
      parameters: &byCode
        - $ref: '#/components/parameters/ByCode'
        - $ref: '#/components/parameters/UsePMSID'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ImageInput'}}}
      responses:
        '200':
          description: What came of the attempt. The same image again gets the same answer, and is no new attempt.
          content: {application/json: {schema: {$ref: '#/components/schemas/IDUpload'}}}
        '409':
          description: The reservation has had its 20 images, or has been erased.
          content: &error {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
        '413':
          description: The image is over 10 MiB, or would unpack to too much.
          content: *error
        '501': {$ref: '#/components/responses/NotSetUp'}
    options:
      operationId: preflightIDUpload
      tags: [idcheck]
      summary: Answer a browser's CORS preflight
      security: []
      responses:
        '204': {$ref: '#/components/responses/Preflight'}
  /idcheck/status/{id}:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
    get:
      operationId: getIDStatus
      tags: [idcheck]
      summary: Get where a reservation's ID check stands
      security: *guestFacing
      parameters: *byCode
      responses:
        '200':
          description: The status.
          content: {application/json: {schema: {$ref: '#/components/schemas/IDStatus'}}}
    options:
      operationId: preflightIDStatus
      tags: [idcheck]
      summary: Answer a browser's CORS preflight
      security: []
      responses:
        '204': {$ref: '#/components/responses/Preflight'}
  /idcheck/image/{id}/{step}:
    parameters:
      - $ref: '#/components/parameters/ReservationID'
      - *step
    get:
      operationId: getIDImage
      tags: [idcheck]
      summary: Get the last image of a side
      description: An SDK key never gets one.
      parameters: *byCode
      responses:
        '200':
          description: The file as it was sent.
          content: {application/json: {schema: {$ref: '#/components/schemas/IDImage'}}}
        '404':
          description: There is no such reservation or image, or the image has expired.
          content: *error
        '501': {$ref: '#/components/responses/NotSetUp'}
components:
  schemas:
    DocumentType: {type: string, enum: [drivers, passport, id]}
    IDResult: {type: string, enum: [pending, passed, failed]}
    IDFaults:
      type: array
      items: {type: string, enum: [blank, blurred, unreadable, check_digits, dates, expired, under_age, name_mismatch]}
    ImageInput:
      type: object
      required: [imageBase64]
      properties:
        imageBase64: {type: string, description: "A JPEG, PNG or WebP file of up to 10 MiB, in base64 or as a data URL."}
      example: {imageBase64: "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg=="}
    IDUpload:
      type: object
      required: [code, faults, card]
      properties:
        code: {type: string, enum: [OK, FAILED], description: "`OK` is said of this image alone, which may have had nothing to read."}
        error: {type: string, description: "What is wrong, in words for the guest."}
        faults: {$ref: '#/components/schemas/IDFaults'}
        card: {$ref: '#/components/schemas/Identification'}
        status: {$ref: '#/components/schemas/IDResult'}
    IDStatus:
      type: object
      required: [status, missing, selfie, attempts, attempts_left]
      properties:
        status: {$ref: '#/components/schemas/IDResult'}
        reason: {type: string, description: Why it has not passed.}
        document_type: {$ref: '#/components/schemas/DocumentType'}
        missing: {type: array, description: The document's sides of which there is no sharp image., items: {type: string, enum: [front, back]}}
        selfie: {type: boolean, description: Whether there is a sharp one.}
        attempts: {type: integer}
        attempts_left: {type: integer}
    IDImage:
      type: object
      required: [imageBase64, contentType]
      properties:
        imageBase64: {type: string, format: byte}
        contentType: {type: string, enum: [image/jpeg, image/png, image/webp]}
