#include "server/gateway/access.h"

#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>

#include "proto/wire/token.h"
#include "server/gateway/log.h"

enum {
    SECONDS_OF_NOTICE = 14 * 86400
};

/* Takes over the tokens, unless there is a `problem` with them. `kind` says what `source` is. */
static bool use_tokens(struct access *access, struct bytes *tokens, const char *problem,
                       const char *kind, const char *source)
{
    if (!problem && !accounts_list(&access->accounts, tokens))
        problem = "out of memory";
    secret_destroy(tokens);
    if (problem)
        LOG(LEVEL_ERROR, "tokens_unusable", LOG_STRING(kind, source), LOG_STRING("error", problem));
    return !problem;
}

static bool load_tokens(struct access *access, const char *path)
{
    struct bytes tokens = {0};
    return use_tokens(access, &tokens, tokens_read(&tokens, path), "file", path);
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

static time_t seconds_of(const ASN1_TIME *time)
{
    struct tm date = {0};
    return ASN1_TIME_to_tm(time, &date) ? timegm(&date) : 0;
}

static void log_date(enum log_level level, const char *event, const char *path, const char *name,
                     time_t seconds)
{
    struct tm date;
    char text[32];
    strftime(text, sizeof text, "%FT%TZ", gmtime_r(&seconds, &date));
    LOG(level, event, LOG_STRING("file", path), LOG_STRING(name, text));
}

/* The server goes on with a certificate that is out of date: its clock may be the wrong one. */
static void check_dates(struct access *access, const char *path)
{
    const X509 *own = SSL_CTX_get0_certificate(access->tls);
    time_t start = seconds_of(X509_get0_notBefore(own));
    access->expiry = seconds_of(X509_get0_notAfter(own));
    STACK_OF(X509) *chain = NULL;
    SSL_CTX_get0_chain_certs(access->tls, &chain);
    for (int i = 0; i < sk_X509_num(chain); i++) {
        time_t end = seconds_of(X509_get0_notAfter(sk_X509_value(chain, i)));
        access->expiry = MIN(access->expiry, end);
    }

    time_t now = time(NULL);
    if (access->expiry <= now)
        log_date(LEVEL_ERROR, "certificate_expired", path, "not_after", access->expiry);
    else if (start > now)
        log_date(LEVEL_ERROR, "certificate_not_yet_valid", path, "not_before", start);
    else if (access->expiry - now < SECONDS_OF_NOTICE)
        log_date(LEVEL_WARNING, "certificate_expiring", path, "not_after", access->expiry);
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
    check_dates(access, settings->tls_cert);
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
    accounts_init(&access->accounts);
    char *text = getenv("FARLIGHT_TOKEN");
    if (text && *text) {
        struct bytes tokens = {0};
        const char *problem = tokens_parse(&tokens, text, strlen(text));
        explicit_bzero(text, strlen(text));
        if (!problem && settings->token_file)
            secret_destroy(&tokens);
        else if (!use_tokens(access, &tokens, problem, "variable", "FARLIGHT_TOKEN"))
            return false;
    }
    return access_reload(access, settings);
}

void access_destroy(struct access *access)
{
    accounts_destroy(&access->accounts);
    SSL_CTX_free(access->tls);
}
