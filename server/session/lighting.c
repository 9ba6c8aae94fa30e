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

void run_probe(struct session *session, const Wire__Probe *wire)
{
    probe_free(session->probe);
    session->probe = NULL;
    if ((unsigned)wire->format > WIRE__PROBE__FORMAT__FORMAT_JSON || wire->x >= MAX_VIEWPORT_SIDE ||
        wire->y >= MAX_VIEWPORT_SIDE) {
        session_malformed(session, "a Probe needs a known format, and a place below %d",
                          MAX_VIEWPORT_SIDE);
    } else if (wire->format != WIRE__PROBE__FORMAT__FORMAT_NONE) {
        const struct probe_options options = {wire->x, wire->y, wire->shrink,
                                              wire->format == WIRE__PROBE__FORMAT__FORMAT_JSON};
        session->probe = probe_new(&session->engines, &options);
        session_afford(session, session->probe, "a probe");
    }
}

void send_probed(struct session *session, struct resource *color, uint32_t layer)
{
    Wire__Probed probed = WIRE__PROBED__INIT;
    probed.text = probe_answer(session->probe, color, layer);
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_PROBED;
    message.probed = &probed;
    if (session_afford(session, probed.text, "a probe") && session_is_sound(session)) {
        /* Earlier pictures may still be on their way. */
        stream_drain(session->stream);
        session->outlet.send(session->outlet.self, &message);
    }
    free(probed.text);
}

void lighting_tell_of_fallback(struct session *session)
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
