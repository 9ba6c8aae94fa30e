# The shape of the Secret that the Deployment reads. The server does not start while the values are
# empty: fill in a copy, or use `kubectl create secret` as docs/deploy.md shows.
apiVersion: v1
kind: Secret
metadata:
  name: farlight
type: Opaque
data:
  token: ""
  tls.crt: ""
  tls.key: ""
