# Replicas on your PostgreSQL. docs/deployment.md says which two secrets they
# need, and how to name your image and storage class.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - volume.yaml
  - disruption-budget.yaml
  - autoscaler.yaml
# Its name changes with its content, so new settings roll the pods.
configMapGenerator:
  - name: unmix
    envs: [settings.env]
