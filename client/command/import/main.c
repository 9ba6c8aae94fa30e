/* farlight-import MESH: reads a mesh with Assimp, and writes a model to standard output.
 *
 * It is a program of its own because Assimp is slow to load, and because a damaged file can make it
 * crash, loop or take all memory. Each line on standard error is a warning, but for the last line
 * of a run that fails, which is the cause. */
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/path.h"
#include "client/command/import/files.h"
#include "client/command/import/geometry.h"
#include "client/command/import/verdict.h"

/* These faults show only in the log. */
static void watch_log(const char *message, char *user)
{
    (void)user;
    static const char unknown[] = "failed to locate material ";
    static bool warned;
    const char *name = strstr(message, unknown);
    if (name && files_have_materials() && !warned) {
        name += strlen(unknown);
        warn_user("drawing without the material %.*s, which its MTL file lacks or has in another "
                  "encoding",
                  (int)strcspn(name, ",\n"), name);
        warned = true;
    }
    if (strstr(message, "faces had out-of-range indices"))
        give_up("it is damaged: a face uses a vertex that is not there");
}

static void give_up_as_assimp_did(const char *path)
{
    const char *cause = aiGetErrorString();
    if (strstr(cause, "No suitable reader") && has_extension(path, "gltf glb"))
        give_up("it is cut short or damaged, or is not glTF 2.0");
    if (strstr(cause, "No suitable reader"))
        give_up("it is not a mesh in a known format, a .json scene or a recording");
    if (strstr(cause, "bad_alloc") || strstr(cause, "max_size"))
        give_up("it is damaged, or too large for this machine's memory");
    give_up("it is damaged: %s", cause);
}

int main(int count, char **arguments)
{
    if (count != 2)
        give_up("farlight-import is a part of 'farlight render', and is not run by hand");
    const char *path = arguments[1];
    struct mesh_notes notes = {0};
    struct aiFileIO *files = files_init(path, &notes);
    aiAttachLogStream(&(struct aiLogStream){watch_log, NULL});
    const struct aiScene *scene = aiImportFileEx(path, 0, files);
    if (!scene)
        give_up_as_assimp_did(path);
    geometry_check(scene);
    scene = aiApplyPostProcessing(scene, aiProcess_Triangulate);
    if (!scene)
        give_up_as_assimp_did(path);
    files_finish();

    struct model model = {0};
    geometry_gather(&model, scene, path, &notes);
    const char *fault = model_finish(&model);
    if (fault)
        give_up("%s", fault);
    if (!model_write(&model, STDOUT_FILENO))
        give_up("out of memory");
    /* Freeing Assimp's scene face by face would only take time. */
    _exit(EXIT_SUCCESS);
}
