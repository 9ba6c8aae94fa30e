#include "server/gateway/intake.h"

#include <string.h>

size_t intake_size(const struct intake *intake)
{
    return MESSAGE_PREFIX_SIZE + message_length(intake->start);
}

/* How far the present reading goes. It never goes into the next message. */
static size_t goal_of(const struct intake *intake)
{
    if (intake->filled < MESSAGE_PREFIX_SIZE)
        return MESSAGE_PREFIX_SIZE;
    return intake->place ? intake_size(intake) : MIN(intake_size(intake), sizeof intake->start);
}

enum intake_step intake_step(const struct intake *intake, size_t limit)
{
    if (intake->filled >= MESSAGE_PREFIX_SIZE && message_length(intake->start) > limit)
        return INTAKE_TOO_LARGE;
    if (intake->filled < goal_of(intake))
        return INTAKE_READ;
    if (intake->place)
        return INTAKE_SESSION;
    if (!message_is_link(intake->start + MESSAGE_PREFIX_SIZE, message_length(intake->start)))
        return INTAKE_PLACE;
    return intake->filled == intake_size(intake) ? INTAKE_LINK : INTAKE_TOO_LARGE;
}

size_t intake_room(struct intake *intake, uint8_t **room)
{
    *room = (intake->place ? intake->place : intake->start) + intake->filled;
    return goal_of(intake) - intake->filled;
}

void intake_place(struct intake *intake, uint8_t *place)
{
    intake->place = memcpy(place, intake->start, intake->filled);
}

void intake_next(struct intake *intake)
{
    intake->place = NULL;
    intake->filled = 0;
}
