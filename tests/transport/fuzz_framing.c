/* Feeds a client's bytes to the gateway's intake, in pieces whose size the first byte chooses.
 * Each message must come out as it went in, and unpack safely. */
#include <stdlib.h>
#include <string.h>

#include "server/gateway/intake.h"

#define LIMIT (4 * KIB)

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* What unpacks must pack again, to no more than it was measured at. */
static void check_message(const uint8_t *gathered, const uint8_t *sent, size_t size)
{
    static struct arena arena;
    require(memcmp(gathered, sent, size) == 0);
    const ProtobufCMessage *message =
        message_unpack(&arena, &wire__client_message__descriptor, gathered + MESSAGE_PREFIX_SIZE,
                       size - MESSAGE_PREFIX_SIZE);
    struct bytes packed = {0};
    if (message && message_append(&packed, message))
        require(message_length(packed.data) == packed.size - MESSAGE_PREFIX_SIZE);
    bytes_destroy(&packed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    size_t piece = 1 + (size_t)data[0] * data[0];
    struct intake intake = {0};
    for (size_t at = 1;;) {
        enum intake_step step = intake_step(&intake, LIMIT);
        if (step == INTAKE_TOO_LARGE || (step == INTAKE_READ && at == size))
            break;
        if (step == INTAKE_READ) {
            uint8_t *room;
            size_t count = intake_room(&intake, &room);
            require(count > 0);
            count = MIN(MIN(count, piece), size - at);
            memcpy(room, data + at, count);
            intake.filled += count;
            at += count;
        } else if (step == INTAKE_PLACE) {
            require(intake_size(&intake) <= MESSAGE_PREFIX_SIZE + LIMIT);
            intake_place(&intake, malloc(intake_size(&intake)));
        } else {
            require(intake.filled == intake_size(&intake));
            check_message(intake.place ? intake.place : intake.start, data + at - intake.filled,
                          intake.filled);
            free(intake.place);
            intake_next(&intake);
        }
    }
    free(intake.place);
    return 0;
}
