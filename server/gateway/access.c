#include "server/gateway/access.h"

#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>

#include "proto/wire/token.h"
#include "server/gateway/log.h"

static bool load_tokens(struct access *access, const char *path)
{
    struct bytes tokens = {0};
    const char *problem = tokens_read(&tokens, path);
    if (problem) {
        LOG(LEVEL_ERROR, "tokens_unusable", LOG_STRING("file", path), LOG_STRING("error", problem));
        tokens_destroy(&tokens);
        return false;
    }
    tokens_destroy(&access->tokens);
    access->tokens = tokens;
    return true;
}

/* Returns NULL, or the name of the file that is wrong. */
static const char *use_identity(SSL_CTX *tls, const struct settings *settings)
{
    /* An encrypted key fails, where it would have asked the terminal for its password. */
    SSL_CTX_set_default_passwd_cb_userdata(tls, "");
    if (SSL_CTX_use_certificate_chain_file(tls, settings->tls_cert) != 1)
        return settings->tls_cert;
    if (SSL_CTX_use_PrivateKey_file(tls, settings->tls_key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(tls) != 1)
        return settings->tls_key;
    return NULL;
}

static bool load_tls(struct access *access, const struct settings *settings)
{
    ERR_clear_error();
    SSL_CTX *tls = SSL_CTX_new(TLS_server_method());
    const char *wrong = tls ? use_identity(tls, settings) : settings->tls_cert;
    if (wrong) {
        unsigned long error = ERR_get_error();
        const char *reason = ERR_SYSTEM_ERROR(error) ? strerror(ERR_GET_REASON(error))
                                                     : ERR_reason_error_string(error);
        LOG(LEVEL_ERROR, "tls_unusable", LOG_STRING("file", wrong),
            LOG_STRING("error", reason ? reason : "it is not a PEM file"));
        SSL_CTX_free(tls);
        return false;
    }
    SSL_CTX_set_min_proto_version(tls, TLS1_3_VERSION);
    SSL_CTX_set_num_tickets(tls, 0);
    SSL_CTX_set_mode(tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_RELEASE_BUFFERS);

    /* Open connections hold their own references to the old context. */
    SSL_CTX_free(access->tls);
    access->tls = tls;
    return true;
}

bool access_reload(struct access *access, const struct settings *settings)
{
    bool tokens = !settings->token_file || load_tokens(access, settings->token_file);
    bool tls = !settings->tls_cert || load_tls(access, settings);
    return tokens && tls;
}

bool access_init(struct access *access, const struct settings *settings)
{
    *access = (struct access){0};
    char *text = getenv("FARLIGHT_TOKEN");
    if (text && *text) {
        const char *problem = tokens_parse(&access->tokens, text, strlen(text));
        explicit_bzero(text, strlen(text));
        if (problem) {
            LOG(LEVEL_ERROR, "tokens_unusable", LOG_STRING("variable", "FARLIGHT_TOKEN"),
                LOG_STRING("error", problem));
            return false;
        }
    }
    return access_reload(access, settings);
}

void access_destroy(struct access *access)
{
    tokens_destroy(&access->tokens);
    SSL_CTX_free(access->tls);
}

bool access_admits(const struct access *access, const uint8_t *token, size_t size)
{
    if (access->tokens.size == 0)
        return true;
    if (size == 0 || size > TOKEN_MAX_SIZE)
        return false;
    struct token offered = {.size = size};
    memcpy(offered.data, token, size);

    bool known = false;
    for (size_t at = 0; at < access->tokens.size; at += sizeof offered)
        known |= CRYPTO_memcmp(access->tokens.data + at, &offered, sizeof offered) == 0;
    return known;
}
