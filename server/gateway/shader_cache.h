/* The folders in which sessions keep compiled shaders. A folder holds machine code that its next
 * session will run, so no two tokens share one, and clients with no token get none. */
#pragma once

#include <limits.h>

#include "server/gateway/accounts.h"
#include "server/gateway/settings.h"

/* Makes the folder for a token's sessions, or under --one-user for all. `account` may be NULL.
 * False if there is to be none. It logs a failure. */
bool shader_cache_folder(char path[PATH_MAX], const struct settings *settings,
                         const struct account *account);
