#include "client/command/probe.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"

static void take_answer(void *self, const char *text)
{
    struct probed *probed = self;
    free(probed->text);
    probed->text = text_of("%s", text);
}

void probed_watch(struct probed *probed, fl_session *session, unsigned shrink)
{
    struct probe_request request;
    if (probe_from_environment(&request) && request.format) {
        request.shrink = shrink;
        request.callback = take_answer;
        request.user = probed;
        probe_start_or_fail(session, &request);
    }
}

static void print_json(FILE *out, const char *text, const char *input, size_t frame)
{
    /* A name that is not UTF-8 is left out. */
    json_t *whole =
        must(json_pack("{so* sI}", "input", json_string(input), "frame", (json_int_t)frame));
    json_object_update_new(whole, json_loads(text, 0, NULL));
    json_dumpf(whole, out, JSON_REAL_PRECISION(6));
    fputc('\n', out);
    json_decref(whole);
}

void probed_print(struct probed *probed, const struct options *options, const char *input,
                  size_t frame)
{
    if (!probed->text)
        return;
    FILE *out = strcmp(options->output, "-") ? stdout : stderr;
    flockfile(out);
    if (probed->text[0] == '{')
        print_json(out, probed->text, input, frame);
    else
        fprintf(out, "%s, frame %zu: %s", input, frame, probed->text);
    fflush(out);
    funlockfile(out);
    free(probed->text);
    probed->text = NULL;
}
