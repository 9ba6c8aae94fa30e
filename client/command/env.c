/* farlight env: prints the variables that do the work of `farlight run` with a named server. */
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/commands.h"
#include "client/command/drop_ins.h"
#include "proto/wire/address.h"

/* Within single quotes a shell gives a meaning to nothing but the next such quote. */
static void print_export(const char *name, const char *value)
{
    printf("export %s='", name);
    for (; *value; value++) {
        if (*value == '\'')
            fputs("'\\''", stdout);
        else
            putchar(*value);
    }
    puts("'");
}

/* Prints a variable that is set, or adds it to `object` if there is one. */
static bool tell(const char *name, json_t *object)
{
    const char *value = getenv(name);
    if (value && !object)
        print_export(name, value);
    return !value || !object || json_object_set_new(object, name, json_string(value)) == 0 ||
           complain("%s is not UTF-8, which JSON needs", name);
}

static bool tell_all(json_t *object)
{
    bool told = true;
    for (const char *const *name = drop_in_variables; *name; name++)
        told &= tell(*name, object);
    for (size_t i = 0; options_variable(ENV, i); i++)
        told &= tell(options_variable(ENV, i), object);
    told &= tell("FARLIGHT_EXPLAIN", object);

    /* A token is never printed. One that the shell holds must not come before the file's. */
    if (variable("FARLIGHT_TOKEN_FILE") && !variable("FARLIGHT_TOKEN")) {
        setenv("FARLIGHT_TOKEN", "", true);
        told &= tell("FARLIGHT_TOKEN", object);
    }
    return told;
}

int command_env(const struct options *options)
{
    if (options->operands[0]) {
        complain("env takes only flags: name a server with --server %s", options->operands[0]);
        return EXIT_USAGE;
    }
    if (!variable("FARLIGHT_SERVER"))
        setenv("FARLIGHT_SERVER", DEFAULT_ADDRESS, true);
    struct address address;
    if (!address_parse(&address, variable("FARLIGHT_SERVER"))) {
        complain("the server must be HOST:PORT or [IPV6]:PORT, not '%s'",
                 variable("FARLIGHT_SERVER"));
        return EXIT_USAGE;
    }
    if (!drop_ins_use(false))
        return EXIT_FAILURE;
    drop_ins_anchor_paths();
    if (options->explain)
        setenv("FARLIGHT_EXPLAIN", "1", true);

    json_t *object = options->json ? must(json_object()) : NULL;
    bool told = tell_all(object);
    if (told && object) {
        json_dumpf(object, stdout, JSON_INDENT(2));
        putchar('\n');
    }
    json_decref(object);
    if (fflush(stdout) != 0)
        told = complain("cannot write the variables: %s", strerror(errno));
    return told ? EXIT_SUCCESS : EXIT_FAILURE;
}
