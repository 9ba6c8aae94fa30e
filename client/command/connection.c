#include "client/command/connection.h"

#include <stdio.h>
#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/options.h"
#include "client/command/scene/advice.h"
#include "client/command/stats.h"
#include "client/library/lighting.h"

void reports_init(struct reports *reports, bool explain)
{
    *reports = (struct reports){PTHREAD_MUTEX_INITIALIZER, stats_new(), .explain = explain,
                                .explained = must(json_object())};
}

void reports_destroy(struct reports *reports)
{
    json_decref(reports->stats);
    json_decref(reports->explained);
}

bool connection_init(struct connection *connection, struct reports *reports, const char *address)
{
    *connection = (struct connection){.reports = reports, .address = address};
    /* It could name the very recording that is being rendered. */
    unsetenv("FARLIGHT_RECORD");
    return address || private_server_start(&connection->server);
}

void connection_destroy(struct connection *connection)
{
    private_server_stop(&connection->server);
}

static void take_advice(void *self, const char *code, const char *text)
{
    struct reports *reports = self;
    pthread_mutex_lock(&reports->lock);
    if (!json_object_get(reports->explained, code) && !reports->silent)
        complain("[%s] %s", code, text);
    json_object_set_new_nocheck(reports->explained, code, json_string_nocheck(text));
    pthread_mutex_unlock(&reports->lock);
}

static void take_advice_on_scene(void *self, const char *code, const char *text)
{
    char *advice = scene_advice(code, text);
    take_advice(self, code, advice);
    free(advice);
}

bool connection_await_server(struct connection *connection)
{
    struct private_server *server = &connection->server;
    if (connection->address)
        return true;
    if (server->process && !private_server_await(server))
        return false;
    if (server->process && !private_server_has_died(server))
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
    if (!connection_await_server(connection)) {
        note_result(connection, FL_IO, "");
        return false;
    }
    fl_session *session = must(fl_session_new());
    if (engine && !variable("FARLIGHT_ENGINE"))
        fl_set_option(session, "engine", engine);
    if (connection->address)
        fl_set_option(session, "server", connection->address);
    if (connection->reports->explain)
        fl_explain(session, engine ? take_advice : take_advice_on_scene, connection->reports);
    else
        lighting_listen(session, take_advice, connection->reports);
    fl_result result = fl_connect(session);
    note_result(connection, result, fl_error(session));
    if (result != FL_OK) {
        fl_session_free(session);
        return false;
    }
    connection->session = session;
    connection->shared = !engine;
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
        pthread_mutex_lock(&connection->reports->lock);
        stats_add_session(connection->reports->stats, session);
        pthread_mutex_unlock(&connection->reports->lock);
        fl_make_current(NULL, NULL, NULL);
        fl_session_free(session);
        connection->session = NULL;
    }
    connection->shared = false;
    return connection->failure == FL_OK;
}
