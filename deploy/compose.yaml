# One server with a token and TLS. docs/deploy.md shows how to make the files in secrets/.
services:
  farlightd:
    image: ${FARLIGHT_IMAGE:-localhost/farlight}
    build:
      context: ..
      dockerfile: deploy/Containerfile
    ports:
      - ${FARLIGHT_PUBLISH:-7420}:7420
    environment:
      FARLIGHT_TOKEN_FILE: /run/secrets/token
      FARLIGHT_TLS_CERT: /run/secrets/tls.crt
      FARLIGHT_TLS_KEY: /run/secrets/tls.key
    secrets: [token, tls.crt, tls.key]
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    restart: unless-stopped
    # Longer than the 30 s for which the server drains.
    stop_grace_period: 40s

secrets:
  token:
    file: secrets/token
  tls.crt:
    file: secrets/tls.crt
  tls.key:
    file: secrets/tls.key
