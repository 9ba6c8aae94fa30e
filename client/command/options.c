#include "client/command/options.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/color.h"
#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/library/lighting.h"

enum {
    DEFAULT_QUALITY = 90,
    DEFAULT_RETRY_SECONDS = 60,
    FIRST_FLAG = 256, /* getopt_long names a flag by its place in the table, plus this. */
};

/* Reads digits and the character `end` after them, and moves `text` past both. */
static bool take_number(const char **text, char end, size_t low, size_t high, size_t *number)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *rest;
    *number = strtoul(*text, &rest, 10);
    *text = rest + (*rest != '\0');
    return tolower((unsigned char)*rest) == end && *number >= low && *number <= high;
}

static bool set_size(struct options *options, const char *text)
{
    size_t width, height;
    if (!take_number(&text, 'x', 1, MAX_PICTURE_SIDE, &width) ||
        !take_number(&text, '\0', 1, MAX_PICTURE_SIDE, &height))
        return false;
    options->look.width = (int)width;
    options->look.height = (int)height;
    return true;
}

static bool set_samples(struct options *options, const char *text)
{
    size_t samples;
    if (!take_number(&text, '\0', 1, MAX_SAMPLES, &samples))
        return false;
    options->look.samples = (int)samples;
    return true;
}

static bool set_turntable(struct options *options, const char *text)
{
    return take_number(&text, '\0', 1, MAX_FRAMES, &options->look.turntable);
}

static bool set_quality(struct options *options, const char *text)
{
    return take_number(&text, '\0', 1, 100, &options->quality);
}

static bool set_port(struct options *options, const char *text)
{
    return take_number(&text, '\0', 0, UINT16_MAX, &options->port);
}

static bool set_frames(struct options *options, const char *text)
{
    bool range = strchr(text, '-');
    if (!take_number(&text, range ? '-' : '\0', 0, UINT32_MAX, &options->first_frame))
        return false;
    if (*text)
        return take_number(&text, '\0', options->first_frame, UINT32_MAX, &options->last_frame);
    options->last_frame = range ? SIZE_MAX : options->first_frame;
    return true;
}

static bool set_shard(struct options *options, const char *text)
{
    return take_number(&text, '/', 0, MAX_FRAMES, &options->shard) &&
           take_number(&text, '\0', options->shard + 1, MAX_FRAMES, &options->shards);
}

static bool set_retry(struct options *options, const char *text)
{
    options->has_retry = true;
    return take_number(&text, '\0', 0, 86400, &options->retry_seconds);
}

static bool set_background(struct options *options, const char *text)
{
    options->look.has_background = true;
    return color_parse(text, options->look.background);
}

static bool set_view(struct options *options, const char *text)
{
    float *view = options->look.view;
    char *comma, *end;
    options->look.has_view = true;
    view[0] = strtof(text, &comma);
    if (comma == text || *comma != ',')
        return false;
    view[1] = strtof(comma + 1, &end);
    return end > comma + 1 && !*end && fabsf(view[0]) <= 360 && fabsf(view[1]) <= 90;
}

static bool set_up(struct options *options, const char *text)
{
    options->look.up = (char)tolower((unsigned char)text[0]);
    return strlen(text) == 1 && strchr("xyz", options->look.up);
}

static bool set_probe(struct options *options, const char *text)
{
    (void)options;
    return probe_parse_place(&(struct probe_request){0}, text) &&
           setenv("FARLIGHT_PROBE", text, true) == 0;
}

/* A flag's value goes to a function, to a variable of the environment, or else into a member of
 * struct options: a string, or a bool if the flag takes no value. */
struct flag {
    const char *name;
    const char *value; /* As the help shows it. Bars part the only values that a variable takes. */
    unsigned commands;
    const char *help;
    bool (*set)(struct options *options, const char *text);
    const char *allowed; /* What `set` takes. */
    const char *variable;
    size_t member;
};

#define MEMBER(name) .member = offsetof(struct options, name)
#define ALL (RENDER | VIEW | RUN | STATUS | ENV)

static const struct flag flags[] = {
    {"output", "OUT", RENDER, "a PNG or JPEG file, a pattern, a folder, or - for a pipe",
     MEMBER(output)},
    {"output", "FILE", VIEW, "the scene file to save to (a new one in this folder)",
     MEMBER(output)},
    {"port", "N", VIEW, "the port to listen on, at 127.0.0.1 (any that is free)", .set = set_port,
     "a number from 0 to 65535"},
    {"depth", "OUT", RENDER, "also save each pixel's distance, as .npy or .pfm", MEMBER(depth)},
    {"mask", "OUT", RENDER, "also save each pixel's object, as .png or .npy", MEMBER(mask)},
    {"quality", "N", RENDER, "that of JPEG files, 1 to 100 (90)", .set = set_quality,
     "a number from 1 to 100"},
    {"recursive", NULL, RENDER, "walk sub-folders, and mirror them", MEMBER(recursive)},
    {"size", "WxH", RENDER | VIEW, "the size of the picture (1920x1080)", .set = set_size,
     "WIDTHxHEIGHT, each from 1 to 16384"},
    {"samples", "N", RENDER | VIEW, "smooth edges with N x N samples a pixel (by the size)",
     .set = set_samples, "a number from 1 to 4"},
    {"background", "COLOR", RENDER | VIEW, "#rrggbb, black, white or transparent",
     .set = set_background, "#rrggbb, #rrggbbaa, black, white or transparent"},
    {"view", "AROUND,ABOVE", RENDER | VIEW, "where a mesh is seen from, in degrees (by its shape)",
     .set = set_view, "two angles such as 50,15: the first within 360 of 0, the second within 90"},
    {"up", "x|y|z", RENDER | VIEW, "the axis of a mesh that points up (y, but z for STL)",
     .set = set_up, "x, y or z"},
    {"file-camera", NULL, RENDER, "use the camera and the lights of a glTF file",
     MEMBER(look.file_camera)},
    {"shadows", NULL, RENDER | VIEW, "let the lights cast shadows", MEMBER(look.shadows)},
    {"ground", NULL, RENDER | VIEW, "add a ground that shows only the shadows on it",
     MEMBER(look.ground)},
    {"turntable", "N", RENDER, "turn a mesh once around in N frames", .set = set_turntable,
     "a number of frames from 1 to 10000000"},
    {"frames", "A-B", RENDER, "only these frames, counted from 0; also A, or A-", .set = set_frames,
     "A-B, where A is at most B, or A, or A-"},
    {"shard", "I/N", RENDER, "only every Nth picture, from the Ith", .set = set_shard,
     "I/N, where I counts from 0 and is less than N"},
    {"skip-existing", NULL, RENDER, "leave out pictures that are already there",
     MEMBER(skip_existing)},
    {"retry", "SECONDS", RENDER, "how long to look for a server once one is lost (60)",
     .set = set_retry, "a number of seconds from 0 to 86400"},
    {"quiet", NULL, RENDER, "print no progress and no summary", MEMBER(quiet)},
    {"record", "FILE", RUN, "save the program's commands, for farlight render", MEMBER(record)},
    {"json", NULL, STATUS | ENV, "print one JSON object", MEMBER(json)},
    {"engine", "auto|native|osmesa", RENDER | RUN, "what draws (auto)",
     .variable = "FARLIGHT_ENGINE"},
    {"codec", "auto|raw|lz4|zstd|jpeg", RENDER | RUN, "how frames travel (auto)",
     .variable = "FARLIGHT_CODEC"},
    {"lighting", "vertex|pixel", RENDER | VIEW | RUN,
     "where the lighting equation is evaluated (vertex)", .variable = "FARLIGHT_LIGHTING"},
    {"gl-version", "2.1|3.3", RUN, "what a context that names no version gets (2.1)",
     .variable = "FARLIGHT_GL_VERSION"},
    {"explain", NULL, RENDER | RUN | ENV, "report likely lighting mistakes", MEMBER(explain)},
    {"probe", "X,Y", RENDER | RUN, "say why that pixel has its colour; 0,0 is the top left",
     .set = set_probe, "X,Y, each from 0 to 16383", "FARLIGHT_PROBE"},
    {"json", NULL, RENDER | RUN, "have --probe print JSON", MEMBER(json)},
    {"stats", "FILE", RENDER | RUN, "write figures as JSON at the end, - to print", MEMBER(stats)},
    {"server", "HOST:PORT", ALL, "the server to use; render takes several, with commas",
     .variable = "FARLIGHT_SERVER"},
    {"token-file", "FILE", ALL, "a file that holds its token", .variable = "FARLIGHT_TOKEN_FILE"},
    {"tls", "auto|on|off", ALL, "whether to encrypt (auto: unless on loopback)",
     .variable = "FARLIGHT_TLS"},
    {"tls-ca", "FILE", ALL, "certificates to trust in place of the system's",
     .variable = "FARLIGHT_TLS_CA"},
    {"help", NULL, ALL, "print this", MEMBER(help)},
};

const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool belongs_to(const struct flag *flag, enum command command)
{
    return flag->commands & command || (command == ENV && flag->commands & RUN && flag->variable);
}

const char *options_variable(enum command command, size_t index)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (flag->variable && belongs_to(flag, command) && index-- == 0)
            return flag->variable;
    }
    return NULL;
}

static bool is_allowed(const struct flag *flag, const char *text)
{
    if (!strchr(flag->value, '|'))
        return true;
    for (const char *choice = flag->value; *choice; choice += *choice == '|') {
        size_t length = strcspn(choice, "|");
        if (length == strlen(text) && !strncmp(choice, text, length))
            return true;
        choice += length;
    }
    return false;
}

static bool set_flag(struct options *options, const struct flag *flag, const char *text)
{
    char *member = (char *)options + flag->member;
    if (!flag->value) {
        *(bool *)member = true;
    } else if (!*text) {
        return complain("--%s needs a value: %s", flag->name, flag->value);
    } else if (flag->set) {
        if (!flag->set(options, text))
            return complain("--%s takes %s, not '%s'", flag->name, flag->allowed, text);
    } else if (!strcmp(flag->name, "server")) {
        char *list = options->has_server ? text_of("%s,%s", getenv(flag->variable), text) : NULL;
        setenv(flag->variable, list ? list : text, true);
        options->has_server = true;
        free(list);
    } else if (flag->variable) {
        if (!is_allowed(flag, text))
            return complain("--%s takes %s, not '%s'", flag->name, flag->value, text);
        setenv(flag->variable, text, true);
        if (!strcmp(flag->name, "token-file"))
            unsetenv("FARLIGHT_TOKEN");
    } else {
        *(const char **)member = text;
    }
    return true;
}

static bool check_variables(struct options *options, enum command command)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        const char *text = flag->variable ? variable(flag->variable) : NULL;
        if (text && belongs_to(flag, command) && !is_allowed(flag, text))
            return complain("%s takes %s, not '%s'", flag->variable, flag->value, text);
        if (text && belongs_to(flag, command) && flag->set && !flag->set(options, text))
            return complain("%s takes %s, not '%s'", flag->variable, flag->allowed, text);
    }
    const char *servers = variable("FARLIGHT_SERVER");
    return command == RENDER || !servers || !strchr(servers, ',') ||
           complain("only render takes several servers, so name one of %s", servers);
}

static bool complain_of_flag(int found, char **arguments)
{
    const char *word = arguments[optind - 1];
    if (found == ':')
        return complain("%s needs a value", word);
    if (optopt >= FIRST_FLAG)
        return complain("--%s takes no value", flags[optopt - FIRST_FLAG].name);
    char letter[] = {'-', (char)optopt, '\0'};
    return complain("%s has no flag %s: see 'farlight %s --help'", arguments[0],
                    optopt ? letter : word, arguments[0]);
}

bool options_parse(struct options *options, enum command command, int count, char **arguments)
{
    *options = (struct options){.last_frame = SIZE_MAX,
                                .shards = 1,
                                .quality = DEFAULT_QUALITY,
                                .retry_seconds = DEFAULT_RETRY_SECONDS};
    struct option known[COUNT_OF(flags) + 1] = {0}, *next = known;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (belongs_to(&flags[i], command))
            *next++ = (struct option){flags[i].name, !!flags[i].value, NULL, FIRST_FLAG + (int)i};
    }

    /* What follows the name of a program to run is that program's own. */
    const char *letters = command & (RENDER | VIEW) ? ":ho:" : "+:h";
    for (int found; (found = getopt_long(count, arguments, letters, known, NULL)) != -1;) {
        if (found == ':' || found == '?')
            return complain_of_flag(found, arguments);
        if (found == 'h')
            options->help = true;
        else if (!set_flag(options, &flags[found == 'o' ? 0 : found - FIRST_FLAG], optarg))
            return false;
    }
    options->operands = arguments + optind;
    if (options->json && command & (RENDER | RUN)) {
        if (!variable("FARLIGHT_PROBE"))
            return complain("--json needs --probe");
        setenv("FARLIGHT_PROBE_FORMAT", "json", true);
    }
    return options->help || check_variables(options, command);
}

void options_describe(enum command command)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (!belongs_to(flag, command))
            continue;
        int width = printf("  %s--%s %s", strcmp(flag->name, "output") ? "" : "-o, ", flag->name,
                           flag->value ? flag->value : "");
        printf("%*s%s\n", MAX(34 - width, 1), "", flag->help);
    }
}
