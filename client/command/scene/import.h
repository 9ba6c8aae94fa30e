/* Has farlight-import read a mesh, so that no file can crash or hang this process. */
#pragma once

#include "client/command/model/model.h"

/* False after a complaint. The model is to be destroyed either way. */
bool import_mesh(struct model *model, const char *path);
