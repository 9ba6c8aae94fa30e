apiVersion: v1
kind: Service
metadata:
  name: farlight
spec:
  selector:
    app.kubernetes.io/name: farlight
  # A session lives in one pod, and a client that resumes it has to reach that pod again.
  sessionAffinity: ClientIP
  # Counted from the client's last new connection. The default is three hours, and this the most.
  sessionAffinityConfig:
    clientIP: {timeoutSeconds: 86400}
  ports:
    - {name: farlight, port: 7420, targetPort: farlight}
