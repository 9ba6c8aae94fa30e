#include "server/gateway/settings.h"

#include <ctype.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "proto/wire/address.h"

enum kind {
    SWITCH,
    FILE_NAME,
    ADDRESS,
    NUMBER,
    SECONDS,
    CHOICE, /* One of the words of `value`, kept as its position. */
};

struct flag {
    const char *name;
    const char *value; /* How the help shows it. */
    enum kind kind;
    size_t offset;
    const char *first; /* The default, as a user would write it. */
    double low;
    double high;
    const char *help;
};

#define AT(field) offsetof(struct settings, field)
#define MONTH (30 * 86400)

static const struct flag flags[] = {
    {"listen", "HOST:PORT", ADDRESS, AT(listen), DEFAULT_ADDRESS, 0, 0, "where clients connect"},
    {"admin", "HOST:PORT", ADDRESS, AT(admin), NULL, 0, 0, "serve /healthz, /readyz and /metrics"},
    {"token-file", "FILE", FILE_NAME, AT(token_file), NULL, 0, 0,
     "tokens, one a line; or set FARLIGHT_TOKEN"},
    {"tls-cert", "FILE", FILE_NAME, AT(tls_cert), NULL, 0, 0, "the certificate chain, as PEM"},
    {"tls-key", "FILE", FILE_NAME, AT(tls_key), NULL, 0, 0, "its private key, as PEM"},
    {"insecure", "", SWITCH, AT(insecure), NULL, 0, 0, "leave loopback without a token and TLS"},
    {"no-shaders", "", SWITCH, AT(no_shaders), NULL, 0, 0, "refuse to compile clients' shaders"},
    {"shader-cache", "FOLDER", FILE_NAME, AT(shader_cache), NULL, 0, 0,
     "keep each token's compiled shaders here"},
    {"one-user", "", SWITCH, AT(one_user), NULL, 0, 0, "all clients share the shader cache"},
    {"threads", "N", NUMBER, AT(threads), "0", 0, 256, "for each session; 0 for every CPU"},
    {"warm", "N", NUMBER, AT(warm), "2", 0, 256, "session processes to keep ready"},
    {"max-sessions", "N", NUMBER, AT(max_sessions), "128", 1, 1e5, "sessions at once"},
    {"max-sessions-per-token", "N", NUMBER, AT(max_sessions_per_token), "0", 0, 1e5,
     "a token's share of them; 0 for all"},
    {"max-handshakes-per-second", "N", NUMBER, AT(max_handshakes_per_second), "200", 0, 1e6,
     "from one address; 0 for any number"},
    {"max-connections", "N", NUMBER, AT(max_connections), "1024", 1, 1e6, "connections at once"},
    {"max-message-mib", "N", NUMBER, AT(max_message_mib), "4", 1, 256,
     "a client's largest message"},
    {"max-frame-side", "N", NUMBER, AT(max_frame_side), "16384", 1, 16384,
     "a surface's width or height"},
    {"max-memory-mib", "N", NUMBER, AT(max_memory_mib), "8192", 64, 1 << 22, "a session's memory"},
    {"max-list-depth", "N", NUMBER, AT(max_list_depth), "64", 1, 1024, "nesting of display lists"},
    {"batch-timeout", "SECONDS", SECONDS, AT(batch_timeout), "60", 0.1, MONTH,
     "time to run one batch"},
    {"idle-timeout", "SECONDS", SECONDS, AT(idle_timeout), "86400", 0.1, MONTH,
     "time that a session may do nothing"},
    {"heartbeat-timeout", "SECONDS", SECONDS, AT(heartbeat_timeout), "10", 0.5, 3600,
     "silence that counts as a cut"},
    {"resume-grace", "SECONDS", SECONDS, AT(resume_grace), "30", 0, MONTH,
     "time to hold a session after a cut"},
    {"drain-grace", "SECONDS", SECONDS, AT(drain_grace), "30", 0, MONTH,
     "time for sessions after SIGTERM"},
    {"log-format", "text|json", CHOICE, AT(log_format), "text", 0, 0, "the form of each line"},
    {"log-level", "error|warning|info", CHOICE, AT(log_level), "info", 0, 0, "how much to log"},
    {"ready-fd", "N", NUMBER, AT(ready_fd), NULL, 1, 1 << 20,
     "write the addresses here once ready"},
    {"exit-with-parent", "", SWITCH, AT(exit_with_parent), NULL, 0, 0,
     "stop when the parent process ends"},
    {"check-health", "", SWITCH, AT(check_health), NULL, 0, 0,
     "ask the /healthz of --admin, and exit"},
};

/* What getopt_long returns for each long option, in their order. They lie above every letter. */
enum {
    HELP = 256,
    VERSION,
    FIRST_FLAG,
};

static _Noreturn PRINTF_LIKE(1, 2) void refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("farlightd: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    exit(2);
}

static void print_help(void)
{
    puts("Usage: farlightd [FLAG...]\n\nDraws OpenGL for farlight's clients.\n");
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const struct flag *flag = &flags[i];
        printf("  --%s %-*s %s", flag->name, 28 - (int)strlen(flag->name), flag->value, flag->help);
        if (flag->first)
            printf(" (%s)", flag->first);
        putchar('\n');
    }
    puts("  --help, --version\n\n"
         "Each flag has a variable, as FARLIGHT_MAX_SESSIONS=8 or FARLIGHT_NO_SHADERS=1.\n"
         "SIGHUP reloads tokens and certificates, SIGTERM drains, and SIGINT stops at once.\n\n"
         "Examples:\n"
         "  farlightd --admin 127.0.0.1:7421\n"
         "  farlightd --listen '[::]:7420' --token-file token --tls-cert cert.pem --tls-key "
         "key.pem");
}

/* The position of a word among those between bars, or -1. */
static int find_word(const char *words, const char *word)
{
    for (int position = 0;; position++) {
        size_t length = strcspn(words, "|");
        if (length == strlen(word) && strncasecmp(words, word, length) == 0)
            return position;
        if (!words[length])
            return -1;
        words += length + 1;
    }
}

static uint32_t read_choice(const char *words, const char *source, const char *text)
{
    int position = find_word(words, text);
    if (position < 0)
        refuse("%s must be one of %s, not \"%s\"", source, words, text);
    return (uint32_t)position;
}

static uint32_t read_number(const struct flag *flag, const char *source, const char *text)
{
    bool whole = flag->kind == NUMBER;
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || text[strspn(text, whole ? "0123456789" : "0123456789.")] ||
        value < flag->low || value > flag->high)
        refuse("%s must be %s from %.10g to %.10g, not \"%s\"", source,
               whole ? "a whole number" : "a number of seconds", flag->low, flag->high, text);
    return (uint32_t)(whole ? value : value * 1000);
}

/* `source` is the flag or the variable that gave the text. */
static void set(struct settings *settings, const struct flag *flag, const char *source,
                const char *text)
{
    void *field = (char *)settings + flag->offset;
    struct address address;
    switch (flag->kind) {
    case SWITCH:
        *(bool *)field = read_choice("0|1|false|true|no|yes|off|on", source, text) % 2;
        break;
    case ADDRESS:
    case FILE_NAME:
        if (flag->kind == ADDRESS && !address_parse(&address, text))
            refuse("%s must be HOST:PORT or [IPV6]:PORT, not \"%s\"", source, text);
        *(const char **)field = text;
        break;
    case NUMBER:
    case SECONDS:
        *(uint32_t *)field = read_number(flag, source, text);
        break;
    case CHOICE:
        *(uint32_t *)field = read_choice(flag->value, source, text);
        break;
    }
}

/* A flag comes before its variable, and an empty variable counts as unset. */
static void settle(struct settings *settings, const struct flag *flag, const char *given)
{
    char source[64];
    snprintf(source, sizeof source, given ? "--%s" : "FARLIGHT_%s", flag->name);
    if (!given) {
        for (char *letter = source; *letter; letter++)
            *letter = (char)(*letter == '-' ? '_' : toupper(*letter));
        given = getenv(source);
        if (!given || !*given)
            given = flag->first;
    }
    if (given)
        set(settings, flag, source, given);
}

static void read_arguments(const char *given[], int argc, char **argv)
{
    struct option options[COUNT_OF(flags) + 3] = {
        {"help", no_argument, NULL, HELP},
        {"version", no_argument, NULL, VERSION},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        options[i + 2] =
            (struct option){flags[i].name, flags[i].kind != SWITCH, NULL, FIRST_FLAG + (int)i};

    for (int found; (found = getopt_long(argc, argv, "+:h", options, NULL)) != -1;) {
        if (found >= FIRST_FLAG) {
            given[found - FIRST_FLAG] = optarg ? optarg : "1";
            continue;
        }
        if (found == ':')
            refuse("%s needs a value", argv[optind - 1]);
        if (found == HELP || found == 'h')
            print_help();
        else if (found == VERSION)
            puts("farlightd " FARLIGHT_VERSION);
        else if (optopt >= HELP)
            refuse("--%s takes no value", options[optopt - HELP].name);
        else if (optopt)
            refuse("there is no flag -%c: see --help", optopt);
        else
            refuse("there is no flag %s: see --help", argv[optind - 1]);
        exit(EXIT_SUCCESS);
    }
    if (optind < argc)
        refuse("\"%s\" is not a flag: see --help", argv[optind]);
}

void settings_read(struct settings *settings, int argc, char **argv)
{
    const char *given[COUNT_OF(flags)] = {0};
    read_arguments(given, argc, argv);
    *settings = (struct settings){.parent = getppid()};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        settle(settings, &flags[i], given[i]);

    if (!settings->tls_cert != !settings->tls_key)
        refuse("--tls-cert and --tls-key go together");
    if (settings->check_health && !settings->admin)
        refuse("--check-health needs the server's --admin address");
}
