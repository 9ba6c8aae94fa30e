#include "proto/base/reentry.h"

FAST_THREAD_LOCAL volatile unsigned critical_sections;
