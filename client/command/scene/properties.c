#include "client/command/scene/properties.h"

#include <string.h>

#include "client/command/base/color.h"
#include "client/command/base/memory.h"
#include "client/command/options.h"

#define LARGE 1e9F /* Its square is still far from the end of floats. */
#define BRIGHTEST 16

enum {
    MAX_KEYS = 16,
    MAX_KEYFRAMES = 100000,
};

/* clang-format off */
#define PROPERTY(owner, name, kind, least, most) \
    {#name, offsetof(struct owner, name), kind, least, most, NULL}
/* clang-format on */

const struct property camera_properties[] = {
    PROPERTY(camera, position, TRIPLE, -LARGE, LARGE),
    PROPERTY(camera, target, TRIPLE, -LARGE, LARGE),
    PROPERTY(camera, up, TRIPLE, -LARGE, LARGE),
    PROPERTY(camera, fov, NUMBER, 1, 170),
    PROPERTY(camera, orbit, NUMBER, -LARGE, LARGE),
    {0},
};

const struct property light_properties[] = {
    PROPERTY(light, position, POSITION, -LARGE, LARGE),
    PROPERTY(light, ambient, COLOR, -BRIGHTEST, BRIGHTEST),
    PROPERTY(light, diffuse, COLOR, -BRIGHTEST, BRIGHTEST),
    PROPERTY(light, specular, COLOR, -BRIGHTEST, BRIGHTEST),
    PROPERTY(light, spot_direction, TRIPLE, -LARGE, LARGE),
    PROPERTY(light, spot_exponent, NUMBER, 0, 128),
    PROPERTY(light, spot_cutoff, CUTOFF, 0, 90),
    PROPERTY(light, constant_attenuation, NUMBER, 0, LARGE),
    PROPERTY(light, linear_attenuation, NUMBER, 0, LARGE),
    PROPERTY(light, quadratic_attenuation, NUMBER, 0, LARGE),
    {0},
};

static const struct property material_properties[] = {
    PROPERTY(object, color, COLOR, 0, 1),        PROPERTY(object, ambient, COLOR, 0, 1),
    PROPERTY(object, specular, COLOR, 0, 1),     PROPERTY(object, emission, COLOR, 0, 1),
    PROPERTY(object, shininess, NUMBER, 0, 128), {0},
};

const struct property object_properties[] = {
    PROPERTY(object, translate, TRIPLE, -LARGE, LARGE),
    PROPERTY(object, rotate, TRIPLE, -LARGE, LARGE),
    PROPERTY(object, scale, SCALE, -LARGE, LARGE),
    {"material", .form = GROUP, .members = material_properties},
    {0},
};

static const struct {
    size_t count; /* Of numbers. */
    const char *before_range;
    const char *after_range;
} forms[] = {
    [NUMBER] = {1, "a number", ""},
    [CUTOFF] = {1, "a number", ", or 180"},
    [TRIPLE] = {3, "[x, y, z], each", ""},
    [SCALE] = {3, "a number or [x, y, z], each", ""},
    [POSITION] = {4, "[x, y, z] or [x, y, z, w], each", ""},
    [COLOR] = {4, "[r, g, b] or [r, g, b, a], each",
               ", or \"#rrggbb\", \"#rrggbbaa\", \"black\", \"white\" or \"transparent\""},
};

static bool take_number(const json_t *value, const struct property *property, float *number)
{
    double given = json_number_value(value);
    bool allowed = (given >= property->low && given <= property->high) ||
                   (property->form == CUTOFF && given == 180);
    *number = allowed ? (float)given : 0;
    return json_is_number(value) && allowed;
}

static bool take_numbers(const json_t *value, const struct property *property, float *numbers)
{
    size_t count = forms[property->form].count, given = json_array_size(value);
    if (property->form == COLOR && json_is_string(value))
        return color_parse(json_string_value(value), numbers);
    bool single = count == 1 || (property->form == SCALE && json_is_number(value));
    bool taken = single || given == count || given == 3;
    if (count == 4)
        numbers[3] = 1;
    for (size_t i = 0; taken && i < (single ? count : given); i++)
        taken = take_number(single ? value : json_array_get(value, i), property, &numbers[i]);
    return taken;
}

static bool read_numbers(const struct place *place, const struct property *property, float *numbers)
{
    return take_numbers(place->value, property, numbers) ||
           place_expected(place, "%s from %g to %g%s", forms[property->form].before_range,
                          property->low, property->high, forms[property->form].after_range);
}

bool read_color(const struct place *place, float color[4])
{
    return !place->value || read_numbers(place, &(struct property){.form = COLOR, 0, 1}, color);
}

static bool read_properties(const struct place *place, const struct property *properties,
                            const char *const *others, union values *values, uint64_t *given)
{
    const char *keys[MAX_KEYS] = {0}, **key = keys;
    while (*others)
        *key++ = *others++;
    for (const struct property *property = properties; property->key; property++)
        *key++ = property->key;
    if (!place_is_object(place, keys))
        return false;

    for (const struct property *property = properties; property->key; property++) {
        struct place member = place_member(place, property->key);
        size_t first = property->offset / sizeof(float);
        if (!member.value)
            continue;
        if (property->form == GROUP) {
            if (!read_properties(&member, property->members, (const char *[]){NULL}, values, given))
                return false;
        } else if (read_numbers(&member, property, &values->numbers[first])) {
            *given |= (BIT(forms[property->form].count) - 1) << first;
        } else {
            return false;
        }
    }
    return true;
}

static bool read_keyframe(const struct place *place, const struct property *properties,
                          size_t earliest, struct keyframe *key)
{
    static const char *const eases[] = {"linear", "smooth", "step", NULL};
    static const char *const others[] = {"frame", "ease", NULL};
    if (!read_properties(place, properties, others, &key->values, &key->given))
        return false;
    struct place frame = place_member(place, "frame"), ease = place_member(place, "ease");
    if (!frame.value)
        return place_expected(&frame, "the number of a frame, counted from 0");
    size_t choice = EASE_LINEAR;
    if (!place_whole_number(&frame, 0, MAX_FRAMES, &key->frame) ||
        !place_choice(&ease, eases, &choice))
        return false;
    key->ease = choice;
    return key->frame >= earliest ||
           place_expected(&frame, "after frame %zu of the keyframe before", earliest - 1);
}

bool read_track(const struct place *place, const struct property *properties,
                const char *const *others, struct track *track)
{
    struct place keyframes = place_member(place, "keyframes");
    if (!read_properties(place, properties, others, &track->start, &track->given) ||
        !place_is_array(&keyframes, MAX_KEYFRAMES))
        return false;
    for (size_t i = 0, earliest = 0; i < json_array_size(keyframes.value); i++) {
        struct place item = place_item(&keyframes, i);
        struct keyframe *key = must(bytes_extend(&track->keyframes, sizeof *key));
        memset(key, 0, sizeof *key);
        if (!read_keyframe(&item, properties, earliest, key))
            return false;
        track->given |= key->given;
        earliest = key->frame + 1;
    }
    return true;
}
