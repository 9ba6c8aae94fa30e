/* Every string here is the server's own, and has nothing to escape. */
#include "server/probe/answer.h"

static void put_number(FILE *out, const char *before, float number)
{
    fputs(before, out);
    if (isfinite(number))
        fprintf(out, "%.6g", number + 0.0F);
    else
        fputs("null", out);
}

/* This and the next are for any member but an object's first. */
static void put_vector(FILE *out, const char *key, vector value, unsigned count)
{
    fprintf(out, ", \"%s\": ", key);
    for (unsigned c = 0; c < count; c++)
        put_number(out, c ? ", " : "[", value[c]);
    fputc(']', out);
}

static void put_text(FILE *out, const char *key, const char *text)
{
    if (text)
        fprintf(out, ", \"%s\": \"%s\"", key, text);
}

static void put_light(FILE *out, const struct light_share *share)
{
    fprintf(out, "{\"light\": %u", share->light);
    put_number(out, ", \"attenuation\": ", share->incidence.attenuation);
    put_number(out, ", \"spot\": ", share->incidence.spot);
    put_number(out, ", \"facing\": ", share->incidence.facing);
    put_number(out, ", \"shadow\": ", 1 - share->visible);
    for (enum term term = 0; term < LIGHT_TERMS; term++)
        put_vector(out, term_names[term], share->color[term], 3);
    put_text(out, "reason", share->reason);
    fputc('}', out);
}

static void put_lighting(FILE *out, const struct layer *layer)
{
    const vector *material = layer->surface.material;
    put_vector(out, "position", layer->surface.eye, 3);
    put_vector(out, "normal", layer->surface.normal, 3);
    put_number(out, ", \"material\": {\"shininess\": ", material[MATERIAL_SHININESS][0]);
    for (unsigned property = 0; property < MATERIAL_SHININESS; property++)
        put_vector(out, property_names[property], material[property], 4);
    fputc('}', out);
    put_vector(out, "emission", layer->emission, 3);
    put_vector(out, "scene_ambient", layer->scene_ambient, 3);
    fputs(", \"lights\": [", out);
    for (unsigned i = 0; i < layer->light_count; i++) {
        fputs(i ? ", " : "", out);
        put_light(out, &layer->lights[i]);
    }
    fputc(']', out);
}

static void put_draw(FILE *out, const struct layer *layer)
{
    static const char *const lightings[] = {"off", "vertex", "pixel"};
    fprintf(out, "{\"draw\": %u, \"primitive\": %u", layer->draw, layer->primitive);
    put_text(out, "shape", shape_names[layer->arity]);
    put_text(out, "side", layer->side == BACK ? "back" : "front");
    put_text(out, "lighting", lightings[layer->lighting]);
    if (layer->lighting)
        put_lighting(out, layer);
    put_vector(out, "sum", layer->sum, 4);
    fputs(", \"steps\": [", out);
    for (unsigned i = 0; i < layer->step_count; i++) {
        const struct step *step = &layer->steps[i];
        fprintf(out, "%s{\"step\": \"%s\"", i ? ", " : "", step->name);
        put_vector(out, "change", step->result - (i ? step[-1].result : layer->sum), 4);
        fputc('}', out);
    }
    fputc(']', out);
}

void answer_as_json(FILE *out, const struct answer *answer)
{
    const struct story *story = answer->story;
    const uint32_t pixel = answer->pixel;
    fprintf(out, "{\"x\": %u, \"y\": %u, \"width\": %u, \"height\": %u", answer->x, answer->y,
            answer->width, answer->height);
    if (!story) {
        fputs(", \"error\": \"the pixel is outside the picture\"}\n", out);
        return;
    }
    fprintf(out, ", \"color\": [%u, %u, %u, %u], \"samples\": %u, \"hidden\": %u", pixel & 0xff,
            pixel >> 8 & 0xff, pixel >> 16 & 0xff, pixel >> 24, answer->samples, story->hidden);
    put_vector(out, "other_samples",
               color_of_pixel(pixel) - story->layers[story->layer_count - 1].result, 4);
    fputs(", \"layers\": [", out);
    for (unsigned i = 0; i < story->layer_count; i++) {
        const struct layer *layer = &story->layers[i];
        fputs(i ? ", " : "", out);
        if (layer->cause)
            fprintf(out, "{\"set_by\": \"%s\"", layer->cause);
        else
            put_draw(out, layer);
        put_vector(out, "result", layer->result, 4);
        fputc('}', out);
    }
    fputs("]}\n", out);
}
