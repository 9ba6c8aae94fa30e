#include "client/gl/front_end.h"

#include "client/gl/calls.h"

void front_end_take_over(fl_context *context)
{
    commands_lock(context->session);
    context->current = false;
    commands_unlock(context->session);
}

void front_end_drop_current(void)
{
    current_context = NULL;
}

void front_end_raise(GLenum error)
{
    context_leave(context_enter(), error);
}

void front_end_pace(void)
{
    fl_context *context = context_enter_outside_primitive();
    if (context) {
        calls_pace(context);
        context_leave(context, GL_NO_ERROR);
    }
}

static bool take_drew(bool of_front)
{
    fl_context *context = context_enter();
    if (!context)
        return false;
    bool *flag = of_front ? &context->drew_front : &context->drew;
    bool drew = *flag;
    *flag = false;
    context_leave(context, GL_NO_ERROR);
    return drew;
}

bool front_end_drew(void)
{
    return take_drew(false);
}

bool front_end_drew_front(void)
{
    return take_drew(true);
}
