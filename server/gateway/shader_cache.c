#include "server/gateway/shader_cache.h"

#include <errno.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/gateway/log.h"

enum {
    NAME_BYTES = 16
};

static void name_token(char name[2 * NAME_BYTES + 1], const struct token *token)
{
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256(token->data, token->size, digest);
    for (size_t i = 0; i < NAME_BYTES; i++)
        snprintf(name + 2 * i, 3, "%02x", digest[i]);
}

/* Sessions may all run as one user, so only the folder above keeps others away from their files. */
static const char *make_folders(char *path, const char *top)
{
    struct stat status;
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    if (stat(top, &status) != 0)
        return strerror(errno);
    if (status.st_uid != geteuid() || (status.st_mode & (S_IRWXG | S_IRWXO)))
        return "the folder must be this user's alone, with mode 700";
    if ((mkdir(path, S_IRWXU) != 0 && errno != EEXIST) || access(path, W_OK | X_OK) != 0)
        return strerror(errno);
    return NULL;
}

bool shader_cache_folder(char path[PATH_MAX], const struct settings *settings,
                         const struct account *account)
{
    char name[2 * NAME_BYTES + 1] = "own";
    if (!settings->shader_cache || settings->no_shaders || !(account || settings->one_user))
        return false;
    if (!settings->one_user)
        name_token(name, &account->token);
    const char *fault = snprintf(path, PATH_MAX, "%s/%s", settings->shader_cache, name) < PATH_MAX
                            ? make_folders(path, settings->shader_cache)
                            : strerror(ENAMETOOLONG);
    if (fault && log_has_room())
        LOG(LEVEL_WARNING, "shader_cache_failed", LOG_STRING("folder", settings->shader_cache),
            LOG_STRING("error", fault));
    return !fault;
}
