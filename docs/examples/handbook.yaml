counters:
  - {name: customer_count_1d, events: payment, where: event_type == "charge", by: customer_id, aggregate: count, of: amount, window: 1d}
  - {name: customer_mean_1d, events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 1d}
  - {name: terminal_count_1d, events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 1d, delay: 7d}
  - {name: terminal_chargebacks_1d, events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 1d}
  - {name: customer_count_7d, events: payment, where: event_type == "charge", by: customer_id, aggregate: count, of: amount, window: 7d}
  - {name: customer_mean_7d, events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 7d}
  - {name: terminal_count_7d, events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 7d, delay: 7d}
  - {name: terminal_chargebacks_7d, events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 7d}
  - {name: customer_count_30d, events: payment, where: event_type == "charge", by: customer_id, aggregate: count, of: amount, window: 30d}
  - {name: customer_mean_30d, events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 30d}
  - {name: terminal_count_30d, events: payment, where: event_type == "charge", by: attributes.terminal_id, window: 30d, delay: 7d}
  - {name: terminal_chargebacks_30d, events: payment, where: event_type == "chargeback", by: attributes.terminal_id, window: 30d}
features:
  - {name: terminal_risk_1d, value: "(terminal_chargebacks_1d / terminal_count_1d) ?? 0"}
  - {name: terminal_risk_7d, value: "(terminal_chargebacks_7d / terminal_count_7d) ?? 0"}
  - {name: terminal_risk_30d, value: "(terminal_chargebacks_30d / terminal_count_30d) ?? 0"}
  - {name: weekend, value: weekday(timestamp) >= 6}
  - {name: night, value: hour(timestamp) <= 6}
training:
  events: payment
