# Workers serve nothing, so they have no probe: the tasks of one that hangs return when its lease ends.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: evenload-worker
spec:
  replicas: 4
  selector:
    matchLabels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to deliver what is finished and hand back the rest.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: evenload:0.3.0
          args: [worker]
          env:
            - {name: EVENLOAD_COORDINATOR, value: "https://evenload:7466"}
            - {name: EVENLOAD_TLS_CA, value: /etc/evenload/tls/tls.crt}
            - {name: EVENLOAD_TOKEN_FILE, value: /etc/evenload/tokens/worker.token}
            # For each slot. Together they stay under the pod's limit, at which every solve would be lost.
            - {name: EVENLOAD_MEMORY_LIMIT, value: 1700M}
            - {name: EVENLOAD_LOG_FORMAT, value: json}
          # A slot for each CPU. Requests equal limits, so that a solve has its CPU for all of its time.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/evenload/tls, readOnly: true}
            - {name: tokens, mountPath: /etc/evenload/tokens, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # A declared solver has its scratch folder in it.
        - {name: tmp, emptyDir: {}}
        - name: tls
          secret:
            secretName: evenload-tls
            items:
              - {key: tls.crt, path: tls.crt}
        - name: tokens
          secret:
            secretName: evenload-tokens
            defaultMode: 0440
            items:
              - {key: worker.token, path: worker.token}
