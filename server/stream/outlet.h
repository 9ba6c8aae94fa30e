/* Where a session's messages go. */
#pragma once

#include <farlight.pb-c.h>

#include "proto/base/common.h"

struct outlet {
    /* Queues one message of at most MESSAGE_MAX_FROM_SERVER bytes. Any thread may call it. It
     * waits while the queue is full, and drops the message only when the client is gone for good.
     */
    void (*send)(void *self, const Wire__ServerMessage *message);
    void *self;
};
