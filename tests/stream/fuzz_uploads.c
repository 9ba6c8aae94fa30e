/* The decoders of what goes up. An input is tried as a compressed stream, as an Upload, and as data
 * that must come back from each filter unchanged. */
#include <stdlib.h>
#include <string.h>

#include "proto/codec/compression.h"
#include "proto/codec/filters.h"
#include "proto/wire/message.h"

/* Its first byte says where a sound stream is damaged, or that it is not. */
static void try_stream(const uint8_t *data, size_t size)
{
    struct compressor compressor = {0};
    struct decompressor decompressor = {0};
    const struct bytes *part = &compressor.output;
    for (unsigned round = 0; round < 2 && compressor_add(&compressor, data, size, false); round++) {
        if (data[0] && round == data[0] % 2U)
            part->data[data[0] / 2 % part->size] ^= data[size - 1];
        enum decompression result = decompressor_add(&decompressor, part->data, part->size, size);
        if (!data[0] &&
            (result != DECOMPRESSED || memcmp(decompressor.output.data, data, size) != 0))
            abort();
        if (result != DECOMPRESSED)
            break;
    }
    decompressor_destroy(&decompressor);
    compressor_destroy(&compressor);
    decompressor = (struct decompressor){0};
    decompressor_add(&decompressor, data + 1, size - 1, (size_t)data[0] * data[0]);
    decompressor_destroy(&decompressor);
}

static void try_upload(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    const Wire__Upload *upload = message_unpack(&arena, &wire__upload__descriptor, data, size);
    uint64_t reach = upload ? filter_reach(upload) : UINT64_MAX;
    uint8_t *place = reach && reach <= MIB ? calloc(1, reach) : NULL;
    if (place)
        filter_apply(upload, place);
    free(place);
    arena_destroy(&arena);
}

/* The input's second half is to overwrite its first. */
static void try_filters(const uint8_t *data, size_t size)
{
    static struct filter filter;
    size_t half = size / 2;
    uint8_t *place = memcpy(malloc(half), data, half);
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    upload.data = (ProtobufCBinaryData){half, (uint8_t *)data + half};
    if (!filter_to_difference(&filter, &upload, place))
        filter_to_planes(&filter, &upload, data[0]);
    filter_apply(&upload, place);
    if (filter_reach(&upload) > half || memcmp(place, data + half, half) != 0)
        abort();
    free(place);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    try_stream(data, size);
    try_upload(data, size);
    try_filters(data, size);
    return 0;
}
