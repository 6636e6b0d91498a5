package presettest

import (
	"strings"
	"testing"
)

const (
	cloudbedsHeader = `Name,Email,Phone Number,Mobile,Gender,Date of Birth,Reservation Number,Third Party Confirmation Number,Type of Document,Document Number,Document Issue Date,Street Address,"Apt, suite, floor etc.",City,State,Postal / ZIP Code,Adults,Children,Room Number,Accommodation Total,Amount Paid,Check in Date,Check out Date,Nights,Room Type,Grand Total,Deposit,Products,Balance Due,Credit Card Type,Reservation Date,Source,Status,Country,Guest Status,Cancelation Date,Estimated Arrival Time,Origin`
	cloudbedsRow    = `Ida Voss,ida@example.com,,+47 400 00 123,N/A,,8830271945512,7250019384,-,,,PRIVATE,PRIVATE,PRIVATE,PRIVATE,PRIVATE,2,1,ML(1),380.00,0,04/05/2027,07/05/2027,3,Mill loft,412.50,0,n/a,412.50,n/a,01/02/2027,Booking.com,Confirmed,Norway,,,Unknown,`
)

var cloudbedsStay = fields{
	"confirmation_code": "8830271945512", "status": "CONFIRMED", "source": "booking.com", "listing_id": "Mill loft",
	"check_in_date": "2027-05-04", "check_out_date": "2027-05-07", "created_at": "2027-02-01T00:00:00Z", "number_of_guests": "3",
	"total_price": "412.5", "guest.full_name": "Ida Voss", "guest.email": "ida@example.com", "guest.phone": "+47 400 00 123",
	"attributes.channel_confirmation_code": "7250019384", "identification.document_type": "",
}

// In Spanish and Portuguese, Estado is both the guest's state and the reservation's status.
func TestCloudbedsInEachLanguage(t *testing.T) {
	for language, header := range map[string]string{
		"English":    cloudbedsHeader,
		"Spanish":    `Nombre,Correo electrónico,Teléfono,Móvil,Género,Fecha de nacimiento,Número de la reserva,Número de confirmación de terceros,Tipo de documento,Número de documento,Fecha de emisión del documento,Dirección,"Apartamento, suite, piso, etc.",Ciudad,Estado,Código postal,Adultos,Niños,Número de habitación,Total de la habitación,Monto pagado,Fecha de check-in,Fecha de check-out,Noches,Categoría de habitación,Total general,Depósito,Productos,Saldo pendiente,Tipo de tarjeta,Fecha de la reserva,Fuente,Estado,País,Estado del huésped,Fecha de cancelación,Hora estimada de llegada,Procedencia`,
		"Portuguese": `Nome,E-mail,Telefone,Celular,Sexo,Data de nascimento,Número da reserva,Número de confirmação de terceiros,Tipo de documento,Número do documento,Data de emissão do documento,Endereço,Apartamento,Cidade,Estado,CEP,Adultos,Crianças,Número do quarto,Total da acomodação,Valor pago,Data de check-in,Data de check-out,Noites,Tipo de quarto,Total geral,Depósito,Produtos,Saldo devedor,Tipo de cartão,Data da reserva,Fonte,Status,País,Status do hóspede,Data de cancelamento,Hora estimada de chegada,Origem`,
	} {
		t.Run(language, func(t *testing.T) { expect(t, lines(header, cloudbedsRow), cloudbedsStay) })
	}
}

func TestCloudbedsWithASurnameColumn(t *testing.T) {
	expect(t, lines(
		"Reserva;Nombre;Apellido;Fecha de la reserva;Núm. habitación;Check-In;Check-Out;Noches;Precio Total;Total de la habitación;Estado;Fuente",
		"8830271945512;Ida;Voss;01/02/2027;ML(1);04/05/2027;07/05/2027;3;412,50;380,00;Hospedado;Walk-In",
	), fields{"guest.full_name": "Ida Voss", "listing_id": "ML(1)", "source": "Walk-In", "total_price": "412.5", "number_of_guests": "0"})
}

func TestCloudbedsStatuses(t *testing.T) {
	expectStatuses(t, lines(cloudbedsHeader, strings.Replace(cloudbedsRow, "Confirmed", "STATUS", 1)), map[string]string{
		"CONFIRMED": "Confirmed|Confirmation Pending|In-House|Checked Out|Confirmada|Confirmación pendiente|Hospedado",
		"CANCELED":  "Cancelled|Canceled|No Show|Cancelada",
	})
}
