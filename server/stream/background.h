/* A thread that encodes and sends one replica's tiles while the session draws the next picture. */
#pragma once

#include "server/stream/sender.h"

struct background;

/* `threads` is how many encode at once. NULL if they could not be started. */
struct background *background_new(unsigned threads, const struct outlet *outlet);
void background_free(struct background *background);

/* Starts on a shipment without a picture. The last one must be finished, and the replica is the
 * background's until this one is. With a budget in bytes, a quality is chosen to come near it. */
void background_start(struct background *background, const struct shipment *shipment,
                      size_t budget);

void background_finish(struct background *background);
bool background_is_busy(struct background *background);
