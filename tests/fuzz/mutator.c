/* Mutates scripts a message at a time, so that most inputs get past the decoder and draw. */
#include <string.h>

#include "tests/fuzz/invent.h"
#include "tests/fuzz/tweak.h"

static void add_messages(struct bytes *out, const struct script *script, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        script_add_bytes(out, script->messages[i]);
}

static void add_tweaked(struct bytes *out, ProtobufCBinaryData packed)
{
    struct arena arena = {0};
    Wire__ClientMessage *message =
        message_unpack(&arena, &wire__client_message__descriptor, packed.data, packed.len);
    if (message) {
        tweak_message(&message->base);
        script_add_message(out, message);
    }
    arena_destroy(&arena);
}

static void add_garbled(struct bytes *out, ProtobufCBinaryData packed)
{
    struct bytes copy = {0};
    bytes_append(&copy, packed.data, packed.len);
    bytes_reserve(&copy, 16);
    size_t size = LLVMFuzzerMutate(copy.data, copy.size, copy.capacity);
    script_add_bytes(out, (ProtobufCBinaryData){size, copy.data});
    bytes_destroy(&copy);
}

/* Adds what takes the place of the messages from `at` on, and returns how many those are. */
static size_t add_change(struct bytes *out, const struct script *script, size_t at)
{
    uint32_t choice = at < script->count ? roll(20) : 0;
    if (choice < 9) {
        invent_phrase(out);
        return 0;
    }
    if (choice < 10) {
        script_add_bytes(out, script->messages[roll(script->count)]);
        return 0;
    }
    if (choice < 11)
        add_garbled(out, script->messages[at]);
    else if (choice < 16)
        add_tweaked(out, script->messages[at]);
    else if (one_in(3))
        return 1 + roll(script->count - at);
    return 1;
}

/* There is no stored corpus: a run seeds itself with short programs, each of which draws. */
static void add_program(struct bytes *out)
{
    for (uint32_t draws = 1 + roll(8); draws > 0; draws--) {
        for (uint32_t phrases = roll(6); phrases > 0; phrases--)
            invent_phrase(out);
        invent_draw(out);
    }
}

/* Hands over as many whole messages as fit. */
static size_t deliver(struct bytes *out, uint8_t *data, size_t max_size)
{
    struct script script;
    bytes_reserve(out, 1);
    script_split(&script, out->data, MIN(out->size, max_size));
    size_t size = 0;
    if (script.count) {
        ProtobufCBinaryData last = script.messages[script.count - 1];
        size = (size_t)(last.data + last.len - out->data);
        memcpy(data, out->data, size);
    }
    bytes_destroy(out);
    return size;
}

/* Puts two flags before those of the command line. With so many features, libFuzzer would spend a
 * quarter of its time on finding the rare ones. And Mesa keeps memory after each run, at which
 * libFuzzer would search the whole heap. Leaks are still reported at the end. */
int LLVMFuzzerInitialize(int *count, char ***words)
{
    static char *const flags[] = {"-entropic=0", "-detect_leaks=0"};
    static struct bytes line;
    bytes_append(&line, *words, sizeof **words);
    bytes_append(&line, flags, sizeof flags);
    bytes_append(&line, *words + 1, (size_t)*count * sizeof **words);
    *count += COUNT_OF(flags);
    *words = (char **)line.data;
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    dice_seed(seed);
    struct script script;
    script_split(&script, data, size);
    struct bytes out = {0};
    if (script.count == 0 || one_in(20)) {
        add_program(&out);
        return deliver(&out, data, max_size);
    }
    size_t at = roll(script.count + 1);
    add_messages(&out, &script, 0, at);
    size_t replaced = add_change(&out, &script, at);
    add_messages(&out, &script, at + replaced, script.count);
    return deliver(&out, data, max_size);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *data, size_t max_size, unsigned seed)
{
    dice_seed(seed);
    struct script script;
    struct bytes out = {0};
    script_split(&script, first, first_size);
    add_messages(&out, &script, 0, roll(script.count + 1));
    script_split(&script, second, second_size);
    add_messages(&out, &script, roll(script.count + 1), script.count);
    return deliver(&out, data, max_size);
}
