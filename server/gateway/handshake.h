/* Answers a connection's first message: with a session, a status or a refusal. */
#pragma once

#include "server/gateway/connection.h"

/* `message` is NULL if what came is no link message. */
void handshake(struct connection *connection, const Wire__ClientMessage *message);
