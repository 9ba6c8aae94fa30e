/* Draws sketches with the system's OSMesa. */
#pragma once

#include "tests/native/easel.h"

/* False if there is no context to be had. */
bool peer_open(void);
void peer_close(void);

/* As easel_paint. */
void peer_paint(enum easel_kind kind, const struct sketch *sketch, struct picture *picture);
