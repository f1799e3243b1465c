apiVersion: apps/v1
kind: Deployment
metadata:
  name: auction-gateway
spec:
  replicas: 2
  minReadySeconds: 10
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: auction, role: gateway}
  template:
    metadata:
      labels: {app: auction, role: gateway}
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
            matchLabels: {app: auction, role: gateway}
      containers:
        - name: auction
          image: auction-platform
          args: [serve, --role, gateway, --urls, "http://0.0.0.0:8080"]
          env:
            - name: AUCTION_DATABASE
              value: Host=auction-postgres;Username=auction;Database=auction;Gss Encryption Mode=Disable
          ports:
            - {name: http, containerPort: 8080}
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
          # Serves on until the load balancer has dropped the pod.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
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
  name: auction-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: auction, role: gateway}
---
# Plain HTTP. Put an ingress that terminates TLS in front of it.
apiVersion: v1
kind: Service
metadata:
  name: auction
spec:
  selector: {app: auction, role: gateway}
  ports:
    - {name: http, port: 80, targetPort: http}
