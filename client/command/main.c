/* The farlight command: picks what to do, and tells how to use it. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/commands.h"

static const struct verb {
    const char *name;
    enum command command;
    int (*run)(const struct options *options);
    const char *usage;
    const char *summary;
    const char *examples;
} verbs[] = {
    {"render", RENDER, command_render, "INPUT... -o OUT.png [FLAG...]",
     "Renders meshes (OBJ, STL, PLY, glTF, GLB), scenes (JSON), recordings, or folders of them.",
     "  farlight render model.obj -o model.png\n"
     "  farlight render models/ -o 'pictures/{name}.png' --size 800x600\n"
     "  farlight render model.glb --turntable 120 -o out/%04d.png\n"
     "  farlight render scene.json -o out/%04d.png --shard 3/10 --skip-existing\n"
     "  farlight render take.flr -o - | ffmpeg -f image2pipe -i - take.mp4\n"},
    {"view", VIEW, command_view, "INPUT [FLAG...]",
     "Prints an address where a browser shows a mesh or a scene, and edits its camera and lights.",
     "  farlight view model.obj\n"
     "  farlight view scene.json -o scene.json --port 8080\n"},
    {"run", RUN, command_run, "[FLAG...] -- PROGRAM [ARGUMENT...]",
     "Runs an unmodified OSMesa, GLX or EGL program, and passes on its exit status.",
     "  farlight run -- glxgears\n"
     "  farlight run --server render.example.org:7420 --token-file token -- glxgears\n"
     "  farlight run --explain --record take.flr -- ./viewer model.obj\n"},
    {"env", ENV, command_env, "[FLAG...]",
     "Prints the variables that make programs use a named server with no wrapper.",
     "  eval \"$(farlight env --server render.example.org:7420 --token-file token)\"\n"
     "  farlight env --server 127.0.0.1:7420 --json\n"},
    {"status", STATUS, command_status, "[FLAG...]",
     "Shows a server's version, engines, CPU tier and sessions. The default is 127.0.0.1:7420.",
     "  farlight status\n"
     "  farlight status --server render.example.org:7420 --token-file token --json\n"},
};

static void print_help(const struct verb *first, size_t count)
{
    for (const struct verb *verb = first; verb < first + count; verb++) {
        printf("Usage: farlight %s %s\n%s\n\n", verb->name, verb->usage, verb->summary);
        options_describe(verb->command);
        printf("\nExamples:\n%s\n", verb->examples);
    }
    puts("With no --server and no FARLIGHT_SERVER, render, view and run start a private server.\n"
         "FARLIGHT_TOKEN may hold the token. 'farlight --version' prints the version.");
}

/* A file that took the place of a closed standard stream would get what is meant for that. */
static void fill_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            exit(EXIT_FAILURE);
    }
}

static int run_verb(const struct verb *verb, int count, char **arguments)
{
    struct options options;
    if (!options_parse(&options, verb->command, count, arguments))
        return EXIT_USAGE;
    if (!options.help)
        return verb->run(&options);
    print_help(verb, 1);
    return EXIT_SUCCESS;
}

int main(int count, char **arguments)
{
    fill_standard_streams();
    /* If this were inherited as ignored, the exit status of every child would be lost. */
    signal(SIGCHLD, SIG_DFL);
    const char *word = count > 1 ? arguments[1] : "";
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (!strcmp(word, verbs[i].name))
            return run_verb(&verbs[i], count - 1, arguments + 1);
    }

    if (!strcmp(word, "--version")) {
        puts("farlight " FARLIGHT_VERSION);
    } else if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help")) {
        puts("farlight draws OpenGL on a server, which it starts itself unless one is named.\n");
        print_help(verbs, COUNT_OF(verbs));
    } else {
        if (*word)
            complain("'%s' is none of render, view, run, env and status: see 'farlight --help'",
                     word);
        else
            complain("say what to do: render, view, run, env or status; see 'farlight --help'");
        return EXIT_USAGE;
    }
    return EXIT_SUCCESS;
}
