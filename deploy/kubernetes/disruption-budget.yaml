apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: unmix
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: unmix}
