# docs/operate/monitoring.md says what to do about each alert. One job is taken to be
# one installation, with the instances of every role.
groups:
  - name: latchkey
    rules:
      - alert: LatchkeyDown
        expr: up{job="latchkey"} == 0 or absent(up{job="latchkey"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Latchkey cannot be scraped.

      - alert: LatchkeyNotReady
        expr: latchkey_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not ready; its /ready says why."

      # Every instance reports the whole group's lag, so a plain sum would multiply it.
      - alert: LatchkeyLagHigh
        expr: sum by (job) (max by (job, topic, partition) (latchkey_consumer_lag_records)) > 10000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} records are waiting to be screened."

      # A small operator's lag never gets high. It need not come down to 0 either,
      # since transaction markers take offsets, so this looks for growth.
      - alert: LatchkeyStalled
        expr: |
          sum by (job) (max by (job, topic, partition) (latchkey_consumer_lag_records))
            > sum by (job) (max by (job, topic, partition) (latchkey_consumer_lag_records offset 30m))
          unless sum by (job) (increase(latchkey_batch_records_count[30m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Records are arriving, and none has been screened for 30 minutes.

      - alert: LatchkeyDecisionsSlow
        expr: histogram_quantile(0.99, sum by (job, le) (rate(latchkey_decision_latency_seconds_bucket[5m]))) > 5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than 1% of decisions take over 5 seconds.

      - alert: LatchkeyDeadLetters
        expr: sum by (job) (increase(latchkey_dead_letters_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Records could not be used, and were not screened.

      - alert: LatchkeyStateRebuilt
        expr: sum by (job) (increase(latchkey_rebuilds_total[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Redis lost its state, which has been rebuilt from Kafka.

      - alert: LatchkeyRebuildStuck
        expr: latchkey_rebuilding == 1 and changes(latchkey_rebuild_progress_ratio[5m]) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The rebuild on {{ $labels.instance }} is not moving."

      - alert: LatchkeyConfigRefused
        expr: latchkey_config_refused == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has refused its config, and would not start with it."

      # Nobody's traffic is like the simulator's, so the built-in model does not raise this.
      - alert: LatchkeyScoreDrift
        expr: latchkey_drift_score_psi > 0.25 and on (job, instance) latchkey_drift_baseline{kind="training"} == 1
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "On {{ $labels.instance }}, scores are no longer spread as they were in training."

      - alert: LatchkeyInputMissing
        expr: latchkey_drift_missing_ratio - latchkey_drift_training_missing_ratio > 0.2
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.feature }} is missing far more often than in training."

      # Probes and scrapes would drown a quiet API's requests, and /ready has its own alert.
      - alert: LatchkeyServerErrors
        expr: |
          sum by (job) (rate(latchkey_http_requests_total{route!~"/(ready|health|metrics)", code=~"5.."}[5m]))
            / sum by (job) (rate(latchkey_http_requests_total{route!~"/(ready|health|metrics)"}[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests get a 5xx."

      # A delivery is given up only after three days, which is too late to hear of it.
      - alert: LatchkeyWebhooksFailing
        expr: |
          sum by (job) (rate(latchkey_webhook_attempts_total{state="pending"}[15m]))
            / sum by (job) (rate(latchkey_webhook_attempts_total[15m])) > 0.5
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Most webhook attempts fail, and will be tried again.

      - alert: LatchkeyWebhooksGivenUp
        expr: sum by (job) (increase(latchkey_webhook_attempts_total{state="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Webhooks have failed for good.
