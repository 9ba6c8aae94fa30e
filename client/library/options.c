#include "client/library/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/library/session.h"

static const struct option_info {
    const char *name;
    const char *variable;
    const char *words[6]; /* The only values allowed, if there are any. */
    const char *choices;
} infos[OPTION_COUNT] = {
    [OPTION_SERVER] = {.name = "server", .variable = "FARLIGHT_SERVER"},
    [OPTION_TOKEN] = {.name = "token", .variable = "FARLIGHT_TOKEN"},
    [OPTION_TOKEN_FILE] = {.name = "token-file", .variable = "FARLIGHT_TOKEN_FILE"},
    [OPTION_TLS] = {"tls", "FARLIGHT_TLS", {"auto", "on", "off"}, "auto, on or off"},
    [OPTION_TLS_CA] = {.name = "tls-ca", .variable = "FARLIGHT_TLS_CA"},
    [OPTION_ENGINE] = {"engine",
                       "FARLIGHT_ENGINE",
                       {"auto", "native", "osmesa"},
                       "auto, native or osmesa"},
    [OPTION_CODEC] = {"codec",
                      "FARLIGHT_CODEC",
                      {"auto", "raw", "lz4", "zstd", "jpeg"},
                      "auto, raw, lz4, zstd or jpeg"},
    [OPTION_LIGHTING] = {"lighting", "FARLIGHT_LIGHTING", {"vertex", "pixel"}, "vertex or pixel"},
    [OPTION_RECORD] = {.name = "record", .variable = "FARLIGHT_RECORD"},
};

static void forget(char *value)
{
    if (value)
        explicit_bzero(value, strlen(value));
    free(value);
}

void options_destroy(struct options *options)
{
    for (size_t i = 0; i < OPTION_COUNT; i++)
        forget(options->values[i]);
}

int option_number(enum option option, const char *value)
{
    if (!value || !*value)
        return 0;
    for (int i = 0; infos[option].words[i]; i++)
        if (strcasecmp(value, infos[option].words[i]) == 0)
            return i;
    return -1;
}

/* `origin` is what the user knows the option as. */
static fl_result check(fl_session *session, enum option option, const char *origin,
                       const char *value)
{
    if (!infos[option].choices || option_number(option, value) >= 0)
        return FL_OK;
    return commands_refuse(session, FL_INVALID, "%s is \"%s\", and must be %s", origin, value,
                           infos[option].choices);
}

static fl_result set_option(fl_session *session, const char *name, const char *value)
{
    if (session->connected)
        return commands_refuse(session, FL_INVALID, "options must be set before fl_connect");
    enum option option = 0;
    while (option < OPTION_COUNT && (!name || strcmp(name, infos[option].name) != 0))
        option++;
    if (option == OPTION_COUNT)
        return commands_refuse(session, FL_INVALID, "there is no option \"%s\"", name ? name : "");
    if (check(session, option, name, value) != FL_OK)
        return FL_INVALID;
    char *copy = value ? strdup(value) : NULL;
    if (value && !copy)
        return commands_refuse(session, FL_NO_MEMORY, "out of memory");
    forget(session->options.values[option]);
    session->options.values[option] = copy;
    return FL_OK;
}

fl_result fl_set_option(fl_session *session, const char *name, const char *value)
{
    if (!session)
        return FL_INVALID;
    commands_lock(session);
    fl_result result = set_option(session, name, value);
    commands_unlock(session);
    return result;
}

fl_result options_resolve(fl_session *session, const char *values[OPTION_COUNT])
{
    char *const *set = session->options.values;
    /* A token that the program gives in one way must not lose to the environment's in the other. */
    bool has_token = set[OPTION_TOKEN] || set[OPTION_TOKEN_FILE];
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        const struct option_info *info = &infos[option];
        bool settled = has_token && (option == OPTION_TOKEN || option == OPTION_TOKEN_FILE);
        const char *value = set[option] || settled ? set[option] : secure_getenv(info->variable);
        if (check(session, option, info->variable, value) != FL_OK)
            return FL_INVALID;
        if (!value || !*value)
            values[option] = NULL;
        else
            values[option] = info->choices ? info->words[option_number(option, value)] : value;
    }
    return FL_OK;
}
