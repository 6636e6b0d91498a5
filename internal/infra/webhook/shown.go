package webhook

// Shown returns a URL as the delivery log shows it, without the secret of its login.
func Shown(url string) string { return redact(url) }
