/* The way of a primitive that did not become specks: clipping, facing and polygon modes. */
#pragma once

#include "server/native/setup/binner.h"
#include "server/native/vertex/chunk.h"

/* Bins the shapes of one of the batch's survivors. */
void draw_survivor(const struct batch *batch, uint32_t survivor, uint32_t rank, struct bins *bins);
