# Renders scene.json of a shared volume to out/ beside it, in eight shards. Each pod draws on a
# private server, so the job needs no pool. A pod that is run again keeps the frames that exist.
apiVersion: batch/v1
kind: Job
metadata:
  name: farlight-render
spec:
  completionMode: Indexed
  # The same number stands in --shard below.
  completions: 8
  parallelism: 8
  backoffLimit: 16
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 7420
        runAsGroup: 7420
        fsGroup: 7420
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: render
          image: localhost/farlight:1.1.0
          command: [farlight, render]
          args:
            - /project/scene.json
            - --output=/project/out/%04d.png
            - --shard=$(JOB_COMPLETION_INDEX)/8
            - --skip-existing
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {cpu: "2", memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: project, mountPath: /project}
      volumes:
        - name: project
          persistentVolumeClaim:
            claimName: farlight-project
