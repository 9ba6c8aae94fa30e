/* A session process's heap: fast while frames are drawn, and small while none are. */
#pragma once

/* Call it before the first thread starts. */
void heap_tune(void);

/* Spares the first frame its page faults. */
void heap_warm(void);

/* Gives every free page back, until heap_wake. */
void heap_rest(void);
void heap_wake(void);
