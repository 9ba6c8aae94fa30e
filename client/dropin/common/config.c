#include "client/dropin/common/config.h"

#include <farlight.h>

unsigned dropin_config_flags(int index)
{
    static const unsigned tests[] = {0, FL_DEPTH, FL_DEPTH | FL_STENCIL};
    return (index % 2 ? FL_ACCUM : 0) | tests[index / 2 % 3] |
           (index / 6 % 2 ? FL_DOUBLE_BUFFER : 0) | (index / 12 ? 0 : FL_OPAQUE);
}

int dropin_list_value(const int *list, int end, int name, int otherwise)
{
    int value = otherwise;
    for (; list && list[0] != end; list += 2)
        if (list[0] == name)
            value = list[1];
    return value;
}

static const struct config_attribute *find(const struct config_rules *rules, int name)
{
    for (size_t i = 0; i < rules->count; i++)
        if (rules->attributes[i].name == name)
            return &rules->attributes[i];
    return NULL;
}

bool dropin_config_list_is_valid(const struct config_rules *rules, const int *list)
{
    for (; list && list[0] != rules->end; list += 2)
        if (!find(rules, list[0]))
            return false;
    return true;
}

bool dropin_config_value(const struct config_rules *rules, const void *config, unsigned flags,
                         int name, int *value)
{
    const struct config_attribute *attribute = find(rules, name);
    if (!attribute)
        return false;
    if (!(flags & FL_OPAQUE))
        flags |= CONFIG_ALPHA;
    *value = (flags & attribute->flag) == attribute->flag ? attribute->value : 0;
    rules->refine(config, name, value);
    return true;
}

static bool satisfies(enum match match, int value, int wish)
{
    if (wish == CONFIG_DONT_CARE)
        return true;
    switch (match) {
    case MATCH_EXACT:
        return value == wish;
    case MATCH_AT_LEAST:
        return value >= wish;
    case MATCH_MASK:
        return (value & wish) == wish;
    default:
        return true;
    }
}

bool dropin_config_matches(const struct config_rules *rules, const void *config, unsigned flags,
                           const int *wishes)
{
    bool by_id =
        dropin_list_value(wishes, rules->end, rules->id, CONFIG_DONT_CARE) != CONFIG_DONT_CARE;
    for (size_t i = 0; i < rules->count; i++) {
        const struct config_attribute *attribute = &rules->attributes[i];
        if (by_id && attribute->name != rules->id)
            continue;
        int value = 0;
        dropin_config_value(rules, config, flags, attribute->name, &value);
        int wish = dropin_list_value(wishes, rules->end, attribute->name, attribute->wish);
        if (!satisfies(attribute->match, value, wish))
            return false;
    }
    return true;
}
