/* Lighting beyond OpenGL's, for farlight's own programs. */
#pragma once

#include "client/library/lighting.h"

/* lighting_send for the session of the current context. */
void lighting_choose(const Wire__Lighting *lighting);
