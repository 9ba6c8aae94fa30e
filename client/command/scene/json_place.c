#include "client/command/scene/json_place.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"

enum {
    TEXT_SIZE = 512,
    SHOWN_SIZE = 60, /* Of a wrong value. */
};

struct place place_member(const struct place *object, const char *key)
{
    return (struct place){json_object_get(object->value, key), object, key, 0};
}

struct place place_item(const struct place *array, size_t index)
{
    return (struct place){json_array_get(array->value, index), array, NULL, index};
}

/* As in "scene.json: lights[2].position". The caller frees it. */
static char *describe(const struct place *place)
{
    if (!place->parent)
        return text_of("%s", place->name);
    char *above = describe(place->parent);
    char *text = place->name
                     ? text_of("%s%s%s", above, place->parent->parent ? "." : ": ", place->name)
                     : text_of("%s[%zu]", above, place->index);
    free(above);
    return text;
}

bool place_fault(const struct place *place, const char *format, ...)
{
    char text[2 * TEXT_SIZE], *where = describe(place);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    complain("%s: %s", where, text);
    free(where);
    return false;
}

bool place_expected(const struct place *place, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!place->value)
        return place_fault(place, "is missing, and must be %s", text);
    char *found = must(
        json_dumps(place->value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9)));
    place_fault(place, "must be %s, not %.*s%s", text, SHOWN_SIZE, found,
                strlen(found) > SHOWN_SIZE ? "..." : "");
    free(found);
    return false;
}

/* The place of the NULL at the end, if the word is not among them. */
static size_t find_word(const char *const *words, const char *word)
{
    size_t i = 0;
    while (words[i] && (!word || strcmp(words[i], word)))
        i++;
    return i;
}

static const char *list_words(char text[TEXT_SIZE], const char *const *words)
{
    size_t used = 0;
    for (size_t i = 0; words[i] && used < TEXT_SIZE; i++) {
        const char *joint = words[i + 1] ? ", " : " or ";
        used +=
            (size_t)snprintf(text + used, TEXT_SIZE - used, "%s\"%s\"", i ? joint : "", words[i]);
    }
    return text;
}

bool place_is_object(const struct place *place, const char *const *keys)
{
    if (!json_is_object(place->value))
        return place_expected(place, "an object in { }");
    const char *key;
    json_t *value;
    json_object_foreach(place->value, key, value)
    {
        char text[TEXT_SIZE];
        struct place member = place_member(place, key);
        if (!keys[find_word(keys, key)])
            return place_fault(&member, "unknown key; here it may be %s", list_words(text, keys));
    }
    return true;
}

bool place_is_array(const struct place *place, size_t most)
{
    if (place->value && !json_is_array(place->value))
        return place_expected(place, "an array in [ ]");
    size_t count = json_array_size(place->value);
    return count <= most || place_fault(place, "may have at most %zu items, not %zu", most, count);
}

bool place_whole_number(const struct place *place, size_t low, size_t high, size_t *number)
{
    if (!place->value)
        return true;
    double value = json_number_value(place->value);
    if (!json_is_number(place->value) || value != floor(value) || value < low || value > high)
        return place_expected(place, "a whole number from %zu to %zu", low, high);
    *number = (size_t)value;
    return true;
}

bool place_choice(const struct place *place, const char *const *choices, size_t *choice)
{
    if (!place->value)
        return true;
    char text[TEXT_SIZE];
    *choice = find_word(choices, json_string_value(place->value));
    return choices[*choice] || place_expected(place, "%s", list_words(text, choices));
}

bool place_truth(const struct place *place, bool *truth)
{
    if (!place->value)
        return true;
    *truth = json_is_true(place->value);
    return json_is_boolean(place->value) || place_expected(place, "true or false");
}
