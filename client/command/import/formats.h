/* What Assimp needs help with in each format: text as people save it, and damage that it would
 * pass over in silence. These give up on a file that is beyond help. */
#pragma once

#include "proto/base/bytes.h"

/* The contents are as file_read gives them. Coordinates may be made relative to `origin`. */
void prepare_mesh(const char *path, struct bytes *contents, double origin[3]);

/* The parts of the above. */
void prepare_obj(const char *path, struct bytes *text, double origin[3]);
void prepare_ply(struct bytes *contents);

/* As text_normalize. It also trims each line, parts its words with single spaces, ends it with a
 * line feed, and drops it if it is blank. */
void tidy_text(struct bytes *text);
