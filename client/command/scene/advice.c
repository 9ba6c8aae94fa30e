#include "client/command/scene/advice.h"

#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"

/* The server's own remedy names the parameter. */
static const char *remedy_for_white(const char *text)
{
    static const char *const remedies[][2] = {
        {"GL_EMISSION", "darken material.emission"},
        {"GL_LIGHT_MODEL_AMBIENT", "darken the scene's \"ambient\""},
        {"GL_AMBIENT", "darken each light's \"ambient\""},
        {"GL_SHININESS", "raise material.shininess, or darken material.specular"},
    };
    for (size_t i = 0; i < COUNT_OF(remedies); i++)
        if (strstr(text, remedies[i][0]))
            return remedies[i][1];
    return "darken each light's \"diffuse\", or material.color";
}

char *scene_advice(const char *code, const char *text)
{
    const char *name = strstr(text, "GL_LIGHT");
    long light = name ? strtol(name + strlen("GL_LIGHT"), NULL, 10) : 0;
    if (!strcmp(code, "spot-misses-vertices"))
        return text_of(
            "lights[%ld] points at a triangle, but no vertex is inside its cone, and only "
            "vertices are lit; set \"lighting\": \"pixel\", or raise lights[%ld].spot_cutoff",
            light, light);
    if (!strcmp(code, "lit-by-vertex"))
        return text_of("%s", text);
    if (!strcmp(code, "washed-out"))
        return text_of("%.*s; %s", (int)strcspn(text, ";"), text, remedy_for_white(text));
    if (!strcmp(code, "color-range"))
        return text_of("a colour of lights[%ld] is far above 1, which is full brightness; lower "
                       "its \"diffuse\", \"specular\" or \"ambient\"",
                       light);
    if (!strcmp(code, "no-light"))
        return text_of(
            "the scene has no light and nothing emits, so it is nearly black; add one to "
            "\"lights\", or leave that key out");
    /* What follows the semicolon names a GL call. */
    return text_of("%.*s; see the scene's \"lights\", \"ambient\" and \"material\"",
                   (int)strcspn(text, ";"), text);
}
