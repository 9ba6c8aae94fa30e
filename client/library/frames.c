/* Asking for frames, at the pace that they are delivered. */
#include "client/library/frames.h"

#include "client/library/session.h"

enum manner {
    MANNER_AWAITED,
    MANNER_STREAMED,
    MANNER_WINDOW,
};

/* What the asker waits for, once it has let go of the session. */
struct pace {
    uint64_t answered; /* So many of the session's frames... */
    uint64_t time;     /* ...and this time. */
};

/* A sleep that is shorter than this would overshoot by more than it evens out. */
#define LEAST_GAP_MICROS 1000

static void add_present(fl_session *session, Wire__Present *present)
{
    session->picture_count++;
    commands_control(session, PRESENT, .present = present);
    commands_flush(session);
}

Wire__Codec session_choose_codec(fl_session *session)
{
    session_refresh_figures(session);
    if (session->codec != WIRE__CODEC__CODEC_AUTO)
        return session->codec;
    return meter_codec(&session->meter, session->stats.link.round_trip_micros);
}

/* Raw pixels are for links so fast that finding what has changed costs more than sending it. The
 * exception is a window, which then also has less to put on the screen. It needs `shared`. */
static Wire__Present plan_present(fl_session *session, const struct request *request,
                                  enum manner manner)
{
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = request->surface;
    present.swap = request->order.swap;
    present.shrink = request->order.shrink;
    present.streamed = manner != MANNER_AWAITED;
    present.window = manner == MANNER_WINDOW;
    present.codec = session_choose_codec(session);
    if (present.window &&
        (session->codec == WIRE__CODEC__CODEC_AUTO || session->codec == WIRE__CODEC__CODEC_JPEG))
        present.budget = meter_budget(&session->meter, session->stats.link.round_trip_micros);
    present.incremental = present.window || present.codec != WIRE__CODEC__CODEC_RAW;
    return present;
}

/* The wait comes after the frame has left, so that what the program shows next is made from fresh
 * input. A window's frames are spread over the round trip, or they would come in bursts. A stream
 * has nobody watching, and keeps one more frame on its way. It needs `shared`. */
static struct pace plan_pace(fl_session *session, enum manner manner, uint64_t now)
{
    uint64_t asked = session->frames.asked;
    unsigned in_flight = meter_in_flight(&session->meter);
    if (manner == MANNER_AWAITED)
        return (struct pace){.answered = asked};
    if (manner == MANNER_STREAMED)
        return (struct pace){.answered = asked - MIN(asked, in_flight)};
    uint64_t gap = session->stats.link.round_trip_micros / in_flight;
    struct pace pace = {.answered = asked - MIN(asked, in_flight - 1)};
    session->next_swap_at = MAX(session->next_swap_at + gap, now + gap / 2);
    if (gap >= LEAST_GAP_MICROS)
        pace.time = MIN(session->next_swap_at, now + gap);
    return pace;
}

static fl_result send_request(fl_session *session, struct request *request, enum manner manner,
                              struct pace *pace)
{
    struct tally *tally = &session->frames;
    fl_result result = session_check(session);
    if (result == FL_OK && tally->asked >= MAX_REQUESTS)
        result = session_await(session, tally, tally->asked - MAX_REQUESTS + 1);
    if (result != FL_OK)
        return result;
    session_flush_front_end(session);

    pthread_mutex_lock(&session->shared);
    Wire__Present present = plan_present(session, request, manner);
    request->incremental = present.incremental;
    request->window = present.window;
    request->in_flight = (unsigned)(tally->asked - tally->answered) + 1;
    request->asked_at = now_micros();
    session->requests[tally->asked++ % MAX_REQUESTS] = *request;
    if (manner == MANNER_AWAITED)
        stats_count_wait(&session->stats, "fl_read_frame");
    *pace = plan_pace(session, manner, request->asked_at);
    pthread_mutex_unlock(&session->shared);

    add_present(session, &present);
    return FL_OK;
}

/* Other threads can use the session meanwhile. A failure is waited on too, since the wait is what
 * makes sure that no target is still being painted. */
static fl_result keep_pace(fl_session *session, fl_result result, struct pace pace)
{
    fl_result status = session_await(session, &session->frames, pace.answered);
    uint64_t now = now_micros();
    if (status == FL_OK && pace.time > now) {
        struct timespec end = time_of(pace.time);
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
        session_count_wait(session, now);
    }
    return result != FL_OK ? result : status;
}

static fl_result check_order(const struct surface_facts *facts, const struct frame_order *order)
{
    const struct pixel_target *target = &order->target;
    int factor = (int)MAX(order->shrink, 1);
    ptrdiff_t row_size = (ptrdiff_t)(facts->width / factor) * pixel_size(target->format);
    if (!target->top_row && !order->callback)
        return commands_refuse(facts->session, FL_INVALID, "a frame needs somewhere to go");
    if (target->top_row && target->stride < row_size && target->stride > -row_size)
        return commands_refuse(facts->session, FL_INVALID,
                               "a stride of %td bytes is less than a row's %td", target->stride,
                               row_size);
    return FL_OK;
}

static fl_result ask(fl_surface *surface, const struct frame_order *order, enum manner manner)
{
    if (!surface || is_reentered())
        return FL_INVALID;
    const struct surface_facts *facts = &surface->facts;
    fl_session *session = facts->session;
    struct pace pace = {0};
    commands_lock(session);
    struct request request = {.order = *order,
                              .surface = facts->id,
                              .width = (unsigned)facts->width / MAX(order->shrink, 1),
                              .height = (unsigned)facts->height / MAX(order->shrink, 1)};
    fl_result result = check_order(facts, order);
    if (result == FL_OK)
        result = send_request(session, &request, manner, &pace);
    surface->last_frame = session->frames.asked;
    commands_unlock(session);
    return keep_pace(session, result, pace);
}

fl_result frames_read(fl_surface *surface, bool swap, const struct pixel_target *target)
{
    return ask(surface, &(struct frame_order){.swap = swap, .target = *target}, MANNER_AWAITED);
}

fl_result frames_stream(fl_surface *surface, const struct frame_order *order)
{
    return ask(surface, order, MANNER_STREAMED);
}

fl_result frames_show(fl_surface *surface, bool swap, fl_frame_callback *callback, void *user)
{
    struct frame_order order = {.swap = swap, .callback = callback, .user = user};
    return ask(surface, &order, MANNER_WINDOW);
}

fl_result frames_stream_id(fl_session *session, uint32_t surface, const struct frame_order *order)
{
    struct request request = {.order = *order, .surface = surface};
    struct pace pace = {0};
    request.order.target.top_row = NULL;
    commands_lock(session);
    fl_result result = send_request(session, &request, MANNER_STREAMED, &pace);
    commands_unlock(session);
    return keep_pace(session, result, pace);
}

fl_result frames_discard(fl_surface *surface, bool swap)
{
    fl_session *session = surface->facts.session;
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = surface->facts.id;
    present.swap = swap;
    present.discard = true;
    commands_lock(session);
    session_flush_front_end(session);
    add_present(session, &present);
    commands_unlock(session);
    return session->status;
}

fl_result fl_read_frame(fl_surface *surface, void *top_row, ptrdiff_t stride)
{
    return frames_read(surface, true, &(struct pixel_target){top_row, stride, PIXELS_RGBA});
}

fl_result fl_stream_frame(fl_surface *surface, fl_frame_callback *callback, void *user)
{
    struct frame_order order = {.swap = true, .callback = callback, .user = user};
    return frames_stream(surface, &order);
}
