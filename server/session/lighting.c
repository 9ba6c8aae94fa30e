#include "server/session/lighting.h"

#include <stdio.h>
#include <stdlib.h>

static bool take_shadow(struct lighting_choice *choice, const Wire__Shadow *wire)
{
    size_t faces = wire->n_matrices / 16;
    if (wire->light >= LIGHT_COUNT || !faces || faces > MAX_SHADOW_FACES || wire->n_matrices % 16)
        return false;
    struct shadow *shadow = &choice->native.shadow[wire->light];
    choice->map_names[wire->light] = wire->texture;
    shadow->face_count = (unsigned)faces;
    for (size_t i = 0; i < faces; i++)
        if (!shadow_face_init(&shadow->faces[i], wire->matrices + 16 * i))
            return false;
    return true;
}

void run_lighting(struct session *session, const Wire__Lighting *wire)
{
    struct engines *engines = &session->engines;
    engines_note_changes(engines, PART_LIGHTING);
    free(engines->lighting);
    engines->lighting = NULL;
    if (session->explainer)
        explain_per_pixel(session->explainer, wire->per_pixel);
    if (!wire->per_pixel) {
        if (wire->n_shadows || wire->only_shadows)
            session_malformed(session, "shadows need lighting per pixel");
        return;
    }
    engines->lighting = calloc(1, sizeof *engines->lighting);
    if (!session_afford(session, engines->lighting, "lighting"))
        return;
    engines->lighting->native.only_shadows = wire->only_shadows;
    for (size_t i = 0; i < wire->n_shadows; i++)
        if (!take_shadow(engines->lighting, wire->shadows[i]))
            session_malformed(session,
                              "a Shadow needs a light below %d, and 1 to %d matrices "
                              "that have inverses",
                              LIGHT_COUNT, MAX_SHADOW_FACES);
}

void lighting_own_up(struct session *session)
{
    if (!session->engines.lit_by_vertex || session->told_lit_by_vertex)
        return;
    session->told_lit_by_vertex = true;
    char text[256];
    snprintf(text, sizeof text,
             "some lit draws go to Mesa because of %s, and it lights only their vertices",
             session->engines.lit_by_vertex);
    session_advise(session, "lit-by-vertex", text);
}
