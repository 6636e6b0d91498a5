# promtool test rules alerts_test.yml
# Each case asks for every alert that fires, so it also shows that the others do not.
rule_files: [alerts.yml]

tests:
  - name: a busy installation, and a quiet one with a transaction marker left over, raise nothing
    interval: 1m
    input_series:
      - &up {series: 'up{job="latchkey", instance="a"}', values: 1x60}
      - {series: 'latchkey_ready{instance="a"}', values: 1x50 0x2 1x7}
      - {series: 'latchkey_consumer_lag_records{job="busy", instance="a", partition="0"}', values: 6000+1x60}
      - {series: 'latchkey_consumer_lag_records{job="busy", instance="b", partition="0"}', values: 6000+1x60}
      - {series: 'latchkey_batch_records_count{job="busy"}', values: 0+100x60}
      - {series: 'latchkey_consumer_lag_records{job="quiet", partition="0"}', values: 1x60}
      - {series: 'latchkey_batch_records_count{job="quiet"}', values: 7x60}
      - {series: 'latchkey_decision_latency_seconds_bucket{le="5"}', values: 0+1000x60}
      - {series: 'latchkey_decision_latency_seconds_bucket{le="15"}', values: 0+1001x60}
      - {series: 'latchkey_decision_latency_seconds_bucket{le="+Inf"}', values: 0+1001x60}
      - {series: latchkey_dead_letters_total, values: 3x60}
      - {series: latchkey_rebuilds_total, values: 1x60}
      - {series: latchkey_rebuilding, values: 0x60}
      - {series: latchkey_rebuild_progress_ratio, values: 1x60}
      - {series: 'latchkey_http_requests_total{route="/ready", code="503"}', values: 0+100x60}
      - {series: 'latchkey_http_requests_total{route="/velocity", code="400"}', values: 0+100x60}
      - {series: 'latchkey_webhook_attempts_total{state="delivered"}', values: 0+10x60}
      - {series: 'latchkey_webhook_attempts_total{state="pending"}', values: 0+1x60}
      - {series: 'latchkey_webhook_attempts_total{state="failed"}', values: 0x60}
    promql_expr_test:
      - {expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})', eval_time: 53m, exp_samples: []}

  - name: an instance does not answer
    interval: 1m
    input_series:
      - {series: 'up{job="latchkey", instance="a"}', values: 1x5 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 7m, exp_samples: []}
      - {expr: *firing, eval_time: 9m, exp_samples: [{labels: '{alertname="LatchkeyDown"}', value: 1}]}

  - name: a config stays refused
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_config_refused{instance="a"}', values: 0x5 1x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - {expr: *firing, eval_time: 12m, exp_samples: [{labels: '{alertname="LatchkeyConfigRefused"}', value: 1}]}

  - name: no instance is left to scrape
    interval: 1m
    input_series:
      - {series: 'up{job="other"}', values: 1x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 3m, exp_samples: [{labels: '{alertname="LatchkeyDown"}', value: 1}]}

  - name: a rebuild that moves is not stuck
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_ready', values: 0x30}
      - {series: 'latchkey_rebuilding', values: 1x30}
      - {series: 'latchkey_rebuild_progress_ratio', values: 0+0.01x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - {expr: *firing, eval_time: 20m, exp_samples: [{labels: '{alertname="LatchkeyNotReady"}', value: 1}]}

  - name: a rebuild stops moving
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_rebuilding', values: 1x30}
      - {series: 'latchkey_rebuild_progress_ratio', values: 0+0.1x4 0.4x25}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - {expr: *firing, eval_time: 16m, exp_samples: [{labels: '{alertname="LatchkeyRebuildStuck"}', value: 1}]}

  - name: a rebuild has ended
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_rebuilds_total', values: 0x5 1x50}
    promql_expr_test:
      - {expr: *firing, eval_time: 7m, exp_samples: [{labels: '{alertname="LatchkeyStateRebuilt"}', value: 1}]}
      - {expr: *firing, eval_time: 40m, exp_samples: []}

  - name: lag adds up over partitions
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_consumer_lag_records{partition="0"}', values: 6000x20}
      - {series: 'latchkey_consumer_lag_records{partition="1"}', values: 6000x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - {expr: *firing, eval_time: 11m, exp_samples: [{labels: '{alertname="LatchkeyLagHigh"}', value: 1}]}

  - name: a few records arrive and no consumer takes them
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_consumer_lag_records{partition="0"}', values: 0x40 3x20}
      - {series: 'latchkey_batch_records_count', values: 0x60}
    promql_expr_test:
      - {expr: *firing, eval_time: 44m, exp_samples: []}
      - {expr: *firing, eval_time: 47m, exp_samples: [{labels: '{alertname="LatchkeyStalled"}', value: 1}]}

  - name: one decision in ten is slow
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_decision_latency_seconds_bucket{le="5"}', values: 0+90x20}
      - {series: 'latchkey_decision_latency_seconds_bucket{le="15"}', values: 0+100x20}
      - {series: 'latchkey_decision_latency_seconds_bucket{le="+Inf"}', values: 0+100x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - {expr: *firing, eval_time: 12m, exp_samples: [{labels: '{alertname="LatchkeyDecisionsSlow"}', value: 1}]}

  - name: one record is unusable
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_dead_letters_total', values: 0x5 1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 7m, exp_samples: [{labels: '{alertname="LatchkeyDeadLetters"}', value: 1}]}
      - {expr: *firing, eval_time: 25m, exp_samples: []}

  - name: probes do not hide a quiet API's errors
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_http_requests_total{route="/health", code="200"}', values: 0+1000x20}
      - {series: 'latchkey_http_requests_total{route="/velocity", code="200"}', values: 0+9x20}
      - {series: 'latchkey_http_requests_total{route="/velocity", code="503"}', values: 0+1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - {expr: *firing, eval_time: 7m, exp_samples: [{labels: '{alertname="LatchkeyServerErrors"}', value: 1}]}

  - name: a receiver is down
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_webhook_attempts_total{state="delivered"}', values: 0+1x40}
      - {series: 'latchkey_webhook_attempts_total{state="pending"}', values: 0+5x40}
    promql_expr_test:
      - {expr: *firing, eval_time: 25m, exp_samples: []}
      - {expr: *firing, eval_time: 35m, exp_samples: [{labels: '{alertname="LatchkeyWebhooksFailing"}', value: 1}]}

  - name: a delivery is given up
    interval: 1m
    input_series:
      - *up
      - {series: 'latchkey_webhook_attempts_total{state="failed"}', values: 0x5 1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 7m, exp_samples: [{labels: '{alertname="LatchkeyWebhooksGivenUp"}', value: 1}]}
      - {expr: *firing, eval_time: 25m, exp_samples: []}

  - name: scores drift from a trained model's for hours
    interval: 5m
    input_series:
      - {series: 'up{job="latchkey", instance="a"}', values: 1x90}
      - {series: 'latchkey_drift_score_psi{instance="a"}', values: 0.05x5 0.4x85}
      - {series: 'latchkey_drift_baseline{instance="a", kind="training"}', values: 1x90}
    promql_expr_test:
      - {expr: *firing, eval_time: 6h, exp_samples: []}
      - {expr: *firing, eval_time: 7h, exp_samples: [{labels: '{alertname="LatchkeyScoreDrift"}', value: 1}]}

  - name: traffic that is unlike the simulator's raises nothing
    interval: 5m
    input_series:
      - {series: 'up{job="latchkey", instance="a"}', values: 1x90}
      - {series: 'latchkey_drift_score_psi{instance="a"}', values: 2x90}
      - {series: 'latchkey_drift_baseline{instance="a", kind="training"}', values: 0x90}
      - {series: 'latchkey_drift_baseline{instance="a", kind="simulated"}', values: 1x90}
    promql_expr_test:
      - {expr: *firing, eval_time: 7h, exp_samples: []}

  - name: one input stops coming, and another is as rare as ever
    interval: 5m
    input_series:
      - {series: 'up{job="latchkey", instance="a"}', values: 1x20}
      - {series: 'latchkey_drift_missing_ratio{feature="attributes.risk"}', values: 0.1 0.6x19}
      - {series: 'latchkey_drift_training_missing_ratio{feature="attributes.risk"}', values: 0.1x20}
      - {series: 'latchkey_drift_missing_ratio{feature="amount_to_mean"}', values: 0.9x20}
      - {series: 'latchkey_drift_training_missing_ratio{feature="amount_to_mean"}', values: 0.85x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 55m, exp_samples: []}
      - {expr: *firing, eval_time: 70m, exp_samples: [{labels: '{alertname="LatchkeyInputMissing"}', value: 1}]}
