#include "client/gl/lighting.h"

#include "client/gl/context.h"

void lighting_choose(const Wire__Lighting *lighting)
{
    fl_context *context = context_enter();
    if (!context)
        return;
    lighting_send(context->session, lighting);
    context_leave(context, GL_NO_ERROR);
}
