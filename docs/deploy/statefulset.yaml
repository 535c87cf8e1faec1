# Three shards that run for months. For standbys in place of shards, remove `env`.
apiVersion: v1
kind: Service
metadata:
  name: unglue
spec:
  clusterIP: None
  publishNotReadyAddresses: true # the page and the metrics matter most when passes fail
  selector: { app: unglue }
  ports:
    - { name: http, port: 8080 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: unglue
spec:
  replicas: 3 # the N of UNGLUE_SHARD
  serviceName: unglue
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: unglue }
  template:
    metadata:
      labels: { app: unglue }
    spec:
      terminationGracePeriodSeconds: 300 # the tables under way are finished first
      serviceAccountName: unglue
      automountServiceAccountToken: false # the clouds' workload identities project tokens of their own
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: config, configMap: { name: unglue } }
        - { name: mappings, configMap: { name: unglue-mappings } }
        - { name: views, configMap: { name: unglue-views, optional: true } }
        - { name: tmp, emptyDir: {} }
      containers:
        - name: unglue
          image: registry.example.com/unglue:0.1.0
          envFrom:
            - secretRef: { name: unglue }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 2Gi }
          volumeMounts:
            - { name: config, mountPath: /etc/unglue, readOnly: true }
            - { name: mappings, mountPath: /data/mappings, readOnly: true }
            - { name: views, mountPath: /data/mappings/views, readOnly: true }
            - { name: tmp, mountPath: /tmp }
          args: [daemon, --config, /etc/unglue/unglue.yaml]
          env:
            - name: POD_INDEX
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']" }
            - { name: UNGLUE_SHARD, value: $(POD_INDEX)/3 }
            # For events, each shard needs a queue of its own.
            # - { name: UNGLUE_QUEUE_URL, value: "https://sqs.us-east-1.amazonaws.com/111122223333/unglue-events-$(POD_INDEX)" }
          ports:
            - { name: http, containerPort: 8080 }
          livenessProbe: # patient, since planning a large estate keeps the process busy
            httpGet: { path: /healthz, port: http }
            periodSeconds: 30
            timeoutSeconds: 20
            failureThreshold: 10
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 30
            timeoutSeconds: 20
