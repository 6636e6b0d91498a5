package fraudshield

// Input is one transaction.
type Input struct {
	// Amount is in the caller's currency: the model converts nothing.
	Amount float64
	// Hour is from 0 to 23, FailedAttempts counts the customer's in this
	// session, and TenureMonths is the age of the customer's account.
	Hour, FailedAttempts, TenureMonths int
	NewDevice, RiskyCountry            bool
	PurchasesLastHour                  int
}

const inputCount = 7

type column struct {
	name        string
	least, most float64
}

// columns is in the order of Input's fields, which is that of the forest's.
func columns() [inputCount]column {
	return [...]column{
		{"monto", 1, 20000},
		{"hora_24", 0, 23},
		{"intentos_previos", 0, 10},
		{"antiguedad_cliente_meses", 0, 120},
		{"dispositivo_nuevo", 0, 1},
		{"pais_riesgo", 0, 1},
		{"compras_ultima_hora", 0, 20},
	}
}

// Inputs returns the names that the HTTP route gives to Input's fields, in
// their order.
func Inputs() []string {
	names := make([]string, inputCount)
	for i, c := range columns() {
		names[i] = c.name
	}
	return names
}

// Range returns the least and the greatest value of Inputs()[i].
func Range(i int) (least, most float64) {
	c := columns()[i]
	return c.least, c.most
}

// row returns in as the forest takes it, each value within its range.
func (in Input) row() [inputCount]float64 {
	row := [...]float64{
		in.Amount, float64(in.Hour), float64(in.FailedAttempts), float64(in.TenureMonths),
		indicator(in.NewDevice), indicator(in.RiskyCountry), float64(in.PurchasesLastHour),
	}
	for i, c := range columns() {
		if !(row[i] >= c.least) {
			row[i] = c.least
		} else if row[i] > c.most {
			row[i] = c.most
		}
	}
	return row
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
