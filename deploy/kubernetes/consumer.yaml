# Screens the events and sends the webhooks. Replicas past the number of
# partitions stand idle.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: latchkey-consumer
spec:
  replicas: 2
  # No pod is ready during a rebuild, and that is no failed rollout.
  progressDeadlineSeconds: 3600
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels:
      app.kubernetes.io/name: latchkey
      app.kubernetes.io/component: consumer
  template:
    metadata:
      labels:
        app.kubernetes.io/name: latchkey
        app.kubernetes.io/component: consumer
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      # Links would add variables that start with LATCHKEY_, as the flags do.
      enableServiceLinks: false
      # Committing the batch in hand and leaving the group take up to about 10 seconds.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: latchkey
              app.kubernetes.io/component: consumer
      containers:
        - name: latchkey
          image: latchkey
          args: [serve, --role=consumer]
          envFrom:
            - configMapRef: {name: latchkey-env}
            - secretRef: {name: latchkey}
          env:
            # Named, so that a pod without it does not start and make up its own.
            - name: LATCHKEY_API_KEY
              valueFrom:
                secretKeyRef: {name: latchkey, key: LATCHKEY_API_KEY}
            # Below the limit, so that Go collects harder before the pod is killed.
            - name: GOMEMLIMIT
              value: 800MiB
          ports:
            - {name: http, containerPort: 8080}
          # /health answers from the start, through any rebuild or outage. On /ready,
          # these two would kill a long rebuild and start it again for ever.
          startupProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          # No traffic comes here; this holds a rollout until the new pod has caught up.
          readinessProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 3
          resources:
            requests: {cpu: 500m, memory: 384Mi}
            limits: {memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: config, mountPath: /etc/latchkey, readOnly: true}
      volumes:
        # With brokers and a key given, it holds only the references' index, a cache.
        - name: data
          emptyDir: {sizeLimit: 1Gi}
        - name: config
          configMap: {name: latchkey-config}
