# One PostgreSQL with no standby, to start with. For a managed one, drop this file and change AUCTION_DATABASE.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: auction-postgres
spec:
  serviceName: auction-postgres
  replicas: 1
  selector:
    matchLabels: {app: auction, role: postgres}
  template:
    metadata:
      labels: {app: auction, role: postgres}
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:18
          args: [-c, max_connections=500, -c, shared_buffers=256MB, -c, max_wal_size=2GB, -c, jit=off]
          env:
            - {name: POSTGRES_USER, value: auction}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: auction, key: database-password}
          ports:
            - {name: postgres, containerPort: 5432}
          readinessProbe:
            exec: {command: [pg_isready, --host, 127.0.0.1, --username, auction]}
            periodSeconds: 2
          resources:
            requests: {cpu: 500m, memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: auction-postgres
spec:
  clusterIP: None
  selector: {app: auction, role: postgres}
  ports:
    - {name: postgres, port: 5432}
