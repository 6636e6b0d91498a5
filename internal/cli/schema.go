package cli

import (
	"io"

	"latchkey/event"
)

type schemaCommand struct {
	Name string `arg:"" enum:"reservation,payment,decision" help:"reservation, payment or decision."`
}

func (c *schemaCommand) Run(con *console) error {
	_, err := io.WriteString(con.out, map[string]string{
		"reservation": event.ReservationSchema(),
		"payment":     event.PaymentSchema(),
		"decision":    event.DecisionSchema(),
	}[c.Name])
	return err
}
