/* --check-health: a probe for a container that has no HTTP client of its own. */
#pragma once

#include <stdbool.h>

/* Whether /healthz at the admin address answers 200. If not, it prints one line on why. */
bool check_health(const char *admin);
