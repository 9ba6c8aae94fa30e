/* farlight-import MESH: reads a mesh, and writes a model to standard output.
 *
 * It is a program of its own because a damaged file can make a library crash, loop or take all
 * memory. Each line on standard error is a warning, but for the last line of a run that fails,
 * which is the cause. It reads one file and ends, so little here is freed. */
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "client/command/base/path.h"
#include "client/command/import/readers.h"
#include "client/command/import/verdict.h"

static void read_mesh(struct builder *builder, const char *path)
{
    static const char cad[] = "it is a CAD file of curved surfaces (STEP or IGES), which cannot be "
                              "read: export it as STL, OBJ or glTF";
    if (has_extension(path, "obj"))
        read_obj(builder, path);
    else if (has_extension(path, "stl"))
        read_stl(builder, path);
    else if (has_extension(path, "ply"))
        read_ply(builder, path);
    else if (has_extension(path, "gltf glb vrm"))
        read_gltf(builder, path);
    else
        read_with_assimp(builder, path, has_extension(path, "step stp iges igs") ? cad : NULL);
}

int main(int count, char **arguments)
{
    if (count != 2)
        give_up("farlight-import is a part of 'farlight render', and is not run by hand");
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    static struct builder builder;
    read_mesh(&builder, arguments[1]);
    builder_finish(&builder);
    if (!model_write(&builder.model, STDOUT_FILENO))
        give_up("out of memory");
    _exit(EXIT_SUCCESS);
}
