/* farlight status: asks a server about itself. */
#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/commands.h"
#include "client/link/link.h"
#include "proto/base/text.h"

/* A server's words are not trusted to be harmless on a terminal. */
static const char *tame(char *word)
{
    make_printable(word);
    return word;
}

static void print_words(const char *label, char *const *words, size_t count)
{
    printf("%-10s%s", label, count ? "" : "none");
    for (size_t i = 0; i < count; i++)
        printf("%s%s", i ? ", " : "", tame(words[i]));
    putchar('\n');
}

static void print_text(const Wire__Status *status)
{
    print_words("version", &status->version, 1);
    print_words("engines", status->engines, status->n_engines);
    print_words("CPU tier", &status->tier, 1);
    print_words("sandbox", status->sandbox, status->n_sandbox);
    printf("sessions  %" PRIu32 " of %" PRIu32 "%s\n", status->sessions, status->max_sessions,
           status->draining ? ", draining" : "");
    printf("uptime    %" PRIu64 " s\n", status->uptime_seconds);
}

static json_t *array_of(char *const *words, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_string(tame(words[i])));
    return array;
}

static void print_json(const Wire__Status *status)
{
    json_t *object = must(json_pack(
        "{ss so ss so sI sI sb sI}", "version", tame(status->version), "engines",
        array_of(status->engines, status->n_engines), "tier", tame(status->tier), "sandbox",
        array_of(status->sandbox, status->n_sandbox), "sessions", (json_int_t)status->sessions,
        "max_sessions", (json_int_t)status->max_sessions, "draining", status->draining,
        "uptime_seconds", (json_int_t)status->uptime_seconds));
    json_dumpf(object, stdout, 0);
    putchar('\n');
    json_decref(object);
}

int command_status(const struct options *options)
{
    if (options->operands[0]) {
        complain("status takes only flags: name a server with --server %s", options->operands[0]);
        return EXIT_USAGE;
    }
    const struct link_options address = {
        .server = variable("FARLIGHT_SERVER"),
        .token = variable("FARLIGHT_TOKEN"),
        .token_file = variable("FARLIGHT_TOKEN_FILE"),
        .tls = variable("FARLIGHT_TLS"),
        .tls_ca = variable("FARLIGHT_TLS_CA"),
    };
    struct arena arena = {0};
    const Wire__Status *status;
    char error[LINK_ERROR_SIZE];
    bool answered = link_status(&status, &arena, &address, error) == FL_OK || complain("%s", error);
    if (answered)
        (options->json ? print_json : print_text)(status);
    arena_destroy(&arena);
    if (fflush(stdout) != 0)
        answered = complain("cannot write the status: %s", strerror(errno));
    return answered ? EXIT_SUCCESS : EXIT_FAILURE;
}
