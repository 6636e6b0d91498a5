package event

import _ "embed" // for the schemas

var (
	//go:embed schemas/reservation.avsc
	reservationSchema string
	//go:embed schemas/payment.avsc
	paymentSchema string
	//go:embed schemas/decision.avsc
	decisionSchema string
)

// ReservationSchema returns the Avro schema of a [Reservation].
func ReservationSchema() string { return reservationSchema }

// PaymentSchema returns the Avro schema of a [Payment].
func PaymentSchema() string { return paymentSchema }

// DecisionSchema returns the Avro schema of a [Decision].
func DecisionSchema() string { return decisionSchema }
