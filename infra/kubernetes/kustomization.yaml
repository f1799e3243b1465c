# The secret named "auction" must exist first. See docs/reference/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - postgres.yaml
  - silos.yaml
  - gateways.yaml
  - network-policies.yaml
images:
  - name: auction-platform
    newName: auction-platform # Your registry's name for the image.
    newTag: 1.2.0
