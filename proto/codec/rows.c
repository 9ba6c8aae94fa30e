#include "proto/codec/rows.h"

#include <string.h>

void rows_subtract(uint8_t *restrict to, const uint8_t *restrict from, size_t row_size, size_t size)
{
    memcpy(to, from, row_size);
    for (size_t i = row_size; i < size; i++)
        to[i] = from[i] - from[i - row_size];
}

static void add_row(uint8_t *restrict row, const uint8_t *restrict above, size_t size)
{
    for (size_t i = 0; i < size; i++)
        row[i] += above[i];
}

void rows_add(uint8_t *rows, size_t row_size, size_t size)
{
    for (size_t at = row_size; at < size; at += row_size)
        add_row(rows + at, rows + at - row_size, row_size);
}
