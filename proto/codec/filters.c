#include "proto/codec/filters.h"

#include <string.h>
#include <zstd.h>

enum {
    WORD = 4,      /* Spans are of whole words, as numbers are. */
    STRIDE = 256,  /* Bytes that have not changed are passed over by so many at a time. */
    SPAN_COST = 3, /* In bytes on the wire. A shorter gap is not worth ending a span for. */
    TRIAL_SIZE = 16384,
};

static bool word_differs(const uint8_t *one, const uint8_t *other, size_t at, size_t size)
{
    return size - at < WORD ? memcmp(one + at, other + at, size - at) != 0
                            : memcmp(one + at, other + at, WORD) != 0;
}

static size_t next_change(const uint8_t *one, const uint8_t *other, size_t at, size_t size)
{
    while (at < size && !word_differs(one, other, at, size)) {
        at += WORD;
        while (at % STRIDE == 0 && at + STRIDE <= size && memcmp(one + at, other + at, STRIDE) == 0)
            at += STRIDE;
    }
    return MIN(at, size);
}

bool filter_to_difference(struct filter *filter, Wire__Upload *upload, const uint8_t *old)
{
    const uint8_t *new = upload->data.data;
    size_t size = upload->data.len;
    size_t cost = 0;
    filter->spans.size = filter->data.size = 0;
    for (size_t end = 0, start; (start = next_change(new, old, end, size)) < size;) {
        uint32_t span[2] = {(uint32_t)(start - end)};
        for (end = start; end < size && word_differs(new, old, end, size);)
            end = MIN(end + WORD, size);
        span[1] = (uint32_t)(end - start);
        cost += SPAN_COST + span[1];
        uint8_t *changes = cost <= size / 3 * 2 ? bytes_extend(&filter->data, span[1]) : NULL;
        if (!changes || !bytes_append(&filter->spans, span, sizeof span))
            return false;
        for (size_t i = 0; i < span[1]; i++)
            changes[i] = new[start + i] ^ old[start + i];
    }
    upload->spans = (uint32_t *)filter->spans.data;
    upload->n_spans = filter->spans.size / sizeof(uint32_t);
    upload->data = (ProtobufCBinaryData){filter->data.size, filter->data.data};
    return true;
}

static void split_planes(uint8_t *planes, const uint8_t *data, size_t size, size_t element_size)
{
    size_t count = size / element_size;
    for (size_t byte = 0; byte < element_size; byte++) {
        uint8_t last = 0;
        for (size_t i = 0; i < count; i++) {
            uint8_t value = data[i * element_size + byte];
            *planes++ = (uint8_t)(value - last);
            last = value;
        }
    }
    memcpy(planes, data + count * element_size, size % element_size);
}

static void join_planes(uint8_t *data, const uint8_t *planes, size_t size, size_t element_size)
{
    size_t count = size / element_size;
    for (size_t byte = 0; byte < element_size; byte++) {
        uint8_t value = 0;
        for (size_t i = 0; i < count; i++)
            data[i * element_size + byte] = value += *planes++;
    }
    memcpy(data + count * element_size, planes, size % element_size);
}

static size_t trial_size(struct filter *filter, const uint8_t *data, size_t size)
{
    uint8_t output[ZSTD_COMPRESSBOUND(TRIAL_SIZE)];
    return ZSTD_compressCCtx(filter->trials, output, sizeof output, data, size, 1);
}

/* Planes suit values that drift, and spoil whole elements that recur, as the vertices between
 * glBegin and glEnd do. A sample from the middle decides. */
bool filter_to_planes(struct filter *filter, Wire__Upload *upload, size_t element_size)
{
    size_t size = upload->data.len;
    if (!element_size || element_size > FILTER_MAX_ELEMENT_SIZE)
        return false;
    if (!filter->trials)
        filter->trials = ZSTD_createCCtx();
    filter->data.size = 0;
    uint8_t *planes = bytes_extend(&filter->data, size);
    if (!planes || !filter->trials)
        return false;
    size_t sample_size = MIN(size, TRIAL_SIZE);
    const uint8_t *sample = upload->data.data + (size - sample_size) / 2;
    split_planes(planes, sample, sample_size, element_size);
    if (trial_size(filter, planes, sample_size) >= trial_size(filter, sample, sample_size))
        return false;
    split_planes(planes, upload->data.data, size, element_size);
    upload->data.data = planes;
    upload->element_size = (uint32_t)element_size;
    return true;
}

void filter_destroy(struct filter *filter)
{
    bytes_destroy(&filter->spans);
    bytes_destroy(&filter->data);
    ZSTD_freeCCtx(filter->trials);
}

uint64_t filter_reach(const Wire__Upload *upload)
{
    if (!upload->n_spans)
        return upload->element_size <= FILTER_MAX_ELEMENT_SIZE ? upload->data.len : UINT64_MAX;
    uint64_t sums[2] = {0};
    for (size_t i = 0; i < upload->n_spans; i++)
        sums[i % 2] += upload->spans[i];
    bool sound = upload->n_spans % 2 == 0 && !upload->element_size && sums[1] == upload->data.len;
    return sound ? sums[0] + sums[1] : UINT64_MAX;
}

void filter_apply(const Wire__Upload *upload, uint8_t *place)
{
    const uint8_t *data = upload->data.data;
    if (!upload->data.len)
        return;
    if (upload->element_size)
        join_planes(place, data, upload->data.len, upload->element_size);
    else if (!upload->n_spans)
        memcpy(place, data, upload->data.len);
    for (size_t i = 0; i < upload->n_spans; i += 2) {
        place += upload->spans[i];
        for (const uint8_t *end = data + upload->spans[i + 1]; data < end;)
            *place++ ^= *data++;
    }
}
