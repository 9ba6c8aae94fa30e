apiVersion: v1
kind: Service
metadata:
  name: farlight
spec:
  selector:
    app.kubernetes.io/name: farlight
  # A session lives in one pod, and a client that resumes it has to reach that pod again.
  sessionAffinity: ClientIP
  ports:
    - {name: farlight, port: 7420, targetPort: farlight}
