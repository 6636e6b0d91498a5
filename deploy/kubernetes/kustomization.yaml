# Kafka, Redis and the Secret "latchkey" are yours to supply: see docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - api.yaml
  - consumer.yaml
  - service.yaml
  - disruption.yaml

# No image is published. Name the one that you built and pushed.
images:
  - name: latchkey
    newName: latchkey
    newTag: local

# Latchkey reads its settings only at its start. A generated name changes with
# the content, which rolls the pods.
configMapGenerator:
  - name: latchkey-env
    envs: [latchkey.env]
  - name: latchkey-config
    files: [config.yaml]
