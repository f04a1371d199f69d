# Two coordinators on a Postgres database that you provide. First:
#
#   takeover credentials -o cluster.toml
#   kubectl create secret generic takeover-credentials --from-file=cluster.toml
#   kubectl create secret generic takeover-database --from-file=url=FILE_WITH_THE_POSTGRES_URL
#
# and set `image`, here and in worker.yaml, to where you pushed the image of ../Dockerfile.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: takeover-coordinator
spec:
  replicas: 2
  selector:
    matchLabels: { app: takeover-coordinator }
  template:
    metadata:
      labels: { app: takeover-coordinator }
    spec:
      automountServiceAccountToken: false
      # A Service called takeover would otherwise fill the environment with TAKEOVER_* variables.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 10001 }
      volumes:
        - name: credentials
          secret: { secretName: takeover-credentials, defaultMode: 0440 }
      containers:
        - name: coordinator
          image: takeover:0.3.0
          args: [serve, "--listen=0.0.0.0:7433", --credentials=/secrets/cluster.toml, --log-format=json]
          env:
            - name: TAKEOVER_DB
              valueFrom:
                secretKeyRef: { name: takeover-database, key: url }
          ports:
            - { name: grpc, containerPort: 7433 }
          # Kubernetes' gRPC probe does not speak TLS.
          readinessProbe:
            tcpSocket: { port: grpc }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
          volumeMounts:
            - { name: credentials, mountPath: /secrets, readOnly: true }
---
apiVersion: v1
kind: Service
metadata:
  name: takeover
spec:
  selector: { app: takeover-coordinator }
  ports:
    - { name: grpc, port: 7433, targetPort: grpc }
