/* Who may come in: the tokens, and the certificate by which clients know the server. */
#pragma once

#include <openssl/ssl.h>

#include "proto/base/bytes.h"
#include "server/gateway/settings.h"

struct access {
    struct bytes tokens; /* Of struct token. Empty if none is needed. */
    SSL_CTX *tls;        /* Owned. NULL without TLS. */
};

/* Reads FARLIGHT_TOKEN, wiping it from the environment, and the files. It logs a failure. */
bool access_init(struct access *access, const struct settings *settings);

/* Reads the files again. Where one is wrong, it logs that and keeps what it had. */
bool access_reload(struct access *access, const struct settings *settings);

void access_destroy(struct access *access);

/* The time that this takes depends only on the number of tokens and on `size`. */
bool access_admits(const struct access *access, const uint8_t *token, size_t size);
