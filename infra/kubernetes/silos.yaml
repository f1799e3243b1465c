apiVersion: apps/v1
kind: Deployment
metadata:
  name: auction-silo
spec:
  replicas: 2
  minReadySeconds: 10
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: auction, role: silo}
  template:
    metadata:
      labels: {app: auction, role: silo}
    spec:
      automountServiceAccountToken: false
      # Links to services whose names start with "auction" would arrive as AUCTION_ variables.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: auction, role: silo}
      containers:
        - name: auction
          image: auction-platform
          args: [serve, --role, silo, --urls, "http://0.0.0.0:8080", --silo-port, "11111", --gateway-port, "30000", --advertise, "$(POD_IP)"]
          env:
            - name: AUCTION_DATABASE
              value: Host=auction-postgres;Username=auction;Database=auction;Gss Encryption Mode=Disable
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          ports:
            - {name: http, containerPort: 8080}
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 3Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: secrets
          secret: {secretName: auction, defaultMode: 288} # 0440
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: auction-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: auction, role: silo}
