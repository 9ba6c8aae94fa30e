/* Each row that has a sign adds to the one that follows with none. */
#include "server/probe/answer.h"

static void put_row(FILE *out, const char *label, vector color, unsigned count, bool is_change)
{
    fprintf(out, "  %-28s", label);
    for (unsigned c = 0; c < count; c++)
        fprintf(out, is_change ? " %+8.4f" : " %8.4f", color[c] + 0.0F);
    fputc('\n', out);
}

static void put_light(FILE *out, const struct light_share *share)
{
    const struct incidence *at = &share->incidence;
    fprintf(out, "  light %u: attenuation %.3g, spot %.3g, n.L %.3g", share->light, at->attenuation,
            at->spot, at->facing);
    if (share->visible < 1)
        fprintf(out, ", %.0f%% in shadow", 100 * (1 - share->visible));
    fputc('\n', out);
    for (enum term term = 0; term < LIGHT_TERMS; term++) {
        char label[16];
        snprintf(label, sizeof label, "  %s", term_names[term]);
        if (!share->reason || length(share->color[term]) > 0)
            put_row(out, label, share->color[term], 3, true);
    }
    if (share->reason)
        fprintf(out, "    no direct light: %s\n", share->reason);
}

static void put_lighting(FILE *out, const struct layer *layer)
{
    const struct surface_point *surface = &layer->surface;
    fprintf(out, "  position %.4g %.4g %.4g and normal %.3f %.3f %.3f, in eye space\n",
            surface->eye[0], surface->eye[1], surface->eye[2], surface->normal[0],
            surface->normal[1], surface->normal[2]);
    for (unsigned property = 0; property < MATERIAL_SHININESS; property++) {
        vector color = surface->material[property];
        fprintf(out, "%s%s %.3g %.3g %.3g",
                property == 0   ? "  material: "
                : property == 2 ? ",\n    "
                                : ", ",
                property_names[property], color[0], color[1], color[2]);
    }
    fprintf(out, ", shininess %.3g\n", surface->material[MATERIAL_SHININESS][0]);
    put_row(out, "emission", layer->emission, 3, true);
    put_row(out, "scene ambient", layer->scene_ambient, 3, true);
    if (!layer->light_count)
        fputs("  no light is enabled\n", out);
    for (unsigned i = 0; i < layer->light_count; i++)
        put_light(out, &layer->lights[i]);
}

static void put_layer(FILE *out, const struct layer *layer)
{
    static const char *const lightings[] = {"not lit", "lit by vertex", "lit by pixel"};
    if (layer->cause) {
        fprintf(out, "set by %s\n", layer->cause);
    } else {
        fprintf(out, "draw %u, %s %u%s, %s\n", layer->draw, shape_names[layer->arity],
                layer->primitive, layer->side == BACK ? " from the back" : "",
                lightings[layer->lighting]);
        if (layer->lighting)
            put_lighting(out, layer);
        put_row(out, layer->lighting ? "sum" : "colour", layer->sum, 4, false);
    }
    for (unsigned i = 0; i < layer->step_count; i++)
        put_row(out, layer->steps[i].name,
                layer->steps[i].result - (i ? layer->steps[i - 1].result : layer->sum), 4, true);
    put_row(out, "result", layer->result, 4, false);
}

void answer_as_table(FILE *out, const struct answer *answer)
{
    const struct story *story = answer->story;
    fprintf(out, "pixel %u,%u of %ux%u is ", answer->x, answer->y, answer->width, answer->height);
    if (!story) {
        fputs("outside the picture\n", out);
        return;
    }
    const uint32_t pixel = answer->pixel;
    fprintf(out, "%u %u %u, alpha %u\n%30s %8s %8s %8s %8s\n", pixel & 0xff, pixel >> 8 & 0xff,
            pixel >> 16 & 0xff, pixel >> 24, "", "red", "green", "blue", "alpha");
    for (unsigned i = 0; i < story->layer_count; i++)
        put_layer(out, &story->layers[i]);
    if (answer->samples > 1) {
        fprintf(out, "the mean of %u samples\n", answer->samples);
        put_row(out, "the others",
                color_of_pixel(pixel) - story->layers[story->layer_count - 1].result, 4, true);
        put_row(out, "result", color_of_pixel(pixel), 4, false);
    }
    if (story->hidden)
        fprintf(out, "%u more %s hidden, or failed a test\n", story->hidden,
                story->hidden == 1 ? "fragment was" : "fragments were");
}
