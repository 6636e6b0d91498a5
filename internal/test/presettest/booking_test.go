package presettest

import (
	"os"
	"strings"
	"testing"
)

const (
	bookingHeader = "Book number,Booked by,Guest name(s),Check-in,Check-out,Booked on,Status,Rooms,Persons,Adults,Children,Children's age(s),Price,Commission %,Commission amount,Payment status,Payment method,Remarks,Booker group,Booker country,Travel purpose,Device,Unit type,Duration (nights),Cancellation date,Address,Phone number"
	bookingRow    = `7250019384,"Voss, Ida",Ida Voss,2027-05-04,2027-05-07,2027-02-01 09:15:40,ok,1,3,2,1,7,412.875 EUR,15,61.93125 EUR,,,PRIVATE,,no,,Mobile,Mill loft,3,,PRIVATE,4740000123`
)

var bookingStay = fields{
	"confirmation_code": "7250019384", "status": "CONFIRMED", "source": "booking.com", "listing_id": "Mill loft",
	"check_in_date": "2027-05-04", "check_out_date": "2027-05-07", "created_at": "2027-02-01T09:15:40Z", "number_of_guests": "3",
	"total_price": "412.875", "currency": "EUR", "guest.full_name": "Ida Voss", "guest.phone": "4740000123",
	"attributes.booker_country": "NO",
}

// Booking.com does not round its prices, and writes them with a point in every language.
func TestBookingInEachLanguage(t *testing.T) {
	for language, header := range map[string]string{
		"English":    bookingHeader,
		"French":     "Numéro de réservation,Réservé par,Nom du client,Arrivée,Départ,Réservé le,Statut,Hébergements,Personnes,Adultes,Enfants,Âge des enfants,Tarif,% comm.,Montant de la commission,Statut du paiement,Moyen de paiement,Remarques,Groupe,Booker country,Motif du voyage,Appareil,Type d'hébergement,Durée (nuits),Date d'annulation,Adresse,Numéro de téléphone",
		"German":     "Buchungsnummer,Gebucht von,Gästename(n) ,Anreise,Abreise,Gebucht am,Status,Zimmer,Personen,Erwachsene,Kinder,Alter der Kinder,Preis,Kommission %,Kommissionsbetrag,Zahlungsstatus,Zahlungsmethode (Zahlungsanbieter),Bemerkungen,Buchergruppe,Booker country,Reisegrund,Gerät,Art der Wohneinheit,Aufenthaltsdauer (Nächte),Stornierungsdatum,Adresse,Telefonnummer",
		"Spanish":    "Número de reserva,Reservado por,Nombre del cliente (o clientes),Entrada,Salida,Fecha de reserva,Estado,Habitaciones,Personas,Adultos,Niños,Edades de los niños:,Precio,Comisión %,Importe de la comisión,Estado del pago,Forma de pago,Comentarios,Grupo de reserva,Booker country,Motivo del viaje,Dispositivo,Tipo de unidad,Duración (noches),Fecha de cancelación,Dirección,Número de teléfono",
		"Italian":    "N° di prenotazione,Prenotato da,Nome ospite(i),Arrivo,Partenza,Data di prenotazione,Stato,Camere/unità,Persone,Adulti,Bambini,Età dei bambini,Prezzo,% commissione,Importo commissione,Stato del pagamento,Metodo di pagamento,Note,Gruppo,Booker country,Motivo del viaggio,Dispositivo,Tipologia di unità,Durata (notti),Data di cancellazione,Indirizzo,Numero di telefono",
		"Portuguese": "Número da reserva,Reservado por,Nome(s) do(s) hóspede(s),Entrada,Saída,Reservado em,Status,Quartos,Pessoas,Adultos,Crianças,Idade das crianças,Preço,Comissão %,Valor da comissão,Status do pagamento,Forma de pagamento,Observações,Grupo,Booker country,Motivo da viagem,Dispositivo,Tipo de unidade,Duração (diárias),Data de cancelamento,Endereço,Telefone",
		"Dutch":      "Boekingsnummer,Geboekt door,Naam gast(en),Aankomst,Vertrek,Geboekt op,Status,Kamers,Personen,Volwassenen,Kinderen,Leeftijd kinderen,Prijs,Commissie %,Commissiebedrag,Betaalstatus,Betaalmethode,Opmerkingen,Groep,Booker country,Reisdoel,Apparaat,Type unit,Duur (nachten),Annuleringsdatum,Adres,Telefoonnummer",
		"Polish":     "Numer rezerwacji,Zarezerwował(a),Imię i nazwisko gości(a),Zameldowanie,Wymeldowanie,Zarezerwowano dnia,Status,Pokoje,Osoby,Dorośli,Dzieci,Wiek dzieci:,Cena,Prowizja (%),Kwota prowizji,Status płatności,Metoda płatności (dostawca płatności),Uwagi,Grupa rezerwujących,Booker country,Powód podróży,Urządzenie,Rodzaj opcji zakwaterowania,Czas trwania (noce),Data odwołania,Adres,Numer telefonu",
		"Japanese":   "予約番号,予約者名,宿泊者氏名,チェックイン,チェックアウト,予約日,ステータス,客室数,人数,大人,子供,子供の年齢,料金,コミッション率,コミッション額,支払いステータス,お支払い方法（決済代行会社）,備考,グループ,Booker country,旅行目的,利用端末,ユニットタイプ,滞在期間（泊数）,キャンセル日,住所,電話番号",
		"half renamed": strings.NewReplacer("Book number", "confirmation_code", "Check-in", "check_in_date", "Price", "total_price",
			"Persons", "number_of_guests").Replace(bookingHeader),
	} {
		t.Run(language, func(t *testing.T) { expect(t, lines(header, bookingRow), bookingStay) })
	}
}

// testdata/generate.py writes the workbook with xlwt.
func TestBookingAsTheExtranetsWorkbook(t *testing.T) {
	file, err := os.ReadFile("testdata/booking.xls")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, string(file), bookingStay)
}

func TestBookingsOtherLayouts(t *testing.T) {
	stay := bookingStay.with(fields{"guest.phone": "", "attributes.booker_country": ""})
	group := stay.with(fields{"created_at": "2027-02-01T00:00:00Z", "number_of_guests": "0", "total_price": "412.88"})
	for name, c := range map[string]struct {
		header, row string
		want        fields
	}{
		"older": {
			"Book Number,Booked by,Guest Name(s),Check-in,Check-out,Booked on,Status,Rooms,People,Price,Commission %,Commission Amount,Remarks",
			`7250019384,"Voss, Ida",,2027-05-04,2027-05-07,2027-02-01 09:15:40,ok,1,3,412.875 EUR,15,61.93 EUR,PRIVATE`, stay.with(fields{"listing_id": ""}),
		},
		"group": {
			"Property Name,Location,Booker Name,Genius Booker,Arrival,Departure,Booked on,Status,Total Payment,Commission,Currency,Reservation Number",
			`Mill loft,PRIVATE,Ida Voss,No,"May 4, 2027","May 7, 2027","February 1, 2027",OK,412.88,61.93,EUR,7250019384`, group,
		},
		"group, German": {
			"Unterkunftsname,Lage,Name des Buchers,Genius-Bucher,Anreise,Abreise,Gebucht am,Status,Gesamtbetrag,Kommission,Währung,Buchungsnummer",
			`Mill loft,PRIVATE,Ida Voss,Nein,4. Mai 2027,7. Mai 2027,1. Februar 2027,OK,412.88,61.93,EUR,7250019384`, group,
		},
		"statement": {
			"Reservation number,Invoice number,Booked on,Arrival,Departure,Booker name,Guest name,Rooms,Persons,Room nights,Commission %,Original amount,Final amount,Commission amount,Payment fee,Status,Guest request,Currency,Hotel id,Property name,City,Country",
			`7250019384,1600000001,2027-02-01T09:15:40,2027-05-04,2027-05-07,Ida Voss,Ida Voss,2,3,6,15.00,450.000,412.875,61.9300,5.10,OK,PRIVATE,EUR,90001,Mill loft,Bergen,Norway`, stay,
		},
	} {
		t.Run(name, func(t *testing.T) { expect(t, lines(c.header, c.row), c.want) })
	}
}

func TestBookingOfSeveralGuestsIsTheBookers(t *testing.T) {
	expect(t, lines(bookingHeader, strings.Replace(bookingRow, ",Ida Voss,", `,"Tom Reyl, Ida Voss",`, 1)), bookingStay)
}

func TestBookingsCancellationHasItsOwnTime(t *testing.T) {
	row := strings.NewReplacer(",ok,", ",cancelled_by_guest,", "loft,3,,", "loft,3,2027-03-10 18:00:05,").Replace(bookingRow)
	expect(t, lines(bookingHeader, row), bookingStay.with(fields{"status": "CANCELED", "updated_at": "2027-03-10T18:00:05Z"}))
}

func TestBookingStatuses(t *testing.T) {
	expectStatuses(t, lines(bookingHeader, strings.Replace(bookingRow, ",ok,", ",STATUS,", 1)), map[string]string{
		"CONFIRMED": "ok|OK|CONFIRMED|Confermata",
		"CANCELED":  "cancelled_by_guest|cancelled_by_hotel|cancelled|Canceled|no_show|NO_SHOW|No-show|Storniert|Annulée",
	})
}
