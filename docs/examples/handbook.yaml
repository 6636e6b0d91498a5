# A worked example: the simulated card payments of "Reproducible Machine Learning for Credit Card
# Fraud Detection - Practical Handbook" (Le Borgne, Siblini, Lebichot and Bontempi, ULB, 2022).
# docs/guides/training.md has the results.
#
#   latchkey train payments.csv.gz --config handbook.yaml --from 2018-07-25 --to 2018-07-31 --out model.txt
#
# The file has a charge for each payment, and a chargeback seven days after each fraud. Its column
# terminal_id is no field of a payment, and so becomes attributes.terminal_id.

counters:
  # What the customer has spent of late, this payment included.
  - {name: customer_count_1d,  events: payment, where: event_type == "charge", by: customer_id, window: 1d}
  - {name: customer_count_7d,  events: payment, where: event_type == "charge", by: customer_id, window: 7d}
  - {name: customer_count_30d, events: payment, where: event_type == "charge", by: customer_id, window: 30d}
  - {name: customer_mean_1d,   events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 1d}
  - {name: customer_mean_7d,   events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 7d}
  - {name: customer_mean_30d,  events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 30d}

  # A chargeback takes seven days to come. So the terminal's charges are counted with that delay,
  # and its chargebacks without: both then speak of the same payments.
  - {name: terminal_count_1d,  events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 1d, delay: 7d}
  - {name: terminal_count_3d,  events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 3d, delay: 7d}
  - {name: terminal_count_7d,  events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 7d, delay: 7d}
  - {name: terminal_count_30d, events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 30d, delay: 7d}
  - {name: terminal_chargebacks_1d,  events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 1d}
  - {name: terminal_chargebacks_3d,  events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 3d}
  - {name: terminal_chargebacks_7d,  events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 7d}
  - {name: terminal_chargebacks_30d, events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 30d}

  # Trouble at a terminal ends. Chargebacks of over three weeks ago show that it began long ago.
  - {name: terminal_old_chargebacks, events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 9d, delay: 21d}

features:
  # With the amount and the counts and means of 1, 7 and 30 days, these are the handbook's 15.
  # A division by zero is missing, and ?? gives what to take in its place.
  - {name: terminal_risk_1d,  value: "(terminal_chargebacks_1d / terminal_count_1d) ?? 0"}
  - {name: terminal_risk_7d,  value: "(terminal_chargebacks_7d / terminal_count_7d) ?? 0"}
  - {name: terminal_risk_30d, value: "(terminal_chargebacks_30d / terminal_count_30d) ?? 0"}
  - {name: weekend, value: weekday(timestamp) >= 6}
  - {name: night,   value: hour(timestamp) <= 6}

  # A tree tests one column at a time, so it needs a ratio to see "large for this customer".
  - {name: amount_to_mean_1d,  value: amount / customer_mean_1d}
  - {name: amount_to_mean_7d,  value: amount / customer_mean_7d}
  - {name: amount_to_mean_30d, value: amount / customer_mean_30d}
  - {name: mean_1d_to_30d,     value: customer_mean_1d / customer_mean_30d}
  - {name: mean_7d_to_30d,     value: customer_mean_7d / customer_mean_30d}

  # A terminal has about one payment a day, so a risk of 0 often means only that it had none.
  # This takes the shortest window that had any.
  - name: terminal_risk_latest
    value: >-
      (terminal_chargebacks_1d / terminal_count_1d) ??
      (terminal_chargebacks_3d / terminal_count_3d) ??
      (terminal_chargebacks_7d / terminal_count_7d)

training:
  events: payment   # an example of each charge; there are no bookings
  features: [
    amount, weekend, night,
    customer_count_1d, customer_mean_1d, customer_count_7d, customer_mean_7d, customer_count_30d, customer_mean_30d,
    terminal_count_1d, terminal_risk_1d, terminal_count_7d, terminal_risk_7d, terminal_count_30d, terminal_risk_30d,
    amount_to_mean_1d, amount_to_mean_7d, amount_to_mean_30d, mean_1d_to_30d, mean_7d_to_30d,
    terminal_risk_latest, terminal_chargebacks_7d, terminal_old_chargebacks]
