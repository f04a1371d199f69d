# Workers size themselves from their limits, and hand their jobs back when their pod is deleted.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: takeover-worker
spec:
  replicas: 4
  selector:
    matchLabels: { app: takeover-worker }
  template:
    metadata:
      labels: { app: takeover-worker }
    spec:
      automountServiceAccountToken: false
      # A Service called takeover would otherwise fill the environment with TAKEOVER_* variables.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 10001 }
      volumes:
        - name: credentials
          secret: { secretName: takeover-credentials, defaultMode: 0440 }
      containers:
        - name: worker
          image: takeover:0.3.0
          args: [worker, "--server=https://takeover:7433", --credentials=/secrets/cluster.toml, --log-format=json]
          resources:
            limits: { cpu: "4", memory: 8Gi }
          volumeMounts:
            - { name: credentials, mountPath: /secrets, readOnly: true }
