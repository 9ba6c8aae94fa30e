apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: farlight
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: farlight}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # Removing a pod ends its sessions, so the pool shrinks slowly.
    scaleDown:
      stabilizationWindowSeconds: 900
      policies:
        - {type: Pods, value: 1, periodSeconds: 300}
