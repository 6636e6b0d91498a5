# Three layouts: one property's reservations, a group account's, and the
# reservation statement. In each list, the names after "model-made" are
# translations by a language model, and were not seen in an export or an
# importer. docs/guides/presets.md has the sources.
name: booking-com
title: Booking.com's reservations export
events: reservation
columns:
  number: [Book number, Reservation number, Booking number, Numéro de réservation, Buchungsnummer, Número de reserva,
    N° di prenotazione, Numero di prenotazione, Número da reserva, Numer rezerwacji, 予約番号, Číslo rezervace, Номер брони,
    Αριθμός κράτησης,
    # model-made
    N° de réservation, Reservierungsnummer, Número de la reserva, Nº di prenotazione, Numero prenotazione, Boekingsnummer,
    Reserveringsnummer, 예약 번호, 订单号, 预订编号, 订单编号, 訂單編號, 預訂編號, Номер бронирования, Номер бронювання, Bokningsnummer,
    Bookingnummer, Reservationsnummer, Varausnumero, Rezervasyon numarası, Foglalási szám, Broj rezervacije, Număr rezervare,
    Numărul rezervării, confirmation_code]
  booker: [Booked by, Booker name, Réservé par, Gebucht von, Name des Buchers, Reservado por, Prenotato da, Zarezerwował(a),
    予約者名, Rezervoval, Кем забронировано,
    # model-made
    Nom du réservant, Auteur de la réservation, Nombre de quien reserva, Nombre de la persona que reserva, Titular de la reserva,
    Nome di chi prenota, Nome di chi ha prenotato, Nome de quem reservou, Nome de quem fez a reserva, Geboekt door,
    Gereserveerd door, Naam boeker, 予約者, 예약자, 예약자명, 预订者, 预订人, 預訂者, 訂房者, Κράτηση από, Bokad av, Booket af, Booket av,
    Varaaja, Rezervasyonu yapan, Foglaló, Rezervirao/la, Rezervat de]
  guests: [Guest name(s), Guest name, Nom du client, Gästename(n), Nombre del cliente (o clientes), Nombre del cliente,
    Nome ospite(i), Nome ospite, Nome(s) do(s) hóspede(s), Nome do hóspede, Imię i nazwisko gości(a), 宿泊者氏名, Jméno hosta,
    Jména hostů, Имя гостя (гостей), Имя гостя, Имена гостей, Όνομα επισκέπτη,
    # model-made
    Nom(s) du/des client(s), Nom(s) du client, Nom des clients, Gastname(n), Name des Gastes, Nombre del huésped,
    Nombre(s) del cliente, Nome dell'ospite, Nome do(s) hóspede(s), Naam gast(en), Gastnaam, Gastnaam/namen, Naam van de gast,
    宿泊者名, 투숙객 이름, 투숙객 성명, 투숙객, 住客姓名, 客人姓名, "Ім'я гостя", Gästens namn, Gæstens navn, Gjestens navn, Asiakkaan nimi,
    Konuk adı, Konuk ad(lar)ı, Vendég(ek) neve, Ime gosta, Nume oaspete]
  arrival: [Check-in, Arrival, Arrivée, Anreise, Entrada, Fecha de entrada, Arrivo, Chegada, Zameldowanie, チェックイン, Příjezd,
    Заезд,
    # model-made
    "Date d'arrivée", Llegada, Aankomst, Inchecken, Przyjazd, 체크인, 入住日期, 入住时间, 入住, Заїзд, Άφιξη, Incheckning, Indtjekning,
    Innsjekking, Ankomst, Tulopäivä, Giriş, Érkezés, Bejelentkezés, Prijava, Dolazak, Sosire, check_in_date]
  departure: [Check-out, Departure, Départ, Abreise, Salida, Fecha de salida, Partenza, Saída, Wymeldowanie, チェックアウト, Odjezd,
    Отъезд, Выезд,
    # model-made
    Date de départ, Partida, Vertrek, Uitchecken, Wyjazd, 체크아웃, 退房日期, 退房时间, 离店日期, 退房, Виїзд, Αναχώρηση, Utcheckning,
    Udtjekning, Utsjekking, Avresa, Afrejse, Avreise, Lähtöpäivä, Çıkış, Távozás, Kijelentkezés, Odjava, Odlazak, Plecare]
  booked: [Booked on, Réservé le, Gebucht am, Fecha de reserva, Data di prenotazione, Zarezerwowano dnia, 予約日, Rezervováno,
    Забронировано,
    # model-made
    Effectuée le, Date de réservation, Buchungsdatum, Reservado el, Fecha de la reserva, Prenotato il, Reservado em,
    Data da reserva, Reservada em, Geboekt op, Gereserveerd op, Data rezerwacji, 예약일, 예약 날짜, 预订日期, 预订时间, 預訂日期, 預訂時間,
    Дата бронирования, Дата бронювання, Ημερομηνία κράτησης, Bokningsdatum, Bookingdato, Booket den, Varauspäivä,
    Rezervasyon tarihi, Foglalás dátuma, Datum rezervacije, Rezervat la]
  status: [Status, Statut, Estado, Stato, ステータス, Статус,
    # model-made
    상태, 状态, 狀態, Stav, Κατάσταση, Tila, Durum, Állapot, Státusz]
  people: [People, Persons, Personnes, Personen, Personas, Persone, Pessoas, Osoby, 人数, Осіб, Персони,
    # model-made
    Guests, 인원, 인원수, 入住人数, 人數, Гости, Человек, Άτομα, Personer, Henkilöt, Kişi, Személyek, Osobe, Persoane]
  adults: [Adults, Adultes, Erwachsene, Adultos, Adulti, Dorośli, 大人, Dospělí, Дорослі,
    # model-made
    Volwassenen, 성인, 成人, Взрослые, Ενήλικες, Vuxna, Voksne, Aikuiset, Yetişkinler, Felnőttek, Odrasli]
  children: [Children, Enfants, Kinder, Niños, Bambini, Crianças, Dzieci, 子供, Děti, Діти,
    # model-made
    Kinderen, 子ども, 어린이, 아동, 儿童, 兒童, Дети, Παιδιά, Barn, Børn, Lapset, Çocuklar, Gyermekek, Djeca, Copii]
  price: [Price, Total payment, Final amount, Original amount, Tarif, Prix, Preis, Gesamtbetrag, Precio, Prezzo, Preço, Cena,
    Celkem k úhradě, 料金, Цена, Ціна, Всього до сплати,
    # model-made
    Paiement total, Montant total, Gesamtzahlung, Gesamtpreis, Pago total, Precio total, Pagamento totale, Importo totale,
    Pagamento total, Prijs, Totale betaling, Totaalbedrag, Płatność łącznie, 合計金額, 요금, 가격, 价格, 價格, 房价, 房價, Стоимость, Τιμή,
    Pris, Hinta, Fiyat, Ár, Cijena, Preț]
  money: [Currency, Devise, Währung, Divisa, Měna, Валюта, Νόμισμα,
    # model-made
    Moneda, Valuta, Moeda, Waluta, 通貨, 통화, 货币, 貨幣, Valuutta, Para birimi, Pénznem]
  unit: [Unit type, "Type d'hébergement", Art der Wohneinheit, Tipo de unidad, Tipo de unidade, Rodzaj opcji zakwaterowania,
    ユニットタイプ, Typ pokoje, Тип номера,
    # model-made
    Room type, "Type d'unité", Zimmerkategorie, Tipo di unità, Tipologia di unità, Tipologia unità, Tipo di alloggio,
    Tipo de acomodação, Type unit, Type accommodatie, Accommodatietype, Type eenheid, 유닛 유형, 객실 유형, 房型, 客房类型, 单元类型,
    Тип варианта, Τύπος μονάδας, Enhetstyp, Enhedstype, Enhetstype, Birim tipi, Egység típusa, Vrsta jedinice, Tip unitate]
  property: [Property name, Unterkunftsname, Název ubytování, Название размещения, Назва помешкання,
    # model-made
    "Nom de l'établissement", Name der Unterkunft, Nombre del alojamiento, Nombre del establecimiento, Nome struttura,
    Nome della struttura, Nome da propriedade, Nome da acomodação, Nome do alojamento, Naam accommodatie, Accommodatienaam,
    Nazwa obiektu, 宿泊施設名, 숙소명, 住宿名称, 住宿名稱]
  stay: [Duration (nights), Durée (nuits), Aufenthaltsdauer (Nächte), Duración (noches), Durata (notti), Duração (diárias),
    Czas trwania (noce), 滞在期間（泊数）, Délka pobytu (nocí), Тривалість (ночі), Тривалість (ночей),
    # model-made
    Dauer (Nächte), Duração (noites), Duur (nachten), Verblijfsduur (nachten), 숙박 기간(박), 入住时长（晚）, Продолжительность (ночей),
    Διάρκεια (διανυκτερεύσεις), Längd (nätter), Varighed (nætter), Varighet (netter), Süre (gece), Trajanje (noćenja)]
  canceled: [Cancellation date, "Date d'annulation", Stornierungsdatum, Fecha de cancelación, Data di cancellazione,
    Data odwołania, キャンセル日, Datum zrušení, Дата скасування,
    # model-made
    Data de cancelamento, Data do cancelamento, Annuleringsdatum, 취소일, 취소 날짜, 取消日期, Дата отмены, Ημερομηνία ακύρωσης,
    Avbokningsdatum, Afbestillingsdato, Avbestillingsdato, İptal tarihi, Datum otkazivanja]
  phone: [Phone number, Numéro de téléphone, Número de teléfono, Teléfono, Numero di telefono, Telefone, Numer telefonu, 電話番号,
    Telefonnummer, Telefonní číslo, Номер телефону,
    # model-made
    Número de telefone, Telefoonnummer, 전화번호, 电话号码, 電話號碼, Номер телефона, Αριθμός τηλεφώνου, Puhelinnumero,
    Telefon numarası, Telefonszám, Broj telefona, Număr de telefon]
  email: [Dirección de correo electrónico,
    # model-made
    Email, Email address, Adresse e-mail, E-Mail-Adresse]
  # The extranet leaves this header in English in most languages.
  country: [Booker country, Země hosta, Країна гостя]
  purpose: [Travel purpose, Motif du voyage, Reisegrund, Motivo del viaje, Motivo del viaggio, Powód podróży, 旅行目的, Účel cesty,
    Мета поїздки,
    # model-made
    Motivo da viagem, Reisdoel, 여행 목적, 出行目的, Цель поездки]
  commission: [Commission amount, Montant de la commission, Kommissionsbetrag, Importe de la comisión, Importo commissione,
    Valor da comissão, Kwota prowizji, コミッション額, Výše provize, Сума комісії,
    # model-made
    Commissiebedrag, 수수료 금액, 佣金金额, 佣金金額, Сумма комиссии, Ποσό προμήθειας, Provisionsbelopp, Kommissionsbeløb, Provisjonsbeløp,
    Komisyon tutarı, Jutalék összege, Iznos provizije, Valoare comision]
  genius: [Genius booker, Genius-Bucher, Мандрівник Genius,
    # model-made
    Genius, Genius traveler, Genius traveller, Client Genius, Voyageur Genius, Cliente Genius, Viajero Genius, Ospite Genius,
    Viaggiatore Genius, Hóspede Genius, Viajante Genius, Genius-boeker, Genius-gast, Gość Genius, Genius会員]
recognise: [number, status, arrival, commission|country|genius|stay]
# The property's own figures and address, and the guest's free text and street address.
unused: [Rooms, Room nights, "Children's age*", Commission*, Payment*, Remarks, Guest request, Booker group, Device, Address,
  Location, Invoice number, Hotel id, City, Country,
  Chambres, Hébergements, Âge*, "% comm*", "*paiement*", Remarques, Commentaires, Groupe*, Appareil, Adresse, Emplacement,
  Zimmer, Alter der Kinder, Kommission*, Zahlung*, Bemerkungen, Buchergruppe, Gerät, Lage,
  Habitaciones, Edad*, Comisión*, Estado del pago, Forma de pago*, Método de pago*, Comentarios, Observaciones, Grupo*,
  Dispositivo, Dirección, Ubicación,
  Camere*, Età dei bambini, "*pagamento*", Note, Osservazioni, Commenti, Richieste*, Gruppo*, Indirizzo, Posizione,
  Quartos, Idade*, Comissão*, Observações, Endereço, Morada, Localização,
  Pokoje, Wiek dzieci, Prowizja*, "*płatności*", Uwagi, Grupa*, Urządzenie, Adres,
  客室数, 子供の年齢, コミッション*, "*支払い*", 備考, 利用端末, 住所,
  Věk dětí, Provize*, Poznámky, Zařízení, Adresa, Номери, Вік дітей, Комісія*, Примітки, Зауваження, Пристрій, Адреса,
  Розташування,
  # model-made
  Kamers, Leeftijd*, Commissie*, Betaal*, Betaling*, Opmerkingen, Apparaat, Locatie, 객실, 수수료*, 결제*, 비고, 요청 사항, 주소, 佣金*,
  付款*, 备注, 備註, 地址, Комиссия*, "*оплаты*", Примечания, Комментарии, Адрес, Σχόλια, Παρατηρήσεις, Διεύθυνση, Kommentarer,
  Anmärkningar, Bemærkninger, Merknader, Adress, Huomautukset, Osoite, Notlar, Açıklamalar, Megjegyzések, Cím, Napomene, Observații]
# Prices have a point in every language, and are not rounded: 412.875 EUR is under 413 euros.
decimal: point
fields:
  confirmation_code: number
  source: {value: booking.com}
  listing_id: [unit, property]
  check_in_date: arrival
  check_out_date: departure
  nights: stay
  created_at: booked
  # With its date, a cancellation outranks the same booking from an earlier export.
  updated_at: canceled
  number_of_guests: {expr: 'people ?? (adults + (children ?? 0))'}
  total_price: price
  currency: money
  # A booking of several rooms lists a guest for each, so the booker, written "Family, Given", is taken.
  guest.full_name:
    expr: >-
      guests != "" && (booker == "" || !(guests contains "," || guests contains ";")) ? guests
      : len(split(booker, ",")) == 2 ? trim(split(booker, ",")[1]) + " " + split(booker, ",")[0] : booker
  guest.phone: phone
  guest.email: email
  attributes.adults: adults
  attributes.children: children
  attributes.booker_country: {expr: upper(country)}
  attributes.travel_purpose: purpose
  # One property's export has codes such as ok and cancelled_by_guest in every
  # language. A group's has words, whose translations here are model-made.
  status:
    from: status
    values: {ok: CONFIRMED, Okay: CONFIRMED, Stayed: CONFIRMED, Modified: CONFIRMED, New: CONFIRMED, Paid online: CONFIRMED,
      Smart Flex: CONFIRMED, Risk-free: CONFIRMED, ОК: CONFIRMED,
      "*cancel*": CANCELED, "*annul*": CANCELED, "*anul*": CANCELED, "*storn*": CANCELED, "*odwoł*": CANCELED,
      "*キャンセル*": CANCELED, "*취소*": CANCELED, "*取消*": CANCELED, "*отмен*": CANCELED, "*скасов*": CANCELED, "*zruš*": CANCELED,
      "*ακυρ*": CANCELED, "*avbok*": CANCELED, "*avbest*": CANCELED, "*afbest*": CANCELED, "*iptal*": CANCELED,
      "*otkaz*": CANCELED, "*lemond*": CANCELED, "*fraud*": CANCELED,
      "*no show*": CANCELED, Non-présentation: CANCELED, Nichtanreise: CANCELED, Nichterscheinen: CANCELED,
      Nicht erschienen: CANCELED, No presentado: CANCELED, No se presentó: CANCELED, Mancata presentazione: CANCELED,
      Não comparec*: CANCELED, Não comparência: CANCELED, Niedojazd: CANCELED, ノーショー: CANCELED, 노쇼: CANCELED, Незаезд: CANCELED,
      "*request*": INQUIRY, "*pending*": INQUIRY,
      Confirm*: CONFIRMED, Conferm*: CONFIRMED, Bestätigt: CONFIRMED, Bevestigd: CONFIRMED, Potwierdz*: CONFIRMED,
      Подтвержд*: CONFIRMED, 確定*: CONFIRMED, "*확정*": CONFIRMED, 已确认: CONFIRMED, 已確認: CONFIRMED, INQUIRY: INQUIRY}
