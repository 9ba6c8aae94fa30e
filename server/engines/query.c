#include "server/engines/query.h"

#include "server/mesa/functions.h"

static void collect(struct query *query, bool wanted)
{
    const GLuint *names = (const GLuint *)query->in_mesa.data;
    size_t count = query->in_mesa.size / sizeof *names;
    if (count && mesa_use(&query->engines->mesa)) {
        for (size_t i = 0; wanted && i < count; i++) {
            GLuint passed = 0;
            gl.GetQueryObjectuiv(names[i], GL_QUERY_RESULT, &passed);
            query->counter->passed += passed;
        }
        gl.DeleteQueries((GLsizei)count, names);
    }
    bytes_destroy(&query->in_mesa);
}

static void destroy(void *object)
{
    struct query *query = object;
    collect(query, false);
    counted_release(query->counter);
}

struct query *query_new(struct engines *engines)
{
    struct query *query = counted_new(sizeof *query, destroy);
    if (query) {
        query->engines = engines;
        query->counter = counted_new(sizeof *query->counter, NULL);
    }
    if (engines_afford(engines, query && query->counter, "a query"))
        return query;
    counted_release(query);
    return NULL;
}

uint64_t query_result(struct query *query)
{
    struct engines *engines = query->engines;
    if (engines->counting == query && mesa_use(&engines->mesa))
        query_count_in_mesa(engines, NULL);
    collect(query, true);
    native_finish(engines->native);
    return query->counter->passed;
}

void query_count_in_mesa(struct engines *engines, struct query *query)
{
    if (engines->counting == query)
        return;
    if (engines->counting)
        gl.EndQuery(GL_SAMPLES_PASSED);
    counted_release(engines->counting);
    engines->counting = NULL;
    GLuint *name = query ? bytes_extend(&query->in_mesa, sizeof *name) : NULL;
    if (!query || !engines_afford(engines, name, "a query"))
        return;
    gl.GenQueries(1, name);
    gl.BeginQuery(GL_SAMPLES_PASSED, *name);
    counted_retain(query);
    engines->counting = query;
}
