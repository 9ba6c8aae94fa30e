#include "server/gateway/admin.h"

#include <http_parser.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/gateway/gateway.h"
#include "server/gateway/peer.h"

enum {
    MAX_REQUESTS = 64, /* One more displaces the oldest. */
    MAX_REQUEST_SIZE = 8192,
    REQUEST_MILLIS = 5000,
};

/* A connection carries one request. */
struct request {
    struct peer peer;
    struct admin *admin;
    TAILQ_ENTRY(request) all;
    uint64_t opened_at;
    http_parser parser;
    size_t received;
    char target[256];
    size_t target_size;
    bool whole;
};

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void close_request(struct request *request)
{
    TAILQ_REMOVE(&request->admin->requests, request, all);
    request->admin->count--;
    peer_destroy(&request->peer, on_closed);
}

static int on_target(http_parser *parser, const char *text, size_t size)
{
    struct request *request = parser->data;
    if (size >= sizeof request->target - request->target_size)
        return -1;
    memcpy(request->target + request->target_size, text, size);
    request->target_size += size;
    return 0;
}

static int on_whole(http_parser *parser)
{
    struct request *request = parser->data;
    request->whole = true;
    http_parser_pause(parser, 1);
    return 0;
}

static enum http_status route(struct request *request, FILE *body)
{
    const struct gateway *gateway = request->admin->gateway;
    struct http_parser_url url;
    http_parser_url_init(&url);
    if (!request->whole || http_parser_parse_url(request->target, request->target_size, 0, &url))
        return HTTP_STATUS_BAD_REQUEST;
    if (request->parser.method != HTTP_GET && request->parser.method != HTTP_HEAD)
        return HTTP_STATUS_METHOD_NOT_ALLOWED;
    char *path = request->target + url.field_data[UF_PATH].off;
    path[url.field_data[UF_PATH].len] = 0;

    if (strcmp(path, "/metrics") == 0) {
        metrics_write(gateway, body);
    } else if (strcmp(path, "/healthz") != 0 && strcmp(path, "/readyz") != 0) {
        return HTTP_STATUS_NOT_FOUND;
    } else if (strcmp(path, "/readyz") == 0 && (gateway->draining || gateway->spares.failing)) {
        fputs(gateway->draining ? "draining\n" : "sessions cannot start\n", body);
        return HTTP_STATUS_SERVICE_UNAVAILABLE;
    } else {
        fputs("ok\n", body);
    }
    return HTTP_STATUS_OK;
}

/* An answer is smaller than the buffer of a fresh socket, so nothing is left to queue. */
static void answer(struct request *request)
{
    char body[8192];
    FILE *text = fmemopen(body, sizeof body, "w");
    if (!text)
        return;
    enum http_status status = route(request, text);
    if (ftell(text) == 0)
        fprintf(text, "%s\n", http_status_str(status));
    int size = (int)ftell(text);
    fclose(text);

    char whole[sizeof body + 256];
    int length = snprintf(whole, sizeof whole,
                          "HTTP/1.1 %d %s\r\nContent-Type: text/plain; version=0.0.4\r\n"
                          "Content-Length: %d\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n%.*s",
                          (int)status, http_status_str(status), size,
                          request->parser.method == HTTP_HEAD ? 0 : size, body);
    peer_write(&request->peer, whole, (size_t)length);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    static const http_parser_settings callbacks = {.on_url = on_target,
                                                   .on_message_complete = on_whole};
    (void)events;
    struct request *request = poll->data;
    char data[MAX_REQUEST_SIZE];
    ssize_t count = status < 0 ? PEER_GONE : peer_read(&request->peer, data, sizeof data);
    if (count == PEER_WAIT)
        return;
    if (count > 0) {
        request->received += (size_t)count;
        http_parser_execute(&request->parser, &callbacks, data, (size_t)count);
        if (request->parser.http_errno == HPE_OK && request->received < MAX_REQUEST_SIZE)
            return;
        answer(request);
    }
    close_request(request);
}

static void on_accepted(void *user, int fd, const char *address)
{
    (void)address;
    struct admin *admin = user;
    if (admin->count == MAX_REQUESTS)
        close_request(TAILQ_FIRST(&admin->requests));
    struct request *request = calloc(1, sizeof *request);
    if (!request || !peer_init(&request->peer, &admin->gateway->loop, fd, NULL)) {
        free(request);
        close(fd);
        return;
    }
    http_parser_init(&request->parser, HTTP_REQUEST);
    request->parser.data = request->peer.poll.data = request;
    request->admin = admin;
    request->opened_at = gateway_now(admin->gateway);
    TAILQ_INSERT_TAIL(&admin->requests, request, all);
    admin->count++;
    peer_watch(&request->peer, true, false, on_readable);
}

bool admin_init(struct admin *admin, struct gateway *gateway)
{
    *admin = (struct admin){.gateway = gateway};
    TAILQ_INIT(&admin->requests);
    return listener_init(&admin->listener, &gateway->loop, gateway->settings->admin);
}

void admin_destroy(struct admin *admin)
{
    while (admin->count)
        close_request(TAILQ_FIRST(&admin->requests));
    listener_destroy(&admin->listener);
}

void admin_start(struct admin *admin)
{
    listener_start(&admin->listener, on_accepted, admin);
}

void admin_tick(struct admin *admin)
{
    while (admin->count &&
           gateway_now(admin->gateway) - TAILQ_FIRST(&admin->requests)->opened_at >= REQUEST_MILLIS)
        close_request(TAILQ_FIRST(&admin->requests));
    listener_tick(&admin->listener);
}
