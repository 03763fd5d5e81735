# Two coordinators of one Postgres database. docs/guide/containers.md makes the secrets.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: evenload-coordinator
spec:
  replicas: 2
  # A new version upgrades the schema, which an old one must not go on using. So the old ones all stop first.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: coordinator}
      containers:
        - name: coordinator
          image: evenload:0.3.0
          args: [coordinator]
          env:
            - {name: EVENLOAD_LISTEN, value: "0.0.0.0:7466"}
            - {name: EVENLOAD_TLS_CERT, value: /etc/evenload/tls/tls.crt}
            - {name: EVENLOAD_TLS_KEY, value: /etc/evenload/tls/tls.key}
            - {name: EVENLOAD_ADMIN_TOKEN_FILE, value: /etc/evenload/tokens/admin.token}
            - {name: EVENLOAD_WORKER_TOKEN_FILE, value: /etc/evenload/tokens/worker.token}
            - {name: EVENLOAD_LOG_FORMAT, value: json}
            - name: EVENLOAD_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: evenload-database, key: url}
          ports:
            - {name: grpc, containerPort: 7466}
          # The kubelet's gRPC probe speaks plaintext. This call also needs the database to answer.
          readinessProbe:
            exec:
              command:
                - evenload
                - workers
                - --coordinator
                - https://localhost:7466
                - --tls-ca
                - /etc/evenload/tls/tls.crt
                - --token-file
                - /etc/evenload/tokens/admin.token
            periodSeconds: 10
            timeoutSeconds: 8
          # A database that is away is no reason to restart.
          livenessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 20
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/evenload/tls, readOnly: true}
            - {name: tokens, mountPath: /etc/evenload/tokens, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # Archives pass through it.
        - {name: tmp, emptyDir: {}}
        - name: tls
          secret:
            secretName: evenload-tls
            defaultMode: 0440
            items:
              - {key: tls.crt, path: tls.crt}
              - {key: tls.key, path: tls.key}
        - name: tokens
          secret:
            secretName: evenload-tokens
            defaultMode: 0440
            items:
              - {key: admin.token, path: admin.token}
              - {key: worker.token, path: worker.token}
---
apiVersion: v1
kind: Service
metadata:
  name: evenload
spec:
  selector: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7466, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: evenload-coordinator
spec:
  minAvailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: evenload, app.kubernetes.io/component: coordinator}
