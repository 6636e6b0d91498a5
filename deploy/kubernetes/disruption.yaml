# Every pod is unready while Kafka or Redis is away. Without AlwaysAllow, that
# would block the drain of a node.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: latchkey-api
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: latchkey
      app.kubernetes.io/component: api
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: latchkey-consumer
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: latchkey
      app.kubernetes.io/component: consumer
