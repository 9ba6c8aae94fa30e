#include "client/link/tls.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <poll.h>
#include <string.h>

#include "proto/wire/text_file.h"

/* Takes OpenSSL's errors off the thread, where the program could mistake them for its own. */
static const char *take_reason(void)
{
    unsigned long error = ERR_get_error();
    ERR_clear_error();
    const char *reason =
        ERR_SYSTEM_ERROR(error) ? strerror(ERR_GET_REASON(error)) : ERR_reason_error_string(error);
    return reason ? reason : "the connection was closed";
}

/* These return NULL, or what is wrong. */
static const char *trust_system(SSL_CTX *tls)
{
    return SSL_CTX_set_default_verify_paths(tls) ? NULL : take_reason();
}

static const char *trust_lines(SSL_CTX *tls, const struct bytes *lines)
{
    BIO *pem = BIO_new_mem_buf(lines->data, (int)lines->size);
    int count = 0;
    for (X509 *certificate; pem && (certificate = PEM_read_bio_X509_AUX(pem, NULL, NULL, ""));) {
        count += X509_STORE_add_cert(SSL_CTX_get_cert_store(tls), certificate);
        X509_free(certificate);
    }
    bool whole = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
    ERR_clear_error();
    BIO_free(pem);
    /* What the user names is trusted for itself, be it a root, an intermediate or the server's. */
    X509_STORE_set_flags(SSL_CTX_get_cert_store(tls), X509_V_FLAG_PARTIAL_CHAIN);
    if (!whole)
        return "a certificate in it is damaged";
    return count ? NULL : "it holds no PEM certificate";
}

static const char *trust_file(SSL_CTX *tls, const char *path)
{
    struct bytes lines;
    const char *problem = secret_lines_read(path, &lines);
    if (!problem)
        problem = trust_lines(tls, &lines);
    secret_destroy(&lines);
    return problem;
}

fl_result tls_prepare(struct dialer *dialer, const char *trusted)
{
    /* A session may be closed from an exit handler that runs after OpenSSL's own would have. */
    OPENSSL_init_ssl(OPENSSL_INIT_NO_ATEXIT, NULL);
    ERR_clear_error();
    dialer->tls = SSL_CTX_new(TLS_client_method());
    if (!dialer->tls)
        return dialer_fail(dialer, FL_NO_MEMORY, "cannot set up TLS: %s", take_reason());
    SSL_CTX_set_min_proto_version(dialer->tls, TLS1_3_VERSION);
    SSL_CTX_set_verify(dialer->tls, SSL_VERIFY_PEER, NULL);
    const char *problem = trusted ? trust_file(dialer->tls, trusted) : trust_system(dialer->tls);
    if (!problem)
        return FL_OK;
    return dialer_fail(dialer, FL_IO, "cannot use the certificates in %s: %s",
                       trusted ? trusted : "the system's store", problem);
}

/* An address is checked as an address, and only a name is sent to the server. */
static bool expect_host(SSL *tls, const char *host)
{
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), host) == 1)
        return true;
    SSL_set_hostflags(tls, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return SSL_set1_host(tls, host) == 1 && SSL_set_tlsext_host_name(tls, host) == 1;
}

static fl_result explain_failure(struct dialer *dialer, const SSL *tls)
{
    long verdict = SSL_get_verify_result(tls);
    int code = ERR_GET_REASON(ERR_peek_error());
    const char *reason = take_reason();
    bool unknown_signer = verdict == X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT ||
                          verdict == X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN ||
                          verdict == X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY;
    if (verdict != X509_V_OK)
        return dialer_fail(dialer, FL_REFUSED, "the certificate of %s is not trusted: %s%s",
                           dialer->name, X509_verify_cert_error_string(verdict),
                           unknown_signer ? "; FARLIGHT_TLS_CA names a file to trust" : "");
    if (code == SSL_R_WRONG_VERSION_NUMBER)
        return dialer_fail(dialer, FL_REFUSED,
                           "%s does not speak TLS: set FARLIGHT_TLS=off to do without it",
                           dialer->name);
    return dialer_fail(dialer, FL_UNREACHABLE, "the TLS handshake with %s failed: %s", dialer->name,
                       reason);
}

fl_result tls_secure(struct dialer *dialer, struct line *line, const struct patience *patience)
{
    fl_result result = dialer->tls ? FL_OK : tls_prepare(dialer, NULL);
    if (result != FL_OK)
        return result;
    if (!line_add_tls(line, dialer->tls) || !expect_host(line->tls, dialer->address.host))
        return dialer_fail(dialer, FL_NO_MEMORY, "cannot set up TLS: %s", take_reason());
    for (;;) {
        ERR_clear_error();
        int error = SSL_get_error(line->tls, SSL_connect(line->tls));
        if (error == SSL_ERROR_NONE)
            return FL_OK;
        if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE)
            return explain_failure(dialer, line->tls);
        if (!line_wait(line, error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT, patience))
            return dialer_fail(dialer, FL_UNREACHABLE, "%s did not answer in time", dialer->name);
    }
}
