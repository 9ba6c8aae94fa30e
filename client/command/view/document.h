/* The scene file that the viewer edits. The page holds the staging, which is every key but the
 * objects, so nothing that it sends names a file. */
#pragma once

#include <jansson.h>

#include "client/command/scene/scene.h"

struct document {
    const char *path;
    struct scene loaded; /* The input as `render` would see it. */
    json_t *source;      /* Owned. Its scene file, or the one that stands for its mesh. */
    char *save_path;     /* Owned. */
};

/* `output` is where to save, or NULL for a new file. False after a complaint. The document is to be
 * destroyed either way. */
bool document_open(struct document *document, const char *path, const struct look *look,
                   const char *output);
void document_destroy(struct document *document);

/* What the page starts from: the staging with nothing left to defaults, and facts about it. */
json_t *document_describe(const struct document *document);

/* Makes a scene that borrows the document's objects. False after a complaint. It is to be given to
 * staged_destroy either way. */
bool document_stage(const struct document *document, json_t *staging, struct scene *scene);
void staged_destroy(struct scene *scene);

/* False after a complaint. */
bool document_save(const struct document *document, json_t *staging);

/* An array of numbers that read back as the same floats. */
json_t *json_of_floats(const float *numbers, size_t count);

/* Any bytes as JSON text. What is not UTF-8 shows as question marks. */
json_t *json_of_text(const char *text);
