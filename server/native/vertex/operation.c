#include "server/native/vertex/operation.h"

uint32_t cursor_skip(struct cursor *cursor, uint32_t most)
{
    uint32_t skipped = 0;
    while (cursor->operation && skipped < most) {
        const struct operation *operation = cursor->operation;
        if (!cursor->passed && operation->primitive_count <= most - skipped) {
            skipped += (uint32_t)operation->primitive_count;
            next_operation(cursor);
            continue;
        }
        uint32_t left = run_primitives(&operation->draw.runs[cursor->run]) - cursor->primitive;
        if (left > most - skipped) {
            cursor->primitive += most - skipped;
            cursor->passed += most - skipped;
            return most;
        }
        skipped += left;
        cursor->passed += left;
        cursor->primitive = 0;
        if (++cursor->run == operation->draw.run_count)
            next_operation(cursor);
    }
    return skipped;
}
