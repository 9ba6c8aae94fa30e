/* Moves a connection's bytes between its socket and its session's rings. Neither function waits
 * or closes the connection: each returns false when it should be closed. */
#pragma once

#include "server/gateway/connection.h"

/* Reads for a fair turn, or to the end of what has come if `all` is set. */
bool relay_receive(struct connection *connection, bool all);

bool relay_send(struct connection *connection);
