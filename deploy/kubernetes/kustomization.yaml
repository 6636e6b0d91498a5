# Kafka, Redis and the Secret "latchkey" are yours to supply: see docs/operate/deploy.md.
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

configMapGenerator:
  # The environment is read only at the start. A generated name changes with the
  # content, which rolls the pods.
  - name: latchkey-env
    envs: [latchkey.env]
  # This keeps its name, as running pods reload it.
  - name: latchkey-config
    options: {disableNameSuffixHash: true}
    files: [config.yaml]
