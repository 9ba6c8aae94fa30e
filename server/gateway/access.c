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
        secret_destroy(&tokens);
        return false;
    }
    secret_destroy(&access->tokens);
    access->tokens = tokens;
    return true;
}

static const char *last_reason(void)
{
    const char *reason = ERR_reason_error_string(ERR_peek_last_error());
    return reason ? reason : "OpenSSL refuses it";
}

/* These return NULL, or what is wrong. */
typedef const char *pem_user(SSL_CTX *tls, BIO *pem);

static const char *use_chain(SSL_CTX *tls, BIO *pem)
{
    size_t count = 0;
    for (X509 *certificate; (certificate = PEM_read_bio_X509(pem, NULL, NULL, "")); count++) {
        long used = count == 0 ? SSL_CTX_use_certificate(tls, certificate)
                               : SSL_CTX_add1_chain_cert(tls, certificate);
        X509_free(certificate);
        if (!used)
            return last_reason();
    }
    if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE)
        return "a certificate in it is damaged";
    return count ? NULL : "it holds no PEM certificate";
}

/* With a password given, an encrypted key fails where it would have asked the terminal. */
static const char *use_key(SSL_CTX *tls, BIO *pem)
{
    EVP_PKEY *key = PEM_read_bio_PrivateKey(pem, NULL, NULL, "");
    if (!key)
        return "it holds no PEM private key that is whole and without a password";
    bool fits = SSL_CTX_use_PrivateKey(tls, key) == 1 && SSL_CTX_check_private_key(tls) == 1;
    EVP_PKEY_free(key);
    return fits ? NULL : "it is not the key of the first certificate in --tls-cert";
}

static bool use_file(SSL_CTX *tls, const char *path, pem_user *use)
{
    struct bytes lines;
    const char *problem = secret_lines_read(path, &lines);
    if (!problem) {
        ERR_clear_error();
        BIO *pem = BIO_new_mem_buf(lines.data, (int)lines.size);
        problem = tls && pem ? use(tls, pem) : "out of memory";
        BIO_free(pem);
    }
    secret_destroy(&lines);
    if (problem)
        LOG(LEVEL_ERROR, "tls_unusable", LOG_STRING("file", path), LOG_STRING("error", problem));
    return !problem;
}

static bool load_tls(struct access *access, const struct settings *settings)
{
    SSL_CTX *tls = SSL_CTX_new(TLS_server_method());
    if (!use_file(tls, settings->tls_cert, use_chain) ||
        !use_file(tls, settings->tls_key, use_key)) {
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
    secret_destroy(&access->tokens);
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
