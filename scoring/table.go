package scoring

// The features. The table below defines each one.
const (
	LeadTimeDays Feature = iota
	Nights
	GuestsCount
	BookingHour
	IsWeekendBooking
	PriceTotal
	HasPhone
	NameWordCount
	RiskColorNumeric
	StripeFraudNumeric
	BlacklistCount
	VerificationStatusNumeric
	StripeDeclineCount
	IDVAttemptCount
	IDVSuccessCount
	IDVFailureCount
	IDVSuccessRatio
	BlurredFrontCount
	BlurredBackCount
	PaymentEventCount
	PaymentSuccessCount
	PaymentFailureCount
	PaymentFailureRatio
	DistinctCards
	HasChargeback
	HasDispute
	HasRefund
	HasStolenCardFlag
	HasFraudulentFlag
	HasLostCardFlag
	HasHighestRiskFlag
	HasBlocklistFlag
	InsufficientFundsCount
	DoNotHonorCount
	FingerprintCount
	DistinctFingerprints
	DistinctIPs
	HasStripeFP
	HasFPJSProFP
	HasDefaultFP
	PriorSameEmail30d
	PriorSameEmail90d
	DistinctListings90d
	HasBookingData
	HasIDVData
	HasPaymentData
	HasFingerprintData
	HasVelocityData
	EmailDomainFreq
	BookingSourceFreq
	FirstIDVStatusFreq
	LastIDVStatusFreq
	FirstRecognitionStageValid
	FirstRecognitionUncertain
	FirstRecognitionValid
	FirstRecognitionUnknown
	LastRecognitionStageValid
	LastRecognitionUncertain
	LastRecognitionValid
	LastRecognitionUnknown
	EarliestFPEngineFPJSPro
	EarliestFPEngineGuesty
	EarliestFPEngineStripe
	EarliestFPEngineUnknown
	PricePerNight
	HasIDVFailure
	PaymentRiskScore
	HighVelocityFlag
	MultipleCardsFlag
	PriorSamePhone30d
	PriorSameCard30d
	PriorSameDevice30d
	PriorSameIP24h
	LinkedChargebacks
	DistinctListings24h
	AllowlistCount
	WatchlistMatches
	PortalPending
	PortalCompleted
	EmailInvalid
	EmailDisposable
	EmailRole
	EmailTypo
	PhoneInvalid
	PhoneVoIP
	IPThreat
	IPAnonymous
	IPTor
	IPHosting
	IPCountryMismatch
	featureCount
)

// table is the one definition of each feature: its name, range, default and
// direction, its meaning, and its reason text.
var table = [featureCount]definition{
	LeadTimeDays: {
		"lead_time_days", between(-365, 730), 0, lowers,
		"Calendar days from the booking, in local time at the listing, to check-in.",
		leadTime,
	},
	Nights: {
		"nights", upTo(365), 1, either,
		"Calendar days from check-in to check-out.",
		counted("a stay of # night(s)"),
	},
	GuestsCount: {
		"guests_count", upTo(50), 1, raises,
		"`number_of_guests`.",
		counted("# guest(s)"),
	},
	BookingHour: {
		"booking_hour", upTo(23), 12, either,
		"The hour of the booking, in local time at the listing.",
		bookingHour,
	},
	IsWeekendBooking: {
		"is_weekend_booking", unit, 0, either,
		"1 if booked on a Saturday or a Sunday at the listing.",
		whether("booked at the weekend", "booked on a weekday"),
	},
	PriceTotal: {
		"price_total", amount, 0, raises,
		"`total_price` in the base currency, to two decimals.",
		priced("a total price of #"),
	},
	HasPhone: {
		"has_phone", unit, 0, lowers,
		"1 if the guest gave a phone number.",
		whether("a phone number was given", "no phone number was given"),
	},
	NameWordCount: {
		"name_word_count", upTo(20), 2, either,
		"Words in the guest's name. The default when there is no name.",
		counted("the guest's name has # word(s)"),
	},
	RiskColorNumeric: {
		"risk_color_numeric", upTo(4), 0, raises,
		"Always 0 on the stream: it would feed a decision back into itself.",
		graded("the risk colour is #", "green", "yellow", "orange", "red", "black"),
	},
	StripeFraudNumeric: {
		"stripe_fraud_numeric", upTo(2), 0, raises,
		"2 after the code `highest_risk_level`, else 1 after `elevated_risk_level`.",
		graded("Stripe rates the risk as #", "normal", "elevated", "highest"),
	},
	BlacklistCount: {
		"blacklist_count", count, 0, raises,
		"The entries of the account's block list that any of its events match.",
		counted("# hit(s) on a block list"),
	},
	VerificationStatusNumeric: {
		"verification_status_numeric", upTo(2), 0, either,
		"Always 0 on the stream: it would feed a decision back into itself.",
		valued("the verification status is #"),
	},
	StripeDeclineCount: {
		"stripe_decline_count", count, 0, raises,
		"The part of `payment_failure_count` that Stripe reported.",
		counted("# payment(s) declined by Stripe"),
	},
	IDVAttemptCount: {
		"idv_attempt_count", count, 0, raises,
		"The ID checks that passed or failed.",
		counted("# ID check(s)"),
	},
	IDVSuccessCount: {
		"idv_success_count", count, 0, lowers,
		"`id_checks.passed`, plus the uploaded documents that passed.",
		few("# passed ID check(s)"),
	},
	IDVFailureCount: {
		"idv_failure_count", count, 0, raises,
		"`id_checks.failed`, plus the uploaded documents that were read and failed.",
		counted("# failed ID check(s)"),
	},
	IDVSuccessRatio: {
		"idv_success_ratio", unit, 0, lowers,
		"The share of ID checks that passed.",
		percent("# of ID checks passed"),
	},
	BlurredFrontCount: {
		"blurred_front_count", count, 0, raises,
		"`id_checks.blurred_front`, plus the blurred uploads of a front.",
		counted("# blurred scan(s) of the ID's front"),
	},
	BlurredBackCount: {
		"blurred_back_count", count, 0, raises,
		"`id_checks.blurred_back`, plus the blurred uploads of a back.",
		counted("# blurred scan(s) of the ID's back"),
	},
	PaymentEventCount: {
		"payment_event_count", count, 0, raises,
		"The reservation's distinct payment events, of any type and status. An amendment is none, and nor is a refund that only releases a hold.",
		counted("# payment event(s)"),
	},
	PaymentSuccessCount: {
		"payment_success_count", count, 0, lowers,
		"Authorizations and charges with the status `success`.",
		few("# successful payment(s)"),
	},
	PaymentFailureCount: {
		"payment_failure_count", count, 0, raises,
		"Authorizations and charges with the status `failure`.",
		counted("# declined payment(s)"),
	},
	PaymentFailureRatio: {
		"payment_failure_ratio", unit, 0, raises,
		"Failures divided by successes plus failures.",
		percent("# of payments were declined"),
	},
	DistinctCards: {
		"distinct_cards", count, 0, raises,
		"The different cards in the reservation's payment events.",
		counted("# different card(s)"),
	},
	HasChargeback: {
		"has_chargeback", unit, 0, raises,
		"1 after a chargeback of any status but `failure`.",
		whether("a payment was charged back", "no chargeback"),
	},
	HasDispute: {
		"has_dispute", unit, 0, raises,
		"1 after a dispute of any status but `failure`.",
		whether("a payment was disputed", "no dispute"),
	},
	HasRefund: {
		"has_refund", unit, 0, either,
		"1 after a refund of any status but `failure`, unless it only releases a hold.",
		whether("a payment was refunded", "no refund"),
	},
	HasStolenCardFlag: {
		"has_stolen_card_flag", unit, 0, raises,
		"1 after the code `stolen_card` or `pickup_card`.",
		whether("a card was reported stolen", "no card was reported stolen"),
	},
	HasFraudulentFlag: {
		"has_fraudulent_flag", unit, 0, raises,
		"1 after the code `fraudulent`.",
		whether("the processor called a payment fraudulent", "no payment was called fraudulent"),
	},
	HasLostCardFlag: {
		"has_lost_card_flag", unit, 0, raises,
		"1 after the code `lost_card`.",
		whether("a card was reported lost", "no card was reported lost"),
	},
	HasHighestRiskFlag: {
		"has_highest_risk_flag", unit, 0, raises,
		"1 after the code `highest_risk_level`.",
		whether("the processor gave a payment its highest risk level", "no payment had the highest risk level"),
	},
	HasBlocklistFlag: {
		"has_blocklist_flag", unit, 0, raises,
		"1 after the code `merchant_blacklist` or `blocklist`.",
		whether("a payment matched the processor's block list", "no payment matched a block list"),
	},
	InsufficientFundsCount: {
		"insufficient_funds_count", count, 0, raises,
		"Payment events with the code `insufficient_funds`.",
		counted("# payment(s) declined for lack of funds"),
	},
	DoNotHonorCount: {
		"do_not_honor_count", count, 0, raises,
		"Payment events with the code `do_not_honor`.",
		counted("# payment(s) that the bank refused without a reason"),
	},
	FingerprintCount: {
		"fingerprint_count", count, 0, raises,
		"The reservation's events that carry a device fingerprint.",
		counted("# device fingerprint(s) taken"),
	},
	DistinctFingerprints: {
		"distinct_fingerprints", count, 0, raises,
		"The different device fingerprints that it has had.",
		counted("# different device(s)"),
	},
	DistinctIPs: {
		"distinct_ips", count, 0, raises,
		"The different IP addresses of its devices and its payments.",
		counted("# different IP address(es)"),
	},
	HasStripeFP: {
		"has_stripe_fp", unit, 0, either,
		"1 if a fingerprint came from the engine `stripe`.",
		whether("a fingerprint from Stripe", "no fingerprint from Stripe"),
	},
	HasFPJSProFP: {
		"has_fpjspro_fp", unit, 0, either,
		"1 if a fingerprint came from the engine `fpjspro`.",
		whether("a fingerprint from Fingerprint Pro", "no fingerprint from Fingerprint Pro"),
	},
	HasDefaultFP: {
		"has_default_fp", unit, 0, either,
		"1 if a fingerprint came from any other engine, or an unnamed one.",
		whether("a fingerprint from another engine", "no fingerprint from another engine"),
	},
	PriorSameEmail30d: {
		"prior_res_same_email_30d", count, 0, raises,
		"Prior reservations of the last 30 days under its current address.",
		counted("# earlier booking(s) with this e-mail address in 30 days"),
	},
	PriorSameEmail90d: {
		"prior_res_same_email_90d", count, 0, either,
		"The same over 90 days.",
		noneOr("a first booking with this e-mail address in 90 days", counted("# earlier booking(s) with this e-mail address in 90 days")),
	},
	DistinctListings90d: {
		"distinct_listings_90d", count, 0, raises,
		"The different listings that those 90-day priors have had.",
		counted("# different listing(s) booked with this e-mail address in 90 days"),
	},
	HasBookingData: {
		"has_booking_data", unit, 1, either,
		"0 while only payments have arrived.",
		whether("the booking is known", "a payment without a booking"),
	},
	HasIDVData: {
		"has_idv_data", unit, 0, either,
		"1 after an ID upload, or if any of `id_checks` is above 0.",
		whether("the guest's ID was checked", "the guest's ID was not checked"),
	},
	HasPaymentData: {
		"has_payment_data", unit, 0, raises,
		"1 after any payment event.",
		whether("a payment was attempted", "no payment was attempted"),
	},
	HasFingerprintData: {
		"has_fingerprint_data", unit, 0, either,
		"1 after any device fingerprint.",
		whether("the device is known", "the device is unknown"),
	},
	HasVelocityData: {
		"has_velocity_data", unit, 0, either,
		"1 if it has a booking with an e-mail address that can be counted under.",
		whether("the guest's history is known", "the guest's history is unknown"),
	},
	EmailDomainFreq: {
		"email_domain_freq", count, 0, either,
		"Always 0 on the stream: no event supplies it.",
		valued("the e-mail domain's frequency is #"),
	},
	BookingSourceFreq: {
		"booking_source_freq", count, 0, either,
		"Always 0 on the stream: no event supplies it.",
		valued("the booking source's frequency is #"),
	},
	FirstIDVStatusFreq: {
		"first_idv_status_freq", count, 0, either,
		"Always 0 on the stream: no event supplies it.",
		valued("the first ID check's status has the frequency #"),
	},
	LastIDVStatusFreq: {
		"last_idv_status_freq", count, 0, either,
		"Always 0 on the stream: no event supplies it.",
		valued("the last ID check's status has the frequency #"),
	},
	FirstRecognitionStageValid: {
		"first_recognition_status_STAGE_VALID", unit, 0, either,
		"1 if the first ID upload was a sharp image with nothing to read, such as a selfie.",
		whether("the first ID scan was partly valid", "the first ID scan was not partly valid"),
	},
	FirstRecognitionUncertain: {
		"first_recognition_status_UNCERTAIN", unit, 0, either,
		"1 if the first ID upload was read, and failed a check.",
		whether("the first ID scan was uncertain", "the first ID scan was not uncertain"),
	},
	FirstRecognitionValid: {
		"first_recognition_status_VALID", unit, 0, either,
		"1 if the first ID upload was read, and passed.",
		whether("the first ID scan was valid", "the first ID scan was not valid"),
	},
	FirstRecognitionUnknown: {
		"first_recognition_status_unknown", unit, 0, either,
		"1 if the first ID upload could not be read.",
		whether("the first ID scan was unknown", "the first ID scan was not unknown"),
	},
	LastRecognitionStageValid: {
		"last_recognition_status_STAGE_VALID", unit, 0, either,
		"1 if the last ID upload was a sharp image with nothing to read, such as a selfie.",
		whether("the last ID scan was partly valid", "the last ID scan was not partly valid"),
	},
	LastRecognitionUncertain: {
		"last_recognition_status_UNCERTAIN", unit, 0, either,
		"1 if the last ID upload was read, and failed a check.",
		whether("the last ID scan was uncertain", "the last ID scan was not uncertain"),
	},
	LastRecognitionValid: {
		"last_recognition_status_VALID", unit, 0, either,
		"1 if the last ID upload was read, and passed.",
		whether("the last ID scan was valid", "the last ID scan was not valid"),
	},
	LastRecognitionUnknown: {
		"last_recognition_status_unknown", unit, 0, either,
		"1 if the last ID upload could not be read.",
		whether("the last ID scan was unknown", "the last ID scan was not unknown"),
	},
	EarliestFPEngineFPJSPro: {
		"earliest_fp_engine_fpjspro", unit, 0, either,
		"1 if its earliest fingerprint came from the engine `fpjspro`.",
		whether("the first fingerprint is from Fingerprint Pro", "the first fingerprint is not from Fingerprint Pro"),
	},
	EarliestFPEngineGuesty: {
		"earliest_fp_engine_guesty", unit, 0, either,
		"1 if its earliest fingerprint came from the engine `guesty`.",
		whether("the first fingerprint is from Guesty", "the first fingerprint is not from Guesty"),
	},
	EarliestFPEngineStripe: {
		"earliest_fp_engine_stripe", unit, 0, either,
		"1 if its earliest fingerprint came from the engine `stripe`.",
		whether("the first fingerprint is from Stripe", "the first fingerprint is not from Stripe"),
	},
	EarliestFPEngineUnknown: {
		"earliest_fp_engine_unknown", unit, 0, either,
		"1 if its earliest fingerprint came from any other engine, or an unnamed one.",
		whether("the first fingerprint is from another engine", "the first fingerprint is not from another engine"),
	},
	PricePerNight: {
		"price_per_night", amount, 0, raises,
		"`price_total` divided by `nights`, or by 1 for a stay without a night, to two decimals.",
		priced("# a night"),
	},
	HasIDVFailure: {
		"has_idv_failure", unit, 0, raises,
		"1 if `idv_failure_count` is above 0.",
		whether("an ID check failed", "no ID check failed"),
	},
	PaymentRiskScore: {
		"payment_risk_score", count, 0, raises,
		"1 for each failure and each card after the first, 2 for a dispute, 3 for each of the five code flags, and 5 for a chargeback.",
		counted("# point(s) of payment risk from declines, cards and disputes"),
	},
	HighVelocityFlag: {
		"high_velocity_flag", unit, 0, raises,
		"1 if `prior_res_same_email_30d` is at least 3.",
		whether("3 or more earlier bookings with this e-mail address in 30 days", "few earlier bookings with this e-mail address"),
	},
	MultipleCardsFlag: {
		"multiple_cards_flag", unit, 0, raises,
		"1 if `distinct_cards` is at least 2.",
		whether("more than one card was used", "at most one card was used"),
	},
	PriorSamePhone30d: {
		"prior_res_same_phone_30d", count, 0, raises,
		"Prior reservations of the last 30 days under its current phone number.",
		counted("# earlier booking(s) with this phone number in 30 days"),
	},
	PriorSameCard30d: {
		"prior_res_same_card_30d", count, 0, raises,
		"Prior reservations of the last 30 days under any of its cards.",
		counted("# earlier booking(s) with the same card in 30 days"),
	},
	PriorSameDevice30d: {
		"prior_res_same_device_30d", count, 0, raises,
		"Prior reservations of the last 30 days under its current device fingerprint.",
		counted("# earlier booking(s) from this device in 30 days"),
	},
	PriorSameIP24h: {
		"prior_res_same_ip_24h", count, 0, raises,
		"Prior reservations of the last 24 hours under its device's current IP address.",
		counted("# earlier booking(s) from this IP address in 24 hours"),
	},
	LinkedChargebacks: {
		"linked_chargebacks", count, 0, raises,
		"Other reservations that have ever shared an address, phone, card or device with it, and have a chargeback dated before its check-out day (UTC).",
		counted("# linked booking(s) with a chargeback"),
	},
	DistinctListings24h: {
		"distinct_listings_24h", count, 0, raises,
		"The different listings of the priors of the last 24 hours under its current address.",
		counted("# different listing(s) booked with this e-mail address in 24 hours"),
	},
	AllowlistCount: {
		"allowlist_count", count, 0, lowers,
		"The entries of the account's allow list that any of its events match.",
		counted("# hit(s) on an allow list"),
	},
	WatchlistMatches: {
		"watchlist_matches", count, 0, raises,
		"The entries of the screened watchlists that the guest's name matches.",
		counted("# possible match(es) on a watchlist"),
	},
	PortalPending: {
		"portal_pending", unit, 0, either,
		"1 while the account's guest portal waits for the guest.",
		whether("the guest portal is not done", "the guest portal is not waited for"),
	},
	PortalCompleted: {
		"portal_completed", unit, 0, either,
		"1 once the guest has completed the portal.",
		whether("the guest completed the portal", "the guest has not completed the portal"),
	},
	EmailInvalid: {
		"email_invalid", unit, 0, raises,
		"1 if its current e-mail address is malformed, or its top-level domain does not exist.",
		whether("the e-mail address is not valid", "the e-mail address is not known to be invalid"),
	},
	EmailDisposable: {
		"email_disposable", unit, 0, raises,
		"1 if the address's domain is a built-in disposable one, or on `lists.disposable_domains`.",
		whether("the e-mail address is disposable", "the e-mail address is not known to be disposable"),
	},
	EmailRole: {
		"email_role", unit, 0, either,
		"1 if the address is a function's, such as `info@`, and not a person's.",
		whether("the e-mail address is a role's", "the e-mail address is not a role's"),
	},
	EmailTypo: {
		"email_typo", unit, 0, raises,
		"1 if the address's domain looks mistyped, such as `gmial.com`.",
		whether("the e-mail address looks mistyped", "the e-mail address does not look mistyped"),
	},
	PhoneInvalid: {
		"phone_invalid", unit, 0, raises,
		"1 if `has_phone` is, and the number is in no range that its country has assigned.",
		whether("the phone number is not valid", "the phone number is not known to be invalid"),
	},
	PhoneVoIP: {
		"phone_voip", unit, 0, raises,
		"1 if the number is in a range set aside for VoIP. North America has none.",
		whether("the phone number is a VoIP line", "the phone number is not known to be a VoIP line"),
	},
	IPThreat: {
		"ip_threat", unit, 0, raises,
		"1 if its device's current IP address is on `lists.ip_threats`, or is a Tor exit or a public proxy.",
		whether("the IP address is a known threat", "the IP address is not a known threat"),
	},
	IPAnonymous: {
		"ip_anonymous", unit, 0, raises,
		"1 if that address is a VPN, a proxy or a Tor exit. All but Tor need an Anonymous-IP database.",
		whether("the IP address is a VPN, a proxy or Tor", "the IP address is not known to hide another"),
	},
	IPTor: {
		"ip_tor", unit, 0, raises,
		"1 if that address is a Tor exit, by `lists.tor_exits` or an Anonymous-IP database.",
		whether("the IP address is a Tor exit", "the IP address is not a known Tor exit"),
	},
	IPHosting: {
		"ip_hosting", unit, 0, raises,
		"1 if an Anonymous-IP database says that the address is a hosting provider's.",
		whether("the IP address is a data centre's", "the IP address is not known to be a data centre's"),
	},
	IPCountryMismatch: {
		"ip_country_mismatch", unit, 0, raises,
		"1 if a City or Country database puts that address outside the billing country, or else the card's, of the latest payment that describes its card.",
		whether("the IP address is in another country than the payer", "the IP address is not known to be in another country than the payer"),
	},
}
