#include "client/link/dial.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "client/link/tls.h"
#include "proto/base/text.h"
#include "proto/wire/token.h"

fl_result dialer_fail(struct dialer *dialer, fl_result result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(dialer->error, sizeof dialer->error, format, arguments);
    va_end(arguments);
    return result;
}

fl_result result_of_failure(const Wire__Failure *failure)
{
    switch (failure->cause) {
    case WIRE__FAILURE__CAUSE__CAUSE_PROTOCOL:
        return FL_PROTOCOL;
    case WIRE__FAILURE__CAUSE__CAUSE_REFUSED:
        return FL_REFUSED;
    case WIRE__FAILURE__CAUSE__CAUSE_BUSY:
        return FL_UNREACHABLE;
    case WIRE__FAILURE__CAUSE__CAUSE_LIMIT:
        return FL_LIMIT;
    case WIRE__FAILURE__CAUSE__CAUSE_UNSUPPORTED:
        return FL_UNSUPPORTED;
    default:
        return FL_LOST;
    }
}

static bool is_given(const char *option)
{
    return option && *option;
}

static fl_result load_token(struct dialer *dialer, const struct link_options *options)
{
    if (is_given(options->token)) {
        const char *problem = tokens_parse(&dialer->tokens, options->token, strlen(options->token));
        if (problem)
            return dialer_fail(dialer, FL_INVALID, "cannot use the token: %s", problem);
    } else if (is_given(options->token_file)) {
        const char *problem = tokens_read(&dialer->tokens, options->token_file);
        if (problem)
            return dialer_fail(dialer, FL_IO, "cannot use the token file %s: %s",
                               options->token_file, problem);
    }
    return FL_OK;
}

fl_result dialer_init(struct dialer *dialer, const struct link_options *options)
{
    *dialer = (struct dialer){0};
    const char *server = is_given(options->server) ? options->server : DEFAULT_ADDRESS;
    copy_printable(dialer->name, sizeof dialer->name, server);
    if (!address_parse(&dialer->address, server))
        return dialer_fail(dialer, FL_INVALID,
                           "the server must be HOST:PORT or [IPV6]:PORT, not \"%s\"", dialer->name);

    const char *tls = is_given(options->tls) ? options->tls : "auto";
    if (strcasecmp(tls, "off") == 0)
        dialer->tls_mode = TLS_OFF;
    else if (strcasecmp(tls, "on") != 0 && strcasecmp(tls, "auto") != 0)
        return dialer_fail(dialer, FL_INVALID, "tls must be auto, on or off, not \"%s\"", tls);
    else if (strcasecmp(tls, "on") == 0 || is_given(options->tls_ca))
        dialer->tls_mode = TLS_ON;

    fl_result result = load_token(dialer, options);
    if (result == FL_OK && dialer->tls_mode == TLS_ON && is_given(options->tls_ca))
        result = tls_prepare(dialer, options->tls_ca);
    return result;
}

void dialer_destroy(struct dialer *dialer)
{
    secret_destroy(&dialer->tokens);
    if (dialer->tls)
        SSL_CTX_free(dialer->tls);
}

/* Connects to the dialer's place. Returns 0 or an errno. */
static int connect_to_place(const struct dialer *dialer, struct line *line,
                            const struct patience *patience)
{
    const int on = 1;
    if (!line_open(line, dialer->place.ss_family))
        return errno;
    int fd = line->socket.number;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    unpace_if_loopback(fd, (const struct sockaddr *)&dialer->place);

    int error = 0;
    if (connect(fd, (const struct sockaddr *)&dialer->place, dialer->place_size) != 0)
        error = errno;
    if (error == EINPROGRESS) {
        error = ETIMEDOUT;
        if (line_wait(line, POLLOUT, patience))
            getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    }
    if (error)
        line_close(line);
    return error;
}

/* An address that never answers leaves half of the time to those after it. */
static int connect_to_any(struct dialer *dialer, struct line *line, const struct addrinfo *places,
                          const struct patience *patience)
{
    int error = EADDRNOTAVAIL;
    for (const struct addrinfo *place = places; error && place; place = place->ai_next) {
        struct patience share = *patience;
        if (place->ai_next)
            share.deadline = (now_micros() + patience->deadline) / 2;
        memcpy(&dialer->place, place->ai_addr, place->ai_addrlen);
        dialer->place_size = place->ai_addrlen;
        error = connect_to_place(dialer, line, &share);
    }
    return error;
}

static fl_result open_line(struct dialer *dialer, struct line *line,
                           const struct patience *patience)
{
    int error;
    if (dialer->place_size) {
        error = connect_to_place(dialer, line, patience);
    } else {
        struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
        struct addrinfo *places;
        error = getaddrinfo(dialer->address.host, dialer->address.port, &wanted, &places);
        if (error)
            return dialer_fail(dialer, FL_UNREACHABLE, "cannot find the server %s: %s",
                               dialer->name, gai_strerror(error));
        error = connect_to_any(dialer, line, places, patience);
        freeaddrinfo(places);
    }
    dialer->refused = error == ECONNREFUSED;
    if (error)
        return dialer_fail(dialer, FL_UNREACHABLE, "cannot connect to %s: %s", dialer->name,
                           strerror(error));

    bool local = address_is_loopback((const struct sockaddr *)&dialer->place);
    if (dialer->tls_mode == TLS_OFF || (dialer->tls_mode == TLS_AUTO && local))
        return FL_OK;
    return tls_secure(dialer, line, patience);
}

static size_t pack_hello(const struct dialer *dialer, Wire__Hello *hello, uint8_t *out)
{
    struct token *token = (struct token *)dialer->tokens.data;
    hello->version = PROTOCOL_VERSION;
    if (token && hello->secret.len == 0)
        hello->token = (ProtobufCBinaryData){token->size, token->data};
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_HELLO;
    message.hello = hello;
    return message_pack(out, &message.base);
}

static fl_result exchange(struct dialer *dialer, struct line *line, Wire__Hello *hello,
                          struct arena *arena, const Wire__ServerMessage **answer,
                          const struct patience *patience)
{
    uint8_t data[MESSAGE_PREFIX_SIZE + LINK_MESSAGE_MAX_SIZE];
    uint8_t *body = data + MESSAGE_PREFIX_SIZE;
    uint64_t start = now_micros();
    dialer->bytes_sent = pack_hello(dialer, hello, data);
    bool heard = line_write_all(line, data, dialer->bytes_sent, patience) &&
                 line_read_all(line, data, MESSAGE_PREFIX_SIZE, patience);
    size_t size = message_length(data);
    if (!heard || (size <= LINK_MESSAGE_MAX_SIZE && !line_read_all(line, body, size, patience)))
        return dialer_fail(dialer, FL_UNREACHABLE, "%s %s", dialer->name,
                           now_micros() >= patience->deadline
                               ? "did not answer in time"
                               : "closed the connection without an answer");
    dialer->round_trip_micros = now_micros() - start;
    dialer->bytes_received = MESSAGE_PREFIX_SIZE + size;

    *answer = size <= LINK_MESSAGE_MAX_SIZE
                  ? message_unpack(arena, &wire__server_message__descriptor, body, size)
                  : NULL;
    if (size <= LINK_MESSAGE_MAX_SIZE && arena_ran_out(arena))
        return dialer_fail(dialer, FL_NO_MEMORY, "out of memory");
    Wire__ServerMessage__BodyCase kind =
        *answer ? (*answer)->body_case : WIRE__SERVER_MESSAGE__BODY__NOT_SET;
    if (kind == WIRE__SERVER_MESSAGE__BODY_FAILURE) {
        char text[LINK_ERROR_SIZE];
        copy_printable(text, sizeof text, (*answer)->failure->text);
        return dialer_fail(dialer, result_of_failure((*answer)->failure), "%s refused: %s",
                           dialer->name, text);
    }
    if (kind !=
        (hello->status ? WIRE__SERVER_MESSAGE__BODY_STATUS : WIRE__SERVER_MESSAGE__BODY_WELCOME))
        return dialer_fail(dialer, FL_PROTOCOL, "%s does not answer as a farlight server",
                           dialer->name);
    return FL_OK;
}

fl_result dial(struct dialer *dialer, struct line *line, Wire__Hello *hello, struct arena *arena,
               const Wire__ServerMessage **answer, const struct patience *patience)
{
    *line = NO_LINE;
    fl_result result = open_line(dialer, line, patience);
    if (result == FL_OK)
        result = exchange(dialer, line, hello, arena, answer, patience);
    if (result != FL_OK)
        line_close(line);
    return result;
}
