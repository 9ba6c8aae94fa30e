#include "server/gateway/admin.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/gateway/gateway.h"
#include "server/gateway/log.h"

enum {
    MAX_REQUESTS = 64, /* One more displaces the oldest. */
    MAX_PATH_SIZE = 255,
    REQUEST_MEMORY = 16384,
    REQUEST_MILLIS = 5000,
};

/* A connection carries one request. The library limits only silence, which a trickle gets round,
 * and turns newcomers away when it is full. So age and number are limited here. */
struct request {
    TAILQ_ENTRY(request) all;
    int fd; /* The library's. -1 once it has been cut off. */
    uint64_t opened_at;
};

static void unlist(struct admin *admin, struct request *request)
{
    TAILQ_REMOVE(&admin->requests, request, all);
    admin->count--;
    request->fd = -1;
}

static void cut_off_oldest(struct admin *admin)
{
    struct request *request = TAILQ_FIRST(&admin->requests);
    shutdown(request->fd, SHUT_RDWR);
    unlist(admin, request);
}

static void on_connection(void *user, struct MHD_Connection *connection, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    struct admin *admin = user;
    struct request *request = *context;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        if (request && request->fd >= 0)
            unlist(admin, request);
        free(request);
        return;
    }
    if (admin->count == MAX_REQUESTS)
        cut_off_oldest(admin);
    int fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *context = request = malloc(sizeof *request);
    if (!request) {
        shutdown(fd, SHUT_RDWR);
        return;
    }
    *request = (struct request){.fd = fd, .opened_at = gateway_now(admin->gateway)};
    TAILQ_INSERT_TAIL(&admin->requests, request, all);
    admin->count++;
}

static unsigned route(const struct gateway *gateway, const char *method, const char *path,
                      FILE *body)
{
    if (strlen(path) > MAX_PATH_SIZE)
        return MHD_HTTP_BAD_REQUEST;
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return MHD_HTTP_METHOD_NOT_ALLOWED;
    /* The target may be a whole URL. */
    if (strncmp(path, "http://", strlen("http://")) == 0)
        path = strchrnul(path + strlen("http://"), '/');
    if (strcmp(path, "/metrics") == 0) {
        metrics_write(gateway, body);
    } else if (strcmp(path, "/healthz") != 0 && strcmp(path, "/readyz") != 0) {
        return MHD_HTTP_NOT_FOUND;
    } else if (strcmp(path, "/readyz") == 0 && (gateway->draining || gateway->spares.failing)) {
        fputs(gateway->draining ? "draining\n" : "sessions cannot start\n", body);
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    } else {
        fputs("ok\n", body);
    }
    return MHD_HTTP_OK;
}

static enum MHD_Result respond(struct MHD_Connection *connection, unsigned status, char *text,
                               size_t size)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, "text/plain; version=0.0.4");
    MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_size, void **context)
{
    (void)version;
    (void)upload;
    (void)context;
    *upload_size = 0;
    const struct admin *admin = user;
    char *text = NULL;
    size_t size = 0;
    FILE *body = open_memstream(&text, &size);
    if (!body)
        return MHD_NO;
    unsigned status = route(admin->gateway, method, path, body);
    if (ftell(body) == 0)
        fprintf(body, "%s\n", MHD_get_reason_phrase_for(status));
    enum MHD_Result result = fclose(body) == 0 ? respond(connection, status, text, size) : MHD_NO;
    free(text);
    return result;
}

/* The library may have more to do at once than its descriptor shows. What is left after a few
 * turns waits for the next tick. */
static void serve(struct admin *admin)
{
    MHD_UNSIGNED_LONG_LONG millis = 0;
    for (int turn = 0; turn < 8 && millis == 0; turn++)
        if (!MHD_run(admin->daemon) || !MHD_get_timeout(admin->daemon, &millis))
            break;
}

static void on_events(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    serve(poll->data);
}

static void on_accepted(void *user, int fd, const char *address)
{
    (void)address;
    struct admin *admin = user;
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    if (getpeername(fd, (struct sockaddr *)&peer, &size) != 0) {
        close(fd);
        return;
    }
    MHD_add_connection(admin->daemon, fd, (struct sockaddr *)&peer, size);
    serve(admin);
}

bool admin_init(struct admin *admin, struct gateway *gateway)
{
    *admin = (struct admin){.gateway = gateway};
    TAILQ_INIT(&admin->requests);
    /* Probes that are written by hand leave out the Host header, which a strict server needs. */
    const int lenient = -1;
    admin->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET, 0, NULL, NULL, on_request, admin,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, admin, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)REQUEST_MEMORY, MHD_OPTION_STRICT_FOR_CLIENT, lenient, MHD_OPTION_END);
    const union MHD_DaemonInfo *info =
        admin->daemon ? MHD_get_daemon_info(admin->daemon, MHD_DAEMON_INFO_EPOLL_FD) : NULL;
    if (!info || uv_poll_init(&gateway->loop, &admin->events, info->epoll_fd) != 0) {
        LOG(LEVEL_ERROR, "cannot_start", LOG_STRING("error", "the HTTP server does not start"));
        return false;
    }
    admin->events.data = admin;
    return listener_init(&admin->listener, &gateway->loop, gateway->settings->admin);
}

void admin_destroy(struct admin *admin)
{
    if (admin->events.data)
        uv_close((uv_handle_t *)&admin->events, NULL);
    if (admin->daemon)
        MHD_stop_daemon(admin->daemon);
    listener_destroy(&admin->listener);
}

void admin_start(struct admin *admin)
{
    uv_poll_start(&admin->events, UV_READABLE, on_events);
    listener_start(&admin->listener, on_accepted, admin);
}

void admin_tick(struct admin *admin)
{
    while (admin->count &&
           gateway_now(admin->gateway) - TAILQ_FIRST(&admin->requests)->opened_at >= REQUEST_MILLIS)
        cut_off_oldest(admin);
    if (admin->count)
        serve(admin);
    listener_tick(&admin->listener);
}
