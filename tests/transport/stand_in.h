/* The opcodes of the stand-in session. raw_client.py has the same list. */
#pragma once

/* Each call gets a Reply whose result counts the calls so far, and whose error is an errno. */
enum trick {
    TRICK_ECHO = 1, /* Sends its data back. */
    TRICK_FLOOD,    /* First sends args[0] parts of args[1] bytes each. */
    TRICK_SLEEP,    /* For args[0] milliseconds. */
    TRICK_SPIN,     /* For ever. */
    TRICK_FAIL,     /* Ends the session, with the cause args[0] and its data as the text. */
    TRICK_SCRIBBLE, /* Writes args[1] at the offset args[0] of the channel's page. */
    TRICK_ATTEMPT,  /* Tries the deed that its first data name, on its second data and args[0]. */
    TRICK_ENVIRONMENT,
};

/* Returns 0 if the deed worked, and otherwise why not. */
int attempt(const char *deed, const char *path, long number);
