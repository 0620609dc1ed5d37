# Both metrics come through a metrics adapter; see docs/deployment.md.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: unmix
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: unmix}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # A replica for every four jobs that wait.
    - type: External
      external:
        metric: {name: unmix_jobs_queued}
        target: {type: AverageValue, averageValue: "4"}
    # Or an empty queue would take away replicas that are busy.
    - type: Pods
      pods:
        metric: {name: unmix_jobs_running}
        target: {type: AverageValue, averageValue: "3"}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 300}
