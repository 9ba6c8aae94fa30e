/* A program's signal handler may call exit, and so run clean-up code that calls the library, on a
 * thread that was stopped inside it. The locks and waits that this thread is in the middle of will
 * never end. So they are counted, and a call that finds one does nothing. */
#pragma once

#include <stdbool.h>

/* The static model needs no allocation, and so is safe in a signal handler. */
#define FAST_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

extern FAST_THREAD_LOCAL volatile unsigned critical_sections;

static inline void critical_section_enter(void)
{
    critical_sections++;
}

static inline void critical_section_leave(void)
{
    critical_sections--;
}

/* For the start of a call from the program. */
static inline bool is_reentered(void)
{
    return critical_sections != 0;
}
