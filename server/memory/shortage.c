#include "server/memory/shortage.h"

_Atomic bool library_lacked_memory;
