package presettest

import "testing"

const airbnbHeader = "Confirmation code,Status,Guest name,Contact,# of adults,# of children,# of infants,Start date,End date,# of nights,Booked,Listing,Earnings"

var airbnbStay = fields{
	"confirmation_code": "HMQ7TW2K5D", "status": "CONFIRMED", "source": "airbnb", "listing_id": "Mill loft",
	"check_in_date": "2027-05-04", "check_out_date": "2027-05-07", "created_at": "2027-02-01T00:00:00Z",
	"total_price": "1204.5", "currency": "EUR", "guest.full_name": "Ida Voss",
}

// Only the nights say whether these dates have the day or the month first.
func TestAirbnbReservationsInEachLanguage(t *testing.T) {
	for language, c := range map[string]struct {
		header, status, dates, earnings string
		differs                         fields
	}{
		"English, US": {airbnbHeader, "Past guest", "5/4/2027,5/7/2027", "€1,204.50", nil},
		"English, UK": {airbnbHeader, "Confirmed", "04/05/2027,07/05/2027", "£1,204.50", fields{"currency": "GBP"}},
		"French": {
			"Code de confirmation,Statut,Nom du voyageur,Contact,# des adultes,# des enfants,# des bébés,Date de début,Date de fin,# des nuits,Réservée,Annonce,Revenus",
			"Ancien voyageur", "04/05/2027,07/05/2027", "1\u202f204,50\u00a0€", nil,
		},
		"German": {
			"Bestätigungs-Code,Status,Name des Gastes,Kontakt,Anzahl der Erwachsenen,Anzahl der Kinder,Anzahl der Kleinkinder,Startdatum,Enddatum,Anzahl der Nächte,Gebucht,Inserat,Einkünfte",
			"Aktueller Gast", "4.5.2027,7.5.2027", "€\u00a01\u00a0204,50", nil,
		},
		"Spanish, Spain": {
			"Código de confirmación,Estado,Nombre de la persona,Contacto,N.º de adultos,N.º de niños,N.º de bebés,Fecha de inicio,Fecha de finalización,N.º de noches,Reservada,Anuncio,Ingresos",
			"Confirmada", "4/5/2027,7/5/2027", "1204,50 €", nil,
		},
		"Spanish, America": {
			"Código de confirmación,Estado,Nombre del huésped,Contacto,Número de adultos,Número de niños,Número de bebés,Fecha de inicio,Fecha de finalización,Número de noches,Reservada,Anuncio,Ganancias",
			"Estadía en curso", "4/5/2027,7/5/2027", "US$ 1.204,50",
			fields{"currency": "USD"},
		},
		"Italian": {
			"Codice di conferma,Stato,Nome dell’ospite,Contatti,N. di adulti,N. di bambini,N. di neonati,Data di inizio,Data di fine,N. di notti,Prenotata,Annuncio,Guadagni",
			"Ospite precedente", "4/5/2027,7/5/2027", "1.204,50\u00a0€", nil,
		},
		"Portuguese": {
			"Código de confirmação,Status,Nome do hóspede,Entrar em contato,Nº de adultos,Nº de crianças,Nº de bebês,Data de início,Data de término,Nº de noites,Reservado,Anúncio,Ganhos",
			"Hóspede anterior", "04/05/2027,07/05/2027", "R$1.204,50",
			fields{"currency": "BRL"},
		},
		"Dutch": {
			"Bevestigingscode,Status,Naam van de gast,Contact,# volwassenen,# kinderen,# baby's,Begindatum,Einddatum,# nachten,Gereserveerd,Advertentie,Inkomsten",
			"Bevestigd", "4-5-2027,7-5-2027", "€ 1.204,50", nil,
		},
		"Japanese": {
			"確認コード,ステータス,ゲスト名,連絡先,大人の人数,子どもの人数,乳幼児の人数,開始日,終了日,宿泊日数,予約済み,リスティング,収入",
			"過去のゲスト", "2027/5/4,2027/5/7", "¥52,300",
			fields{"currency": "JPY", "total_price": "52300"},
		},
		"Korean": {
			"예약 코드,상태,게스트 이름,연락처,성인 수,어린이 수,유아 수,시작일,종료일,숙박일 수,예약일,리스팅,수입",
			"이전 게스트", "2027. 5. 4.,2027. 5. 7.", "₩410,000",
			fields{"currency": "KRW", "total_price": "410000"},
		},
		"Polish": {
			"Kod potwierdzenia,Status,Imię i nazwisko gościa,Kontakt,Liczba dorosłych,Liczba dzieci,Liczba małych dzieci,Data rozpoczęcia,Data zakończenia,Liczba nocy,Zarezerwowano,Oferta,Zarobki",
			"Potwierdzona", "4.05.2027,7.05.2027", "1 204,50 zł",
			fields{"currency": "PLN"},
		},
		"half renamed": {
			"confirmation_code,status,guest.full_name,Contact,# of adults,# of children,# of infants,check_in_date,check_out_date,# of nights,Booked,listing_id,total_price",
			"Past guest", "5/4/2027,5/7/2027", "€1,204.50", nil,
		},
	} {
		t.Run(language, func(t *testing.T) {
			row := "HMQ7TW2K5D," + c.status + ",Ida Voss,+44 7700 900123,2,1,1," + c.dates + `,3,2027-02-01,Mill loft,"` + c.earnings + `"`
			expect(t, lines(c.header, row), airbnbStay.with(c.differs).with(fields{
				"number_of_guests": "3", "attributes.infants": "1", "guest.phone": "+44 7700 900123", "guest.email": "",
			}))
		})
	}
}

func TestAirbnbStatuses(t *testing.T) {
	file := lines(airbnbHeader, "HMQ7TW2K5D,STATUS,Ida Voss,,2,0,0,5/4/2027,5/7/2027,3,2027-02-01,Mill loft,€80.00")
	expectStatuses(t, file, map[string]string{
		"CONFIRMED": "Currently hosting|Arriving in 3 days|Checking out today|Review guest - Expiring soon|Awaiting guest review|" +
			"Trip change requested|Séjour en cours|Gast bewerten – läuft bald ab|Früherer Gast|Valora al huésped|Confermata|" +
			"Estadia em andamento|Aguardando avaliação do hóspede|Eerdere gast|確定|예약 확정|已确认",
		"CANCELED": "Canceled by guest|Cancelled by you|Canceled by Airbnb|Declined|Expired|Annulée par le voyageur|Vom Gast storniert|" +
			"Cancelada por el huésped|Cancellata dall'ospite|Geannuleerd door gast|ゲストによりキャンセル済み|게스트가 취소함|房客已取消|Anulowana przez gościa",
		"INQUIRY": "Inquiry|Pending|Awaiting payment|Awaiting guest identity|Demande en attente|Anfrage|Pago pendiente",
	})
}

// As in real exports, the service fee has a decimal comma beside amounts with a point.
func TestAirbnbEarningsInEachLanguage(t *testing.T) {
	for language, c := range map[string]struct{ header, stay, adjustment string }{
		"English":          {"Date,Arriving by date,Type,Confirmation code,Booking date,Start date,End date,Nights,Guest,Listing,Details,Reference code,Currency,Amount,Paid out,Service fee,Fast pay fee,Cleaning fee,Gross earnings,Occupancy taxes,Earnings year", "Reservation", "Resolution Adjustment"},
		"French":           {"Date,Arrivée au plus tard le,Type,Code de confirmation,Date de réservation,Date de début,Date de fin,Nuits,Voyageur,Logement,Détails,Code de référence,Devise,Montant,Versé,Frais de service,Frais de Versement sur carte bancaire,Frais de ménage,Revenus bruts,Taxes reversées par Airbnb,Année des revenus", "Réservation", "Ajustement"},
		"German":           {"Datum,Voraussichtliches Datum des Geldeingangs,Typ,Bestätigungs-Code,Buchungsdatum,Startdatum,Enddatum,Nächte,Gast,Inserat,Details,Referenzcode,Währung,Betrag,Ausgezahlt,Servicegebühr,Gebühr für schnelle Zahlung,Reinigungsgebühr,Bruttoeinkünfte,Von Airbnb abgeführte Steuer,Ertragsjahr", "Buchung", "Anpassung"},
		"Spanish":          {"Fecha,Fecha de llegada estimada,Tipo,Código de confirmación,Fecha de la reserva,Fecha de inicio,Fecha de finalización,Noches,Huésped,Anuncio,Detalles,Código de referencia,Moneda,Monto,Cobrado,Tarifa por servicio,Tarifa por Pago rápido,Tarifa de limpieza,Ingresos brutos,Impuestos liquidados por Airbnb,Año de ingresos", "Reserva", "Ajuste"},
		"Spanish, America": {"Fecha,Fecha de llegada estimada,Tipo,Código de confirmación,Fecha de la reservación,Fecha de inicio,Fecha de finalización,Noches,Huésped,Espacio,Detalles,Código de referencia,Moneda,Monto,Ingresos recibidos,Tarifa de servicio,Tarifa por Pago rápido,Tarifa de limpieza,Ingresos brutos,Impuesto liquidado por Airbnb,Año de ingresos", "Reservación", "Ajuste"},
		"Italian":          {"Data,In arrivo entro il giorno,Tipo,Codice di Conferma,Data di prenotazione,Data di inizio,Data di fine,Notti,Ospite,Annuncio,Dettagli,Codice di riferimento,Valuta,Importo,Pagato,Costi del servizio,Costi del pagamento rapido,Spese di pulizia,Guadagni lordi,Tassa di soggiorno,Annualità guadagni", "Prenotazione", "Rettifica"},
		"Portuguese":       {"Data,Disponível por data,Tipo,Código de Confirmação,Data da reserva,Data de início,Data de término,Noites,Hóspede,Anúncio,Informações,Código de referência,Moeda,Valor,Pago,Taxa de serviço,Taxa de pagamento rápido,Taxa de limpeza,Ganhos brutos,Imposto repassado pelo Airbnb,Ganhos do ano", "Reserva", "Ajuste de Resolução"},
		"Dutch":            {"Datum,Verwacht op,Type,Bevestigingscode,Boekingsdatum,Begindatum,Einddatum,Nachten,Gast,Advertentie,Informatie,Referentienummer,Valuta,Bedrag,Uitbetaald,Servicekosten,Kosten voor snelle uitbetaling,Schoonmaakkosten,Bruto-inkomsten,Door Airbnb doorbelaste en afgedragen heffingen,Inkomstenjaar", "Boeking", "Doorloop totaal"},
		"Greek":            {"Ημερομηνία,Ημερομηνία εμφάνισης,Τύπος,Κωδικός επιβεβαίωσης,Ημερομηνία κράτησης,Ημερομηνία έναρξης,Ημερομηνία αναχώρησης,Διανυκτερεύσεις,Επισκέπτης,Καταχώρηση,Λεπτομέρειες,Κωδικός αναφοράς,Νόμισμα,Ποσό,Πληρώθηκαν,Προμήθεια υπηρεσιών,Προμήθεια Γρήγορης πληρωμής,Κόστος καθαρισμού,Ακαθάριστα έσοδα,Φόρος που διαβιβάστηκε από την Airbnb,Έτος εσόδων", "Κράτηση", "Ρύθμιση"},
		"Japanese":         {"日付,入金予定日,種別,確認コード,予約日,開始日,終了日,泊数,ゲスト,リスティング,詳細,参照コード,通貨,金額,支払い済み,サービス料,スピード送金の手数料,清掃料金,総収入,宿泊税,収入の年度", "予約", "調整"},
		"Korean":           {"날짜,입금 예정일,종류,예약 코드,예약일,시작일,종료일,숙박일 수,게스트,리스팅,상세 정보,참조 코드,통화 단위,금액,수령 완료,서비스 수수료,신속 수령 수수료,청소비,호스팅 총수입,에어비앤비가 수금 및 납부한 세금,수입 발생 연도", "예약", "조정"},
		"Chinese":          {"日期,最晚到账日期,类型,确认码,预订日期,开始日期,截止日期,夜,客人,房源,详细信息,参考码,货币,金额,已发放款项,服务费,快捷收款手续费,清洁费,总收入,爱彼迎汇缴税款,收入年份", "预订", "调整"},
	} {
		t.Run(language, func(t *testing.T) {
			expect(t, lines(c.header,
				"05/05/2027,05/12/2027,Payout,,,,,,,,PRIVATE,G-1,EUR,,1128.37,,,,,,",
				"05/05/2027,,"+c.stay+`,HMQ7TW2K5D,02/01/2027,05/04/2027,05/07/2027,3,Ida Voss,Mill loft,PRIVATE,,EUR,1168.37,,"36,13",,45.00,1204.50,0.00,2027`,
				"05/08/2027,,"+c.adjustment+`,HMQ7TW2K5D,,05/04/2027,05/07/2027,3,Ida Voss,Mill loft,PRIVATE,,EUR,"-40,00",,,,,-40.00,,2027`,
			), airbnbStay.with(fields{"missing_fields": "[number_of_guests]"}))
		})
	}
}

func TestOlderAirbnbEarningsHaveNoEndDateAndTheMonthFirst(t *testing.T) {
	expect(t, lines(
		"Date,Type,Confirmation Code,Start Date,Nights,Guest,Listing,Details,Reference,Currency,Amount,Paid Out,Host Fee,Cleaning Fee",
		"05/05/2027,Payout,,,,,,PRIVATE,,EUR,,1204.50,,",
		"05/05/2027,Reservation,HMQ7TW2K5D,05/04/2027,3,Ida Voss,Mill loft,,,EUR,1204.50,,37.25,45.00",
	), airbnbStay.with(fields{"created_at": ""}))
}
