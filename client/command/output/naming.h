/* The names of pictures. In a pattern, %d or %04d is the number, {name} is the input's name and
 * %% is a percent sign. Everything else is text. */
#pragma once

#include "client/command/output/formats.h"

struct naming {
    const char *output; /* What was given to the flag, or NULL. */
    enum format format;
    bool stream; /* Pictures go to standard output, and have no names. */
    bool folder;
    bool has_number;
    bool has_name;
};

/* `batch` says that there may be several inputs. False after a complaint. */
bool naming_init(struct naming *naming, const char *output, enum layer layer, bool batch);

/* Whether two kinds of picture would get the same names. */
bool namings_clash(const struct naming *one, const struct naming *other);

/* Whether several pictures of one input would each get a place of their own. */
bool naming_takes_sequences(const struct naming *naming);

/* What tells one picture from another. */
struct picture_label {
    const char *name;
    size_t frame;
    size_t earlier; /* The frames of all inputs before this one. */
    bool sequence;  /* The input has several frames. */
};

/* The caller frees the path. NULL for standard output. */
char *naming_path(const struct naming *naming, const struct picture_label *label);
