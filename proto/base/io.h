/* Reading and writing that go on until all is done. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* False if the file fails or ends first. */
bool read_exactly(int file, void *data, size_t size);

/* Returns 0 or an errno value. */
int write_all(int file, const void *data, size_t size);
