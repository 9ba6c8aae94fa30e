/* A recording as a source of frames. */
#pragma once

#include "client/command/source.h"

struct source *replay_open(const char *path);
