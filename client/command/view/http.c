#include "client/command/view/http.h"

#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"

/* As much as a scene file may have. */
#define MAX_BODY (64 * MIB)

enum {
    MAX_CONNECTIONS = 64,
    IDLE_SECONDS = 120,
    MOMENT_MILLIS = 200,
};

static const char *const fixed_headers[][2] = {
    {"Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; "
                                "img-src 'self'; connect-src 'self'; base-uri 'none'; "
                                "form-action 'none'; frame-ancestors 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"},
};

static enum MHD_Result respond(struct MHD_Connection *connection, struct http_response given)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(given.size, (void *)given.data, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, "Content-Type", given.type);
    for (size_t i = 0; i < COUNT_OF(fixed_headers); i++)
        MHD_add_response_header(response, fixed_headers[i][0], fixed_headers[i][1]);
    if (given.facts)
        MHD_add_response_header(response, "X-Farlight", given.facts);
    enum MHD_Result result = MHD_queue_response(connection, given.status, response);
    MHD_destroy_response(response);
    return result;
}

/* The port may be any, as that of a tunnel. A foreign name that resolves to loopback is refused. */
static bool is_loopback_host(const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t i = 0; host && i < COUNT_OF(names); i++) {
        if (strncasecmp(host, names[i], strlen(names[i])))
            continue;
        const char *port = host + strlen(names[i]);
        return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
    }
    return false;
}

/* It takes as long wherever they differ. */
static bool has_secret(const struct http *http, const char *url)
{
    size_t size = strlen(http->secret);
    if (strlen(url) < size + 2)
        return false;
    int difference = (url[0] ^ '/') | (url[size + 1] ^ '/');
    for (size_t i = 0; i < size; i++)
        difference |= url[1 + i] ^ http->secret[i];
    return !difference;
}

/* NULL, or why not. */
static const char *check_access(const struct http *http, struct MHD_Connection *connection,
                                const char *url)
{
    const char *host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host");
    const char *origin = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin");
    if (!is_loopback_host(host))
        return "The viewer answers only as 127.0.0.1 or localhost.\n";
    if (origin && (strncmp(origin, "http://", 7) || strcasecmp(origin + 7, host)))
        return "The viewer answers only its own page.\n";
    return has_secret(http, url) ? NULL : "Open the whole address that farlight view printed.\n";
}

static enum MHD_Result on_request(void *self, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **state)
{
    (void)version;
    struct http *http = self;
    struct http_request *request = *state;
    if (!request) {
        const char *refusal = check_access(http, connection, url);
        if (refusal)
            return respond(connection, (struct http_response){MHD_HTTP_FORBIDDEN, "text/plain",
                                                              refusal, strlen(refusal), NULL});
        *state = allocate(1, sizeof *request);
        return MHD_YES;
    }
    if (*size) {
        bool kept =
            request->body.size + *size <= MAX_BODY && bytes_append(&request->body, data, *size);
        *size = 0;
        return kept ? MHD_YES : MHD_NO;
    }
    request->route = url + strlen(http->secret) + 2;
    request->post = !strcmp(method, "POST");
    return respond(connection, http->handler(http->user, request));
}

static void on_completed(void *self, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code)
{
    (void)self;
    (void)connection;
    (void)code;
    struct http_request *request = *state;
    if (request)
        bytes_destroy(&request->body);
    free(request);
}

/* -1 with errno set, if that fails. */
static int listen_on_loopback(unsigned *port)
{
    struct sockaddr_in address = {AF_INET, htons((uint16_t)*port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), yes = 1;
    if (listener < 0)
        return -1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, MAX_CONNECTIONS) ||
        getsockname(listener, (struct sockaddr *)&address, &size)) {
        close(listener);
        return -1;
    }
    *port = ntohs(address.sin_port);
    return listener;
}

bool http_init(struct http *http, unsigned port, http_handler *handler, void *user)
{
    *http = (struct http){.port = port, .handler = handler, .user = user};
    if (!make_secret(http->secret))
        return complain("cannot make a secret: %s", strerror(errno));
    int listener = listen_on_loopback(&http->port);
    if (listener < 0)
        return complain("cannot listen on 127.0.0.1:%u: %s", port, strerror(errno));
    http->daemon = MHD_start_daemon(
        MHD_USE_EPOLL, 0, NULL, NULL, on_request, http, MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL, MHD_OPTION_CONNECTION_LIMIT,
        MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, MHD_OPTION_END);
    return http->daemon || complain("the web server does not start");
}

void http_destroy(struct http *http)
{
    if (http->daemon)
        MHD_stop_daemon(http->daemon);
}

void http_serve(struct http *http)
{
    MHD_run_wait(http->daemon, MOMENT_MILLIS);
}
