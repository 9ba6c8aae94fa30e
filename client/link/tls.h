/* TLS 1.3 for a line, with the server's certificate checked against its name. */
#pragma once

#include "client/link/dial.h"

/* Has the dialer trust the certificates in a file, or the system's if it is NULL. */
fl_result tls_prepare(struct dialer *dialer, const char *trusted);

fl_result tls_secure(struct dialer *dialer, struct line *line, const struct patience *patience);
