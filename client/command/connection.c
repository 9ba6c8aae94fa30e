#include "client/command/connection.h"

#include <stdio.h>
#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/options.h"
#include "client/command/stats.h"

bool connection_init(struct connection *connection, bool explain)
{
    *connection = (struct connection){.stats = stats_new(),
                                      .explained = explain ? must(json_object()) : NULL};
    /* It could name the very recording that is being rendered. */
    unsetenv("FARLIGHT_RECORD");
    return variable("FARLIGHT_SERVER") || private_server_start(&connection->server);
}

void connection_destroy(struct connection *connection)
{
    private_server_stop(&connection->server);
    json_decref(connection->stats);
    json_decref(connection->explained);
}

static void print_advice(void *self, const char *code, const char *text)
{
    struct connection *connection = self;
    if (!json_object_get(connection->explained, code))
        complain("[%s] %s", code, text);
    json_object_set_new_nocheck(connection->explained, code, json_true());
}

static bool have_server(struct private_server *server)
{
    if (!server->process)
        return true;
    if (!private_server_await(server))
        return false;
    if (!private_server_has_died(server))
        return true;
    private_server_stop(server);
    return private_server_start(server) && private_server_await(server);
}

static void note_result(struct connection *connection, fl_result result, const char *cause)
{
    connection->failure = result;
    snprintf(connection->cause, sizeof connection->cause, "%s", cause);
}

bool connection_open(struct connection *connection, const char *engine)
{
    connection->stuck = true;
    if (!have_server(&connection->server)) {
        note_result(connection, FL_IO, "");
        return false;
    }
    fl_session *session = must(fl_session_new());
    if (engine && !variable("FARLIGHT_ENGINE"))
        fl_set_option(session, "engine", engine);
    if (connection->explained)
        fl_explain(session, print_advice, connection);
    fl_result result = fl_connect(session);
    note_result(connection, result, fl_error(session));
    if (result != FL_OK) {
        fl_session_free(session);
        return false;
    }
    connection->session = session;
    connection->ever_opened = true;
    connection->stuck = false;
    return true;
}

bool connection_close(struct connection *connection)
{
    fl_session *session = connection->session;
    if (session) {
        fl_result result = fl_wait(session);
        note_result(connection, result, fl_error(session));
        stats_add_session(connection->stats, session);
        fl_make_current(NULL, NULL, NULL);
        fl_session_free(session);
        connection->session = NULL;
    }
    connection->shared = false;
    return connection->failure == FL_OK;
}

bool connection_settle(struct connection *connection)
{
    bool keep = connection->shared && fl_wait(connection->session) == FL_OK;
    return keep || connection_close(connection);
}
