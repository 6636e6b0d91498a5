# In each list, the names after "model-made" are translations by a language
# model, and were not seen in an export. docs/guides/presets.md has the sources.
name: airbnb-earnings
title: Airbnb's earnings export (transaction history)
events: reservation
columns:
  type: [Type, Typ, Tipo, 種別, 종류, 类型, Τύπος,
    # model-made
    Art, タイプ, 種類, 유형, 類型, Rodzaj, Тип, Tyyppi, Tür, Típus]
  code: [Confirmation code, Code de confirmation, Bestätigungs-Code, Código de confirmación, Codice di conferma,
    Código de confirmação, Bevestigingscode, 確認コード, 예약 코드, 确认码, Κωδικός επιβεβαίωσης,
    # model-made
    Buchungscode, 확인 코드, 예약 번호, 確認碼, Kod potwierdzenia, Kod potwierdzający, Код подтверждения, Potvrzovací kód,
    Bekräftelsekod, Bekræftelseskode, Bekreftelseskode, Vahvistuskoodi, Onay kodu, Visszaigazoló kód]
  booked: [Booking date, Date de réservation, Buchungsdatum, Fecha de la reserva, Fecha de la reservación,
    Data di prenotazione, Data da reserva, Boekingsdatum, 예약일, 预订日期, Ημερομηνία κράτησης,
    # model-made
    Fecha de reserva, Data della prenotazione, Data de reserva, Reserveringsdatum, 予約日, 預訂日期, Data rezerwacji,
    Дата бронирования, Datum rezervace, Bokningsdatum, Bookingdato, Bestillingsdato, Varauspäivä, Rezervasyon tarihi,
    Foglalás dátuma]
  start: [Start date, Date de début, Startdatum, Fecha de inicio, Data di inizio, Arrivo, Data de início, Begindatum, 開始日,
    시작일, 开始日期, Ημερομηνία έναρξης,
    # model-made
    "Data d'inizio", 開始日期, 入住日期, Data rozpoczęcia, Data początkowa, Дата начала, Datum zahájení, Startdato, Alkamispäivä,
    Başlangıç tarihi, Kezdő dátum, check_in_date]
  end: [End date, Date de fin, Enddatum, Fecha de finalización, Data di fine, Data de término, Einddatum, 終了日, 종료일,
    截止日期, Ημερομηνία αναχώρησης,
    # model-made
    Fecha de fin, Data de fim, Data de conclusão, Data final, 结束日期, 結束日期, 退房日期, Ημερομηνία λήξης, Data zakończenia,
    Data końcowa, Дата окончания, Datum ukončení, Slutdatum, Slutdato, Sluttdato, Päättymispäivä, Bitiş tarihi, Befejező dátum]
  stay: [Nights, Nuits, Nächte, Noches, Notti, Noites, Nachten, 숙박일 수, 夜, Διανυκτερεύσεις,
    # model-made
    泊数, 宿泊日数, 泊, 박, 晚数, 晚數, 晚, Noce, Liczba nocy, Ночи, Ночей, Noci, Nätter, Nætter, Netter, Yöt, Gece, Éjszakák]
  guest: [Guest, Voyageur, Gast, Huésped, Ospite, Hóspede, ゲスト, 客人, Επισκέπτης,
    # model-made
    Guest name, Viajero, Persona, 게스트, 房客, Gość, Гость, Host, Gæst, Gjest, Vieras, Misafir, Vendég]
  listing: [Listing, Logement, Annonce, Inserat, Anuncio, Espacio, Annuncio, Advertentie, リスティング, 리스팅, 房源, Καταχώρηση,
    # model-made
    Unterkunft, Alojamiento, Alojamento, Accommodatie, 숙소, Oferta, Объявление, Nabídka, Annons, Boende, Opslag, Annonse,
    Kohde, Kayıt, Hirdetés, listing_id]
  money: [Currency, Devise, Währung, Moneda, Valuta, Moeda, 通貨, 통화 단위, 货币, Νόμισμα,
    # model-made
    Divisa, 통화, 币种, 貨幣, 幣別, Waluta, Валюта, Měna, Valuutta, Para birimi, Pénznem]
  gross: [Gross earnings, Revenus bruts, Bruttoeinkünfte, Ingresos brutos, Ganancias brutas, Guadagni lordi, Ganhos brutos,
    Bruto-inkomsten, 総収入, 호스팅 총수입, 总收入, Ακαθάριστα έσοδα,
    # model-made
    Bruttoeinnahmen, Rendimentos brutos, Rendimento bruto, 총수입, 總收入, Zarobki brutto, Przychód brutto, Валовой доход,
    Hrubé výdělky, Bruttointäkter, Bruttoindtjening, Bruttoinntekter, Bruttoansiot, Brüt kazanç, Bruttó bevétel, total_price]
  net: [Amount, Montant, Betrag, Importe, Monto, Importo, Valor, Bedrag, 금액, 金额, Ποσό,
    # model-made
    Montante, Quantia, 金額, Kwota, Сумма, Částka, Belopp, Beløb, Beløp, Summa, Tutar, Összeg]
recognise: [type, code, start, gross|net]
# Payout dates, fees, taxes, and the details of a transfer, which name the host's bank account.
unused: [Date, Arriving by date, Details, Reference*, Paid out, "*fee", "*tax", "*taxes", "Tax*", Earnings year, Shortname,
  Arrivée au plus tard le, Code de référence, Référence, Versé, Frais*, Année des revenus,
  Datum, Voraussichtliches Datum*, Referenz*, Ausgezahlt, "*gebühr*", "*steuer", "*steuern", Ertragsjahr,
  Fecha, Fecha de llegada*, Llega en esta fecha, Detalles, Código de referencia, Referencia, Pagado, Total pagado, Cobrado,
  Ingresos recibidos, Tarifa*, Comisión*, Gastos*, Impuesto*, Año*,
  Data, Dettagli, Codice di riferimento, Costi*, Spese*, Tassa*, Tasse*, Annualità guadagni,
  Disponível por data, Informações, Pago, Imposto*, Ganhos do ano,
  Informatie, Referentie*, "*kosten*", "*heffingen", Inkomstenjaar,
  日付, 入金予定日, 参照コード, "*料", 날짜, 입금 예정일, "*수수료", 청소비, "*세금", 수입 발생 연도,
  日期, 最晚到账日期, 详细信息, 参考码, 已发放款项, "*费", "*税款", 收入年份,
  Ημερομηνία, Ημερομηνία εμφάνισης, Λεπτομέρειες, Κωδικός αναφοράς, Πληρώθηκαν, Προμήθεια*, Κόστος*, Φόρος*, Έτος εσόδων,
  # model-made
  Pagato, Detalhes, Uitbetaald, "*belasting*", 詳細, 支払い済み, "*料金", "*税", 상세 정보, 세부 정보, 추천 코드, 참조 코드, 詳情, 詳細資料, "*費",
  Szczegóły, Opłata*, Podat*, Wypłacono, Дата, Подробности, Podrobnosti, Detaljer, Tiedot, Ayrıntılar, Részletek]
# The export writes the month first in every language.
date_order: mdy
# The other rows are transfers to the host, taxes, adjustments and co-hosts' shares.
when:
  from: type
  values: {Reservation: true, Buchung: true, Reservierung: true, Reserva: true, Reservación: true, Prenotazione: true,
    Boeking: true, 予約: true, 预订: true, Κράτηση: true,
    # model-made
    Booking: true, Reservering: true, 예약: true, 預訂: true, Rezerwacja: true, Бронирование: true, Rezervace: true,
    Bokning: true, Reservasjon: true, Varaus: true, Rezervasyon: true, Foglalás: true,
    "*": false}
fields:
  confirmation_code: code
  status: {value: CONFIRMED}
  source: {value: airbnb}
  listing_id: listing
  check_in_date: start
  check_out_date: end
  nights: stay
  created_at: booked
  total_price: [gross, net]
  currency: money
  guest.full_name: guest
