# In each list, the names after "model-made" are translations by a language
# model, and were not seen in an export. docs/guides/presets.md has the sources.
name: airbnb-reservations
title: Airbnb's reservations export
events: reservation
columns:
  code: [Confirmation code, Code de confirmation, Bestätigungs-Code, Código de confirmación, Codice di conferma,
    Código de confirmação, Bevestigingscode, 確認コード, 예약 코드, 确认码, Κωδικός επιβεβαίωσης,
    # model-made
    Buchungscode, 확인 코드, 예약 번호, 確認碼, Kod potwierdzenia, Kod potwierdzający, Код подтверждения, Potvrzovací kód,
    Bekräftelsekod, Bekræftelseskode, Bekreftelseskode, Vahvistuskoodi, Onay kodu, Visszaigazoló kód]
  status: [Status, Statut, Estado, Stato, ステータス,
    # model-made
    État, Estatus, 상태, 状态, 狀態, Κατάσταση, Статус, Stav, Tila, Durum, Állapot]
  guest: [Guest name, Nom du voyageur, Name des Gastes, Nombre de la persona, Nombre del huésped, "Nome dell'ospite", ゲスト名,
    # model-made
    Guest, Name des Gasts, Gastname, Nombre del viajero, Nome do hóspede, Naam van de gast, Naam gast, Gastnaam, ゲストの名前,
    게스트 이름, 房客姓名, 客人姓名, Όνομα επισκέπτη, Imię i nazwisko gościa, Imię gościa, Имя гостя, Jméno hosta, Gästens namn,
    Gæstens navn, Gjestens navn, Vieraan nimi, Misafirin adı, Misafir adı, Vendég neve]
  contact: [Contact, Kontakt, Contacto, Entrar em contato, 連絡先,
    # model-made
    Contacter, Contactar, Contatti, Contatto, Contatta, Contato, 연락처, 联系方式, 联系, 聯絡方式, 聯絡, Επικοινωνία, Контакты,
    Связаться, Kontakta, Yhteystiedot, İletişim, Kapcsolat]
  adults: ["# of adults", "# des adultes", Anzahl der Erwachsenen, N.º de adultos, Número de adultos, N. di adulti,
    "# volwassenen", 大人の人数,
    # model-made
    Adults, Number of adults, No. of adults, "# d'adultes", "Nombre d'adultes", "Nb d'adultes", Anzahl Erwachsene,
    N° de adultos, "# de adultos", Numero di adulti, Aantal volwassenen, 성인 수, 성인 인원, 成人人数, 成人数, 成人人數, Αριθμός ενηλίκων,
    Liczba dorosłych, Количество взрослых, Число взрослых, Počet dospělých, Antal vuxna, Antal voksne, Antall voksne,
    Aikuisten määrä, Yetişkin sayısı, Felnőttek száma]
  children: ["# of children", "# des enfants", Anzahl der Kinder, N.º de niños, Número de niños, N. di bambini,
    Nº de crianças, "# kinderen", 子どもの人数,
    # model-made
    Children, Number of children, No. of children, "# d'enfants", "Nombre d'enfants", "Nb d'enfants", Anzahl Kinder,
    N° de niños, "# de niños", Numero di bambini, N° de crianças, Número de crianças, "# de crianças", Aantal kinderen,
    子供の人数, 어린이 수, 어린이 인원, 儿童人数, 儿童数, 兒童人數, Αριθμός παιδιών, Liczba dzieci, Количество детей, Число детей,
    Počet dětí, Antal barn, Antal børn, Antall barn, Lasten määrä, Çocuk sayısı, Gyermekek száma]
  infants: ["# of infants", "# des bébés", Anzahl der Kleinkinder, N.º de bebés, Número de bebés, N. di neonati,
    "# baby's", 乳幼児の人数,
    # model-made
    Number of infants, No. of infants, "# de bébés", Nombre de bébés, Nb de bébés, Anzahl Kleinkinder, N° de bebés,
    Numero di neonati, "Aantal baby's", 유아 수, 유아 인원, 婴幼儿人数, 婴儿人数, 嬰幼兒人數, Αριθμός βρεφών, Liczba małych dzieci,
    Liczba niemowląt, Количество младенцев, Число младенцев, Počet kojenců, Antal spädbarn, Antal spædbørn, Antall spedbarn,
    Sylilasten määrä, Bebek sayısı, Csecsemők száma]
  start: [Start date, Date de début, Startdatum, Fecha de inicio, Data di inizio, Data de início, Begindatum, 開始日, 시작일,
    开始日期, Ημερομηνία έναρξης,
    # model-made
    Check-in, "Date d'arrivée", Fecha de llegada, "Data d'inizio", 開始日期, 入住日期, Data rozpoczęcia, Data początkowa, Дата начала,
    Datum zahájení, Startdato, Alkamispäivä, Başlangıç tarihi, Kezdő dátum, check_in_date]
  end: [End date, Date de fin, Enddatum, Fecha de finalización, Data di fine, Data de término, Einddatum, 終了日, 종료일,
    截止日期, Ημερομηνία αναχώρησης,
    # model-made
    Checkout, Date de départ, Fecha de fin, Fecha de salida, Data de fim, Data de conclusão, Data final, 结束日期, 結束日期, 退房日期,
    Ημερομηνία λήξης, Data zakończenia, Data końcowa, Дата окончания, Datum ukončení, Slutdatum, Slutdato, Sluttdato,
    Päättymispäivä, Bitiş tarihi, Befejező dátum]
  stay: ["# of nights", "# des nuits", Anzahl der Nächte, N.º de noches, Número de noches, N. di notti, 宿泊日数, 숙박일 수,
    # model-made
    Number of nights, No. of nights, "# de nuits", Nombre de nuits, Nb de nuits, Anzahl Nächte, N° de noches, "# de noches",
    Numero di notti, Nº de noites, N° de noites, Número de noites, "# de noites", "# nachten", Aantal nachten, 泊数, 住宿晚数,
    晚数, 住宿晚數, 晚數, Αριθμός διανυκτερεύσεων, Liczba nocy, Liczba dni, Количество ночей, Число ночей, Počet nocí, Antal nätter,
    Antal nætter, Antall netter, Öiden määrä, Gece sayısı, Éjszakák száma]
  booked: [Booked, Réservée, Gebucht, Reservada, Reservado, Prenotata, Gereserveerd, 予約済み, 예약일,
    # model-made
    Booked on, Booking date, Réservé, Date de réservation, Gebucht am, Fecha de la reserva, Prenotato, Data da reserva, Geboekt,
    予約日, 예약 완료, 예약됨, 已预订, 预订日期, 已預訂, 預訂日期, Ημερομηνία κράτησης, Zarezerwowano, Zarezerwowane, Забронировано,
    Rezervováno, Bokad, Booket, Bestilt, Varattu, Rezervasyon tarihi, Lefoglalva]
  listing: [Listing, Annonce, Logement, Inserat, Anuncio, Espacio, Annuncio, Advertentie, リスティング, 리스팅, 房源, Καταχώρηση,
    # model-made
    Unterkunft, Alojamiento, Alojamento, Accommodatie, 숙소, Oferta, Объявление, Nabídka, Annons, Boende, Opslag, Annonse,
    Kohde, Kayıt, Hirdetés]
  earnings: [Earnings, Revenus, Einkünfte, Ingresos, Ganancias, Importe total del cobro, Guadagni, Inkomsten, 収入,
    # model-made
    Total payout, Gains, Einnahmen, Compensi, Ganhos, Rendimentos, Verdiensten, 수입, 收入, Έσοδα, Zarobki, Przychody, Заработок,
    Доход, Výdělky, Intäkter, Indtjening, Inntekter, Ansiot, Kazançlar, Bevételek]
recognise: [code, status, start, infants|earnings]
unused: [Pago de la ayuda por el coronavirus, Importe de la reserva]
fields:
  confirmation_code: code
  source: {value: airbnb}
  listing_id: listing
  check_in_date: start
  check_out_date: end
  nights: stay
  created_at: booked
  total_price: earnings
  # Airbnb does not count infants as guests.
  number_of_guests: {expr: 'adults + (children ?? 0)'}
  guest.full_name: guest
  guest.phone: {expr: 'contact contains "@" ? "" : contact'}
  guest.email: {expr: 'contact contains "@" ? contact : ""'}
  attributes.adults: adults
  attributes.children: children
  attributes.infants: infants
  # The status is the label of the host's screen, such as "Arriving in 3 days", so
  # words are matched by their stems, most of them model-made. The first match wins.
  status:
    from: status
    values: {
      # Asked to be canceled, and still standing.
      "Cancellation request*": CONFIRMED, "Cancellation pending": CONFIRMED, "Demande d'annulation*": CONFIRMED,
      "Stornierungsanfrage*": CONFIRMED, "Solicitud de cancelación*": CONFIRMED, "Richiesta di cancellazione*": CONFIRMED,
      # Canceled.
      "*cancel*": CANCELED, "*annul*": CANCELED, "*anul*": CANCELED, "*storn*": CANCELED, "*キャンセル*": CANCELED,
      "*취소*": CANCELED, "*取消*": CANCELED, "*ακυρ*": CANCELED, "*odwoł*": CANCELED, "*отмен*": CANCELED, "*zruš*": CANCELED,
      "*avbok*": CANCELED, "*avbest*": CANCELED, "*afbest*": CANCELED, "*kansell*": CANCELED, "*peru*": CANCELED,
      "*iptal*": CANCELED, "*lemond*": CANCELED,
      # A review or a change is awaited, which may also be "pending" or "expiring".
      "*review*": CONFIRMED, "*comment*": CONFIRMED, "*évalu*": CONFIRMED, "*bewert*": CONFIRMED, "*valor*": CONFIRMED,
      "*reseña*": CONFIRMED, "*recens*": CONFIRMED, "*avali*": CONFIRMED, "*beoorde*": CONFIRMED, "*レビュー*": CONFIRMED,
      "*후기*": CONFIRMED, "*评价*": CONFIRMED, "*評價*": CONFIRMED, "*κριτικ*": CONFIRMED, "*recenz*": CONFIRMED,
      "*отзыв*": CONFIRMED, "*hodno*": CONFIRMED, "*omdöme*": CONFIRMED, "*anmeld*": CONFIRMED, "*omtale*": CONFIRMED,
      "*change*": CONFIRMED, "*alteration*": CONFIRMED, "*modifi*": CONFIRMED, "*änderung*": CONFIRMED, "*cambio*": CONFIRMED,
      "*alteração*": CONFIRMED, "*wijzig*": CONFIRMED, "*変更*": CONFIRMED, "*변경*": CONFIRMED, "*更改*": CONFIRMED,
      # A request that came to nothing.
      "*declin*": CANCELED, "*denied*": CANCELED, "*expir*": CANCELED, "*withdrawn*": CANCELED, "Not possible": CANCELED,
      "*refus*": CANCELED, "*abgelehnt*": CANCELED, "*abgelaufen*": CANCELED, "*zurückgezogen*": CANCELED, "*rechaz*": CANCELED,
      "*caduc*": CANCELED, "*retir*": CANCELED, "*rifiut*": CANCELED, "*scadut*": CANCELED, "*recus*": CANCELED,
      "*afgewezen*": CANCELED, "*geweigerd*": CANCELED, "*verlopen*": CANCELED, "*却下*": CANCELED, "*期限切れ*": CANCELED,
      "*거절*": CANCELED, "*만료*": CANCELED, "*拒绝*": CANCELED, "*过期*": CANCELED,
      # Not yet accepted, paid or verified.
      "*inquiry*": INQUIRY, "*enquiry*": INQUIRY, "*request*": INQUIRY, "*pending*": INQUIRY, "*awaiting*": INQUIRY,
      "*pre-approv*": INQUIRY, "Unconfirmed": INQUIRY, "Not confirmed": INQUIRY, "*demande*": INQUIRY, "*attente*": INQUIRY,
      "*anfrage*": INQUIRY, "*ausstehend*": INQUIRY, "*solicit*": INQUIRY, "*pendiente*": INQUIRY, "*consulta*": INQUIRY,
      "*richiesta*": INQUIRY, "*attesa*": INQUIRY, "*sospeso*": INQUIRY, "*pendente*": INQUIRY, "*pedido*": INQUIRY,
      "*aguarda*": INQUIRY, "*aanvraag*": INQUIRY, "*afwachting*": INQUIRY, "*behandeling*": INQUIRY, "*リクエスト*": INQUIRY,
      "*保留*": INQUIRY, "*待ち*": INQUIRY, "*요청*": INQUIRY, "*대기*": INQUIRY, "*待*": INQUIRY, "*oczek*": INQUIRY,
      "*запрос*": INQUIRY, "*ожида*": INQUIRY,
      # The stages of a confirmed stay: before, during and after it.
      "*confirm*": CONFIRMED, "Accepted": CONFIRMED, "*guest*": CONFIRMED, "*host*": CONFIRMED, "*arriv*": CONFIRMED,
      "*check*": CONFIRMED, "Upcoming": CONFIRMED, "Completed": CONFIRMED, "*staying*": CONFIRMED, "*in progress*": CONFIRMED,
      "*voyageur*": CONFIRMED, "*en cours*": CONFIRMED, "*séjour*": CONFIRMED, "*départ*": CONFIRMED, "*actuel*": CONFIRMED,
      "*termin*": CONFIRMED, "Accepté*": CONFIRMED, "À venir": CONFIRMED,
      "*bestätigt*": CONFIRMED, "*gast*": CONFIRMED, "*ankunft*": CONFIRMED, "*reise*": CONFIRMED, "*kommt*": CONFIRMED,
      "*aufenthalt*": CONFIRMED, "*aktuell*": CONFIRMED, "Abgeschlossen": CONFIRMED, "Akzeptiert": CONFIRMED,
      "*huésped*": CONFIRMED, "*viajer*": CONFIRMED, "*curso*": CONFIRMED, "*llega*": CONFIRMED, "Sale*": CONFIRMED,
      "Salida*": CONFIRMED, "Se va*": CONFIRMED, "*aloja*": CONFIRMED, "*estancia*": CONFIRMED, "*estadía*": CONFIRMED,
      "*anterior*": CONFIRMED, "*actual*": CONFIRMED, "Aceptad*": CONFIRMED, "Finalizad*": CONFIRMED, "Completad*": CONFIRMED,
      "*conferm*": CONFIRMED, "*ospit*": CONFIRMED, "*in corso*": CONFIRMED, "*soggiorn*": CONFIRMED, "*parte*": CONFIRMED,
      "Accettat*": CONFIRMED, "Completat*": CONFIRMED,
      "*hósped*": CONFIRMED, "*chega*": CONFIRMED, "*andamento*": CONFIRMED, "Conclu*": CONFIRMED, "Aceit*": CONFIRMED,
      "*bevestigd*": CONFIRMED, "*komt*": CONFIRMED, "*aankomst*": CONFIRMED, "*vertrek*": CONFIRMED, "*verblij*": CONFIRMED,
      "*momenteel*": CONFIRMED, "Voltooid": CONFIRMED, "Geaccepteerd": CONFIRMED,
      "*確定*": CONFIRMED, "*確認*": CONFIRMED, "*承認*": CONFIRMED, "*ゲスト*": CONFIRMED, "*ホスティング*": CONFIRMED,
      "*滞在*": CONFIRMED, "*宿泊中*": CONFIRMED, "*到着*": CONFIRMED, "*チェック*": CONFIRMED,
      "*확정*": CONFIRMED, "*게스트*": CONFIRMED, "*호스팅*": CONFIRMED, "*체크*": CONFIRMED, "*도착*": CONFIRMED,
      "*숙박*": CONFIRMED, "*완료*": CONFIRMED,
      "*确认*": CONFIRMED, "*房客*": CONFIRMED, "*入住*": CONFIRMED, "*退房*": CONFIRMED, "*抵达*": CONFIRMED, "*抵達*": CONFIRMED,
      "*επιβεβαι*": CONFIRMED, "*επισκέπτ*": CONFIRMED, "*φιλοξεν*": CONFIRMED, "*άφιξη*": CONFIRMED,
      "*potwierdz*": CONFIRMED, "*gość*": CONFIRMED, "*goszcz*": CONFIRMED, "*pobyt*": CONFIRMED, "*przyj*": CONFIRMED,
      "*подтвержд*": CONFIRMED, "*гост*": CONFIRMED, "*прибы*": CONFIRMED, "*potvrz*": CONFIRMED, "*bekräft*": CONFIRMED,
      "*bekræft*": CONFIRMED, "*bekreft*": CONFIRMED, "*gæst*": CONFIRMED, "*gjest*": CONFIRMED, "*vahvist*": CONFIRMED,
      "*viera*": CONFIRMED, "*onaylan*": CONFIRMED, "*misafir*": CONFIRMED, "*visszaigazol*": CONFIRMED, "*vendég*": CONFIRMED}
