# One pass in three shards, such as the first sync of a large estate.
apiVersion: batch/v1
kind: Job
metadata:
  name: unglue-sync
spec:
  completionMode: Indexed
  completions: 3 # the N of UNGLUE_SHARD
  parallelism: 3
  backoffLimitPerIndex: 6 # the waits outlast the lease of a pod that was killed
  podFailurePolicy:
    rules:
      - action: FailIndex # a guard stopped it, which only a person can lift
        onExitCodes: { operator: In, values: [3] }
  template:
    spec:
      restartPolicy: Never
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
          args: [sync, --config, /etc/unglue/unglue.yaml]
          env:
            - name: JOB_COMPLETION_INDEX # named here, so that the next line can refer to it
              valueFrom:
                fieldRef: { fieldPath: "metadata.annotations['batch.kubernetes.io/job-completion-index']" }
            - { name: UNGLUE_SHARD, value: $(JOB_COMPLETION_INDEX)/3 }
