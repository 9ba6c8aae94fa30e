# A pool of servers. The autoscaler sets their number.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: farlight
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: farlight
  template:
    metadata:
      labels:
        app.kubernetes.io/name: farlight
    spec:
      automountServiceAccountToken: false
      # These would be variables named FARLIGHT_*, which the server takes for its settings.
      enableServiceLinks: false
      # Longer than the 30 s for which the server drains.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 7420
        runAsGroup: 7420
        fsGroup: 7420
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: farlightd
          image: localhost/farlight:1.1.0
          env:
            - {name: FARLIGHT_ADMIN, value: "0.0.0.0:7421"}
            - {name: FARLIGHT_TOKEN_FILE, value: /run/farlight/token}
            - {name: FARLIGHT_TLS_CERT, value: /run/farlight/tls.crt}
            - {name: FARLIGHT_TLS_KEY, value: /run/farlight/tls.key}
            - {name: FARLIGHT_LOG_FORMAT, value: json}
            # Their product must stay under the memory limit below, with room for the gateway and
            # the queues: a kill for lack of memory takes the whole container.
            - {name: FARLIGHT_MAX_SESSIONS, value: "4"}
            - {name: FARLIGHT_MAX_MEMORY_MIB, value: "1900"}
          ports:
            - {name: farlight, containerPort: 7420}
            - {name: admin, containerPort: 7421}
          livenessProbe:
            exec:
              command: [farlightd, --check-health]
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: admin}
            periodSeconds: 2
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: credentials, mountPath: /run/farlight, readOnly: true}
      volumes:
        - name: credentials
          secret:
            secretName: farlight
            optional: false # podman 4.3 needs this said.
            defaultMode: 288 # 0440
