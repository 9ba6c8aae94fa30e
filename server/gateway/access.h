/* Who may come in: the tokens, and the certificate by which clients know the server. */
#pragma once

#include <openssl/ssl.h>

#include "server/gateway/accounts.h"
#include "server/gateway/settings.h"

struct access {
    struct accounts accounts;
    SSL_CTX *tls;  /* Owned. NULL without TLS. */
    time_t expiry; /* When the first certificate of its chain runs out. */
};

/* Reads FARLIGHT_TOKEN, wiping it from the environment, and the files. It logs a failure. */
bool access_init(struct access *access, const struct settings *settings);

/* Reads the files again. Where one is wrong, it logs that and keeps what it had. */
bool access_reload(struct access *access, const struct settings *settings);

void access_destroy(struct access *access);
