apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: auction-postgres
spec:
  podSelector:
    matchLabels: {app: auction, role: postgres}
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: auction}
      ports: [{port: 5432}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: auction-silo
spec:
  podSelector:
    matchLabels: {app: auction, role: silo}
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: auction}
      ports: [{port: 11111}, {port: 30000}]
    # Health and metrics.
    - ports: [{port: 8080}]
