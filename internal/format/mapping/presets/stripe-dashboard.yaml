# Every public export has English headers and statuses. The names after
# "model-made" are a language model's translations or guesses. docs/guides/presets.md
# has the sources.
name: stripe-dashboard
title: the Stripe Dashboard's payments export
events: payment
columns:
  id: [id, event_id,
    # model-made
    Charge ID, Payment ID]
  created: [Created date (UTC), Created (UTC), Created date, timestamp,
    # model-made
    Created, Date de création (UTC), Erstellungsdatum (UTC), Erstellt (UTC), Fecha de creación (UTC), Data di creazione (UTC),
    Data de criação (UTC), Aanmaakdatum (UTC), 作成日 (UTC)]
  state: [Status, event_status,
    # model-made
    Statut, État, Estado, Stato, ステータス]
  charged: [Amount,
    # model-made
    Montant, Betrag, Importe, Importo, Valor, Bedrag, 金額]
  money: [Currency,
    # model-made
    Devise, Währung, Divisa, Moneda, Valuta, Moeda, 通貨]
  refunded: [Amount Refunded,
    # model-made
    Montant remboursé, Erstatteter Betrag, Importe reembolsado, Importo rimborsato, Valor reembolsado, Terugbetaald bedrag, 返金額]
  refunded_at: [Refunded date (UTC), Refunded date]
  stated_type: [event_type] # in an export that its user has added to
  captured: [Captured]
  decline: [Decline Reason]
  message: [Seller Message]
  intent: [PaymentIntent ID]
  disputed: [Disputed Amount]
  disputed_at: [Dispute Date (UTC), Dispute Date]
  dispute_due: [Dispute Evidence Due (UTC), Dispute Evidence Due]
  dispute_reason: [Dispute Reason]
  dispute_status: [Dispute Status]
  street: [Card Address Line1]
  flat: [Card Address Line2]
  country: [Card Address Country]
  reservation: [reservation_id (metadata), confirmation_code (metadata),
    # model-made
    booking_id (metadata), reservation (metadata), reservation_code (metadata), reservation_number (metadata),
    booking_reference (metadata), booking_ref (metadata), booking_code (metadata), booking_number (metadata),
    Client Reference ID, client_reference_id (metadata)]
recognise: [id, created, state, charged, refunded|message|intent]
timezone: UTC
# The settlement, Stripe's own references, and free text that may name the guest.
unused: [Converted*, Description, Fee, Net, Tax, Taxes On Fee, Is Link, Link Funding, Mode, Card ID, Card Tokenization Method,
  Customer Description, Shipping*, Invoice*, Checkout*, Payment Link ID, UTM*, Application*, Destination, Transfer*,
  Interchange Costs, Merchant Service Charge, Terminal*, "*name (metadata)", "*email (metadata)", "*phone (metadata)",
  "*address (metadata)"]
# A payment that was never tried has no charge id. One that is pending, or was canceled before a hold, has no outcome.
when:
  expr: 'id == "" ? "" : state + " " + captured'
  values: {requires_payment*: false, requires_source*: false, requires_confirmation*: false, requires_action*: false,
    Incomplete*: false, Pending*: false, Processing*: false, Canceled: false, Cancelled: false, "*": true}
fields:
  event_source: {value: stripe}
  event_id: id
  reservation_id: reservation
  timestamp: created
  # Captured is false for a decline too, which Stripe's webhooks report as a failed charge.
  event_type:
    expr: 'stated_type != "" ? stated_type : event_status + " " + captured + " " + state'
    values: {success false*: authorization, "*uncaptured": authorization, "*requires_capture": authorization,
      authorization: authorization, refund: refund, dispute: dispute, chargeback: chargeback, "*": charge}
  event_status:
    from: state
    values: {Paid: success, Succeeded: success, Captured: success, Uncaptured: success, requires_capture: success,
      "*refund*": success, "*dispute*": success, Partially*: success, Cancel*: success, Reversed: success, Expired: success,
      Failed: failure, Blocked: failure, Declined: failure,
      # model-made
      Payé: success, Réussi: success, "*rembours*": success, Bezahlt: success, Erfolgreich: success, "*erstattet": success,
      Pagado: success, Exitoso: success, "*reembols*": success, Pagato: success, Riuscito: success, "*rimbors*": success,
      Pago: success, Betaald: success, Geslaagd: success, "*terugbetaald": success, 成功: success, 支払い済み: success, "*返金*": success,
      Échec: failure, Échoué: failure, Fehlgeschlagen: failure, Fallido: failure, Non riuscito: failure, Falhou: failure,
      Mislukt: failure, 失敗: failure}
  amount: charged
  currency: money
  customer_id: Customer ID
  # Older layouts have no Decline Reason, and give the code only within the seller message.
  processor_status_code:
    expr: >-
      decline != "" ? lower(decline)
      : message contains "`" ? lower(split(message, "`")[1])
      : message contains "too risky" ? "highest_risk_level" : message contains "elevated risk" ? "elevated_risk_level" : ""
  processor_message: message
  charge_descriptor: [Statement Descriptor, Statement Description]
  payment_method:
    from: Payment Source Type
    values: {card: card, card_present: card, three_d_secure: card, us_bank_account: ach, ach*: ach, "*": null}
  name_on_card: Card Name
  card_provider:
    from: Card Brand
    values: {Visa: visa, MasterCard: mastercard, American Express: amex, Amex: amex, Discover: discover, JCB: jcb,
      Diners*: diners, Maestro: maestro, UnionPay: unionpay, "*": other}
  card_type: {from: Card Funding, values: {unknown: null}}
  card_country: Card Issue Country
  card_last4: Card Last4
  card_expiry_month: Card Exp Month
  card_expiry_year: Card Exp Year
  card_fingerprint: Card Fingerprint
  card_cvc_check: {from: Card CVC Status, values: {unchecked: unavailable}}
  card_postal_code_check: {from: Card AVS Zip Status, values: {unchecked: unavailable}}
  card_line1_check: {from: Card AVS Line1 Status, values: {unchecked: unavailable}}
  billing_name: Card Name
  billing_email: Customer Email
  billing_phone: Customer Phone
  billing_address: {expr: 'street != "" && flat != "" ? street + ", " + flat : street + flat'}
  billing_city: Card Address City
  billing_state_code: Card Address State
  billing_postal_code: Card Address Zip
  # Older charges have whatever the guest typed here.
  billing_country_code: {expr: 'len(country) == 2 ? country : ""'}
  attributes.payment_reference: intent
  attributes.purpose: purpose (metadata)
  attributes.outcome_type:
    from: [Outcome Type, message]
    values: {authorized: authorized, manual_review: manual_review, issuer_declined: issuer_declined, invalid: invalid,
      "*blocked*": blocked, "*": null}
  attributes.risk_score: [Risk Score, Outcome Risk Score]
also:
  # A released hold returns no money. The id has the total refunded, in Stripe's minor units, as a webhook's has.
  - when: {expr: 'refunded > 0 && lower(captured) != "false"'}
    fields:
      event_type: {value: refund}
      event_status: {value: success}
      event_id:
        expr: >-
          id + ":refunded:" + string(int(round(refunded *
          (lower(money) matches "^(bif|clp|djf|gnf|jpy|kmf|krw|mga|pyg|rwf|vnd|vuv|xaf|xof|xpf)$" ? 1
          : lower(money) matches "^(bhd|jod|kwd|omr|tnd)$" ? 1000 : 100))))
      timestamp: [refunded_at, created]
      amount: refunded
      processor_status_code: {value: null}
      processor_message: {value: null}
  # A status that starts with "warning" is an issuer's inquiry, which takes no money.
  - when: {expr: 'dispute_status != "" || disputed > 0 || lower(state) contains "dispute"'}
    fields:
      event_type: {from: [dispute_status, state], values: {warning*: dispute, "*": chargeback}}
      event_status:
        from: [dispute_status, state]
        values: {"*lost": success, "*won": failure, prevented: failure, warning_closed: info, "*": warning}
      timestamp: [disputed_at, created]
      amount: [disputed, charged]
      processor_status_code: {value: null}
      processor_message: dispute_reason
      # In RFC 3339, as a webhook's is.
      attributes.due_by:
        expr: 'dispute_due == "" ? "" : string(date(dispute_due)) + (string(date(dispute_due)) contains "T" ? "Z" : "T00:00:00Z")'
