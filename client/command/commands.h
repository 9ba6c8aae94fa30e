/* What `farlight` does. Each gives the exit status. */
#pragma once

#include "client/command/options.h"

int command_env(const struct options *options);
int command_render(const struct options *options);
int command_run(const struct options *options);
int command_status(const struct options *options);
int command_view(const struct options *options);
