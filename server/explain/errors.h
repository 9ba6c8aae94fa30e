/* Says why a lighting call raised an error. */
#pragma once

#include "server/explain/advice.h"

/* Other calls' errors are left alone. */
void errors_see_call(struct adviser *adviser, const struct call *call, GLenum error);
