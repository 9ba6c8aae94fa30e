/* The commands for lighting beyond OpenGL's. */
#pragma once

#include "server/session/parts.h"

void run_lighting(struct session *session, const Wire__Lighting *wire);
void run_probe(struct session *session, const Wire__Probe *wire);

/* Sends the probe's answer for a colour buffer. */
void send_probed(struct session *session, struct resource *color, uint32_t layer);

/* Says once that Mesa has lit by vertex what was to be lit per pixel. */
void lighting_tell_of_fallback(struct session *session);
