package contact

// isBuiltInDisposable knows only long-lived public throwaway inboxes. Alias
// and relay services are left out, as honest guests use them and read the mail.
func isBuiltInDisposable(domain []byte) bool {
	switch string(domain) {
	case "10minutemail.com", "10minutemail.net", "1secmail.com", "1secmail.net", "1secmail.org",
		"20minutemail.com", "discard.email", "dispostable.com", "dropmail.me", "emailfake.com",
		"emailondeck.com", "fakeinbox.com", "getairmail.com", "getnada.com", "grr.la",
		"guerrillamail.biz", "guerrillamail.com", "guerrillamail.de", "guerrillamail.info",
		"guerrillamail.net", "guerrillamail.org", "guerrillamailblock.com", "harakirimail.com",
		"inboxkitten.com", "mailcatch.com", "maildrop.cc", "mailinator.com", "mailinator.net",
		"mailnesia.com", "mailsac.com", "mintemail.com", "moakt.com", "mohmal.com", "mytemp.email",
		"pokemail.net", "sharklasers.com", "spam4.me", "temp-mail.io", "temp-mail.org",
		"tempail.com", "tempinbox.com", "tempmail.com", "tempmail.org", "tempmailo.com", "tempr.email",
		"throwaway.email", "throwawaymail.com", "trashmail.com", "trashmail.de", "trashmail.net",
		"wegwerfmail.de", "yopmail.com", "yopmail.fr", "yopmail.net":
		return true
	}
	return false
}
