# In each list, the names after "model-made" are translations by a language
# model, and were not seen in an export, an importer or Cloudbeds' help.
# docs/guides/presets.md has the sources.
name: cloudbeds
title: Cloudbeds' reservations export
events: reservation
columns:
  number: [Reservation Number, Número de reserva, Reserva, Reservation, "Res #", Reservation ID, ID de reserva,
    # model-made
    Número de la reserva, Número da reserva, Numéro de réservation, Numéro de la réservation, Reservierungsnummer,
    Buchungsnummer, Numero di prenotazione, Numero prenotazione, Numero della prenotazione, Reserveringsnummer, 予約番号,
    confirmation_code]
  channel_number: [Third Party Confirmation Number, Número de confirmación de terceros,
    # model-made
    Número de confirmação de terceiros, Número de confirmação de terceiro, Número da confirmação de terceiros,
    Numéro de confirmation tiers, Numéro de confirmation de tiers, Numéro de confirmation du tiers,
    Bestätigungsnummer des Drittanbieters, Drittanbieter-Bestätigungsnummer, Numero di conferma di terze parti,
    Numero di conferma terze parti, Bevestigingsnummer van derden, サードパーティ確認番号]
  status: [Reservation Status, Estado de la reserva, Status, Estado,
    # model-made
    Status da reserva, Estado da reserva, Estatus, Statut, Stato, ステータス]
  name: [Full name, Primary Guest Full Name, Guest Name, Nombre y apellido, Nombre completo, Name, First name, Nombre,
    # model-made
    Nome completo, Nome, Nom, Naam, 名前, 氏名]
  surname: [Surname, Last name, Apellido,
    # model-made
    Apellidos, Sobrenome, Apelido, Nom de famille, Nachname, Cognome, Achternaam]
  email: [Email, Guest Email, Primary Guest Email, Correo electrónico,
    # model-made
    Email address, Correo, Adresse e-mail, Courriel, E-Mail-Adresse, メールアドレス, メール]
  phone: [Phone Number, Phone, Teléfono, Mobile, Móvil,
    # model-made
    Número de teléfono, Telefone, Número de telefone, Celular, Telemóvel, Téléphone, Numéro de téléphone, Portable, Telefonnummer,
    Telefon, Mobil, Handy, Numero di telefono, Cellulare, Telefoonnummer, Mobiel, 電話番号, 携帯電話]
  born: [Date of Birth, Fecha de nacimiento,
    # model-made
    Data de nascimento, Date de naissance, Geburtsdatum, Data di nascita, Geboortedatum, 生年月日]
  document_type: [Type of Document, Document type, Tipo de documento,
    # model-made
    Type de document, Dokumententyp, Art des Dokuments, Tipo di documento, Documenttype]
  document_number: [Document Number,
    # model-made
    Número de documento, Número del documento, Número do documento, Numéro du document, Numéro de document, Dokumentennummer,
    Dokumentnummer, Numero del documento, Numero documento, Documentnummer]
  country: [Country, País,
    # model-made
    Pays, Land, Paese, Nazione, 国]
  adults: [Adults, Adultos,
    # model-made
    Adultes, Erwachsene, Adulti, Volwassenen, 大人]
  children: [Children, Niños,
    # model-made
    Crianças, Enfants, Kinder, Bambini, Kinderen, 子供]
  arrival: [Check in Date, Check-In, Fecha de check-in, Fecha de llegada,
    # model-made
    Fecha de entrada, Data de check-in, Data do check-in, Data de chegada, Data de entrada, "Date d'arrivée", Anreisedatum,
    Check-in Datum, Data di check-in, Data di arrivo, Incheckdatum, Aankomstdatum, チェックイン日]
  departure: [Check out Date, Check-Out, Fecha de check-out, Fecha de salida,
    # model-made
    Data de check-out, Data do check-out, Data de saída, Data de partida, Date de départ, Abreisedatum, Check-out Datum,
    Data di check-out, Data di partenza, Uitcheckdatum, Vertrekdatum, チェックアウト日]
  stay: [Nights, Noches,
    # model-made
    Noites, Diárias, Nuits, Nuitées, Nächte, Notti, Nachten, 泊数]
  room_type: [Room Type, Room Types, Categoría de habitación,
    # model-made
    Tipo de habitación, Tipo de alojamiento, Tipo de quarto, Tipo de acomodação, Type de chambre, Zimmertyp, Zimmerkategorie,
    Tipo di camera, Tipologia di camera, Kamertype, 部屋タイプ]
  room: [Room Number, Room Numbers, Número de habitación, Núm. habitación,
    # model-made
    Número do quarto, Número da acomodação, Numéro de chambre, Zimmernummer, Numero di camera, Numero camera, Kamernummer, 部屋番号]
  total: [Grand Total, Total price, Total general, Precio total,
    # model-made
    Gran total, Total geral, Preço total, Gesamtsumme, Gesamtbetrag, Totale complessivo, Totale generale, Eindtotaal, 総計, Total]
  room_total: [Accommodation Total, Total de la habitación,
    # model-made
    Total del alojamiento, Total de alojamiento, Total da acomodação, Total de acomodação, Total das acomodações,
    Total hébergement, "Total de l'hébergement", Unterkunft gesamt, Totale alloggio, Totale sistemazione, Totaal accommodatie, 宿泊合計]
  booked: [Reservation Date, Booking Date Time - Property, Fecha de la reserva,
    # model-made
    Date Booked, Fecha de reserva, Data da reserva, Date de réservation, Date de la réservation, Reservierungsdatum, Buchungsdatum,
    Data di prenotazione, Data della prenotazione, Reserveringsdatum, 予約日]
  canceled: [Cancelation Date, Cancellation Date, Fecha de cancelación,
    # model-made
    Data de cancelamento, Data do cancelamento, "Date d'annulation", Stornierungsdatum, Data di cancellazione, Annuleringsdatum,
    キャンセル日]
  channel: [Source, Reservation Source, Fuente,
    # model-made
    Fonte, Quelle, Bron, ソース]
recognise: [number, status, arrival, channel_number|room_total]
# The property's own figures, and the guest's personal details that no field holds.
unused: [Amount Paid, Deposit, Products, Balance Due, Credit Card Type, Card type, Meal Plan, Guest Status, Origin,
  Estimated Arrival Time, Cancelation fee, Cancellation fee, Canceled By*, Company*, "*Tax ID Number", "*Tax", Gender, Document*,
  Street Address, Address*, "Apt, suite*", City, State, Postal*, Notes,
  Depósito, Productos, Saldo*, Tipo de tarjeta, Plan de comidas, Estado del huésped, Procedencia, Hora estimada*,
  Cargo por cancelación, Cancelado por*, Género, "*del documento*", Dirección, Apartamento*, Ciudad, Código postal,
  # model-made
  "*pagado", "*empresa*", "*fiscal*", Notas, Valor pago, Produtos, "*cartão*", Sexo, "*do documento*", Endereço, Cidade, CEP,
  Observações, Montant payé, Acompte, Solde*, Sexe, "*du document*", Adresse, Ville, Code postal, Anzahlung, Geschlecht,
  Straße*, Stadt, Postleitzahl, Sesso, Genere, Indirizzo, Città, CAP, Geslacht, Adres, Stad, Postcode, 性別, 住所, 郵便番号]
fields:
  confirmation_code: number
  listing_id: [room_type, room]
  check_in_date: arrival
  check_out_date: departure
  nights: stay
  created_at: booked
  # With its date, a cancellation outranks the same booking from an earlier export.
  updated_at: canceled
  number_of_guests: {expr: 'adults + (children ?? 0)'}
  total_price: [total, room_total]
  # The name column has the whole name, or only the given name in a layout with a surname column.
  guest.full_name: {expr: 'name endsWith surname ? name : trim(name + " " + surname)'}
  guest.email: email
  guest.phone: phone
  guest.location: country
  identification.birth_date: born
  identification.document_type: document_type
  identification.document_number: document_number
  attributes.adults: adults
  attributes.children: children
  attributes.channel_confirmation_code: channel_number
  source:
    from: channel
    values: {Airbnb*: airbnb, Booking.com*: booking.com, Expedia*: expedia, Vrbo*: vrbo}
  # English and Spanish are from Cloudbeds' help, and the rest is model-made.
  status:
    from: status
    values: {
      "*cancel*": CANCELED, "*annul*": CANCELED, "*storn*": CANCELED, "*キャンセル*": CANCELED,
      No Show: CANCELED, No se presentó: CANCELED, No presentado: CANCELED, Não comparec*: CANCELED, Non-présentation: CANCELED,
      Nicht erschienen: CANCELED, ノーショー: CANCELED,
      # A booking whose confirmation is pending already holds its room.
      "*confirm*": CONFIRMED, "*conferm*": CONFIRMED, "*bestätig*": CONFIRMED, "*bevestig*": CONFIRMED, "*確認*": CONFIRMED,
      "*確定*": CONFIRMED, Pending: CONFIRMED, In-House: CONFIRMED, "*check*": CONFIRMED, Hospedad*: CONFIRMED, En casa: CONFIRMED,
      Alojad*: CONFIRMED, Salida*: CONFIRMED, Saída*: CONFIRMED, Finalizad*: CONFIRMED, Sur place: CONFIRMED, Arrivé*: CONFIRMED,
      Parti*: CONFIRMED, Départ*: CONFIRMED, Im Haus: CONFIRMED, Abgereist: CONFIRMED, In casa: CONFIRMED, In struttura: CONFIRMED,
      In huis: CONFIRMED, "*チェック*": CONFIRMED, 滞在中: CONFIRMED}
