package cli

import "latchkey/internal/infra/mailer"

type mailFlags struct {
	SMTPURL  string `name:"smtp-url" placeholder:"URL" help:"Mail server for the guest portal's invitations: smtp://user:password@host:587, which needs STARTTLS unless it is loopback or has ?tls=off, or smtps://host:465."`
	SMTPFrom string `name:"smtp-from" placeholder:"ADDRESS" help:"The address that invitations come from."`
}

// mailer returns nil if there is no mail server.
func (f mailFlags) mailer() (*mailer.Mailer, error) { return mailer.New(f.SMTPURL, f.SMTPFrom) }
