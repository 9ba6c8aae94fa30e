/* The viewer's web server. It listens on loopback, and answers only requests that know its secret
 * and come from its own page. */
#pragma once

#include "client/command/base/secret.h"
#include "proto/base/bytes.h"

struct http_request {
    const char *route; /* What follows the secret and its slash. */
    bool post;
    struct bytes body;
};

struct http_response {
    unsigned status;
    const char *type;
    const void *data; /* It is copied once the handler has returned. */
    size_t size;
    const char *facts; /* NULL, or the value of the header X-Farlight. */
};

typedef struct http_response http_handler(void *user, const struct http_request *request);

struct http {
    struct MHD_Daemon *daemon; /* Owned. */
    unsigned port;
    char secret[SECRET_SIZE];
    http_handler *handler;
    void *user;
};

/* A `port` of 0 takes any that is free. False after a complaint. */
bool http_init(struct http *http, unsigned port, http_handler *handler, void *user);
void http_destroy(struct http *http);

/* Waits a moment for requests, and handles them on this thread. */
void http_serve(struct http *http);
