/* Small allocations, such as names. If one fails, the command says so and exits. Memory whose size
 * an input decides, as for pictures and meshes, is asked for with a check instead. */
#pragma once

#include "proto/base/bytes.h"

/* Returns what an allocator gave, unless that is NULL. */
void *must(void *memory);

/* Zeroed room for `count` items. */
void *allocate(size_t count, size_t size);

/* A new string, for the caller to free. */
char *text_of(const char *format, ...) PRINTF_LIKE(1, 2);

/* As calloc and bytes_reserve, for memory that will soon be written all over. Where the system has
 * huge pages, these ask for them, which halves the time that a large mesh takes to load. */
void *allocate_large(size_t count, size_t size);
bool reserve_large(struct bytes *bytes, size_t more);
