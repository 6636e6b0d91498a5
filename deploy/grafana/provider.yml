apiVersion: 1
providers:
  - name: latchkey
    type: file
    options:
      path: /etc/grafana/dashboards
