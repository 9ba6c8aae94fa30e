/* The command line. */
#pragma once

#include "proto/base/common.h"

enum command {
    RENDER = 1,
    RUN = 2,
    STATUS = 4,
    ENV = 8, /* It also takes each flag of `run` that sets a variable. */
    VIEW = 16,
};

enum {
    MAX_FRAMES = 10000000,
    MAX_PICTURE_SIDE = 16384,
    MAX_SAMPLES = 4,
};

/* How a mesh or a scene is pictured. What is zero or NULL is left to the input. */
struct look {
    int width;
    int height;
    int samples; /* Along each side of a pixel. */
    size_t turntable;
    bool has_background;
    float background[4];
    bool has_view;
    float view[2];    /* Degrees around the model, and above it. */
    char up;          /* 'x', 'y' or 'z'. */
    bool file_camera; /* A bare mesh is seen by its own camera, and under its own lights. */
    bool shadows;
    bool ground;
};

/* Flags that are options of the library are not here: they go into the environment, where this
 * process and the programs that it runs all find them. */
struct options {
    char **operands; /* The inputs, or the program and its arguments. NULL ends them. */
    const char *stats;
    const char *record;
    const char *output;
    const char *depth;
    const char *mask;
    size_t quality;
    size_t port;
    struct look look;
    size_t first_frame;
    size_t last_frame;
    size_t shard;
    size_t shards;
    bool has_retry;
    size_t retry_seconds;
    bool explain;
    bool has_server;
    bool recursive;
    bool skip_existing;
    bool quiet;
    bool json;
    bool help;
};

/* `arguments` starts with the command's name. False after a complaint. */
bool options_parse(struct options *options, enum command command, int count, char **arguments);

/* Prints a line for each of the command's flags. */
void options_describe(enum command command);

/* The variables that the command's flags set, counted from 0, and then NULL. */
const char *options_variable(enum command command, size_t index);

/* The value of an environment variable, or NULL if it is unset or empty. */
const char *variable(const char *name);
