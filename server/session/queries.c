#include "server/session/queries.h"

#define COUNTER_BITS 64

void queries_destroy(struct queries *queries)
{
    map_destroy(&queries->by_name, counted_release);
}

static GLenum begin(struct queries *queries, struct engines *engines, GLuint name)
{
    if (!name || queries->active)
        return GL_INVALID_OPERATION;
    counted_release(map_take(&queries->by_name, name));
    struct query *query = query_new(engines);
    if (!engines_afford(engines, query && map_put(&queries->by_name, name, query), "a query")) {
        counted_release(query);
        return GL_OUT_OF_MEMORY;
    }
    queries->active = query;
    queries->active_name = name;
    return GL_NO_ERROR;
}

static GLenum end(struct queries *queries)
{
    GLenum error = queries->active ? GL_NO_ERROR : GL_INVALID_OPERATION;
    queries->active = NULL;
    queries->active_name = 0;
    return error;
}

static void delete_query(struct queries *queries, GLuint name)
{
    if (name == queries->active_name)
        end(queries);
    counted_release(map_take(&queries->by_name, name));
}

static GLenum get_object(const struct queries *queries, const struct call *call)
{
    struct query *query = map_get(&queries->by_name, call->args[0].u);
    GLenum pname = call->args[1].u;
    if (!query || query == queries->active)
        return GL_INVALID_OPERATION;
    if (pname != GL_QUERY_RESULT && pname != GL_QUERY_RESULT_AVAILABLE)
        return GL_INVALID_ENUM;
    uint64_t value = pname == GL_QUERY_RESULT ? query_result(query) : GL_TRUE;
    *(GLuint *)call->args[2].out =
        (GLuint)MIN(value, call->opcode == OP_GetQueryObjectiv ? INT32_MAX : UINT32_MAX);
    return GL_NO_ERROR;
}

GLenum queries_apply(struct queries *queries, struct engines *engines, const struct call *call,
                     uint32_t *result)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_BeginQuery:
        return args[0].u == GL_SAMPLES_PASSED ? begin(queries, engines, args[1].u)
                                              : GL_INVALID_ENUM;
    case OP_EndQuery:
        return args[0].u == GL_SAMPLES_PASSED ? end(queries) : GL_INVALID_ENUM;
    case OP_DeleteQueries:
        for (unsigned i = 0; i < args[0].u; i++)
            delete_query(queries, (GLuint)call_number(call, 1, i));
        return GL_NO_ERROR;
    case OP_IsQuery:
        *result = map_get(&queries->by_name, args[0].u) != NULL;
        return GL_NO_ERROR;
    case OP_GetQueryiv:
        if (args[0].u != GL_SAMPLES_PASSED ||
            (args[1].u != GL_CURRENT_QUERY && args[1].u != GL_QUERY_COUNTER_BITS))
            return GL_INVALID_ENUM;
        *(GLuint *)args[2].out =
            args[1].u == GL_CURRENT_QUERY ? queries->active_name : COUNTER_BITS;
        return GL_NO_ERROR;
    case OP_GetQueryObjectiv:
    case OP_GetQueryObjectuiv:
        return get_object(queries, call);
    default:
        return OUTCOME_FOREIGN;
    }
}
