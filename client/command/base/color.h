/* Colours as people write them. */
#pragma once

#include "proto/base/common.h"

/* Reads "#rrggbb", "#rrggbbaa", "black", "white" or "transparent", in either case. */
bool color_parse(const char *text, float color[4]);
