/* Prints what FARLIGHT_PROBE asks for. A program may draw thousands of frames a second, so an
 * answer is printed only if it is new, and at most once a second. */
#pragma once

#include <farlight.h>
#include <stdbool.h>

/* Does nothing without the variable. It fails the session if it cannot do what that asks. */
void probe_printer_start(fl_session *session);

/* Prints the answer that has been held back, if its time has come or if it is the `last`. */
void probe_printer_flush(bool last);
