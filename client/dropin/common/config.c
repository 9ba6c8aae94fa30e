#include "client/dropin/common/config.h"

#include "client/dropin/common/process.h"
#include "client/library/commands.h"

unsigned dropin_config_flags(int index)
{
    static const unsigned tests[] = {0, FL_DEPTH, FL_DEPTH | FL_STENCIL};
    return (index % 2 ? FL_ACCUM : 0) | tests[index / 2 % 3] |
           (index / 6 % 2 ? FL_DOUBLE_BUFFER : 0) | (index / 12 % 2 ? 0 : FL_OPAQUE) |
           (index < PLAIN_CONFIG_COUNT ? 0 : FL_MULTISAMPLE);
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

static bool server_can_multisample(void)
{
    fl_session *session = dropin_session();
    return session && (commands_server(session)->capabilities & CAPABILITY_MULTISAMPLE);
}

bool dropin_config_matches(const struct config_rules *rules, const void *config, unsigned flags,
                           const int *wishes)
{
    bool by_id =
        dropin_list_value(wishes, rules->end, rules->id, CONFIG_DONT_CARE) != CONFIG_DONT_CARE;
    for (size_t i = 0; wishes && i < rules->count; i++) {
        const struct config_attribute *attribute = &rules->attributes[i];
        if (by_id && attribute->name != rules->id)
            continue;
        int value = 0;
        dropin_config_value(rules, config, flags, attribute->name, &value);
        int wish = dropin_list_value(wishes, rules->end, attribute->name, attribute->wish);
        if (!satisfies(attribute->match, value, wish))
            return false;
    }
    return !(flags & FL_MULTISAMPLE) || server_can_multisample();
}
