#include "proto/base/io.h"

#include <errno.h>
#include <unistd.h>

bool read_exactly(int file, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = TEMP_FAILURE_RETRY(read(file, (char *)data + done, size - done));
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

int write_all(int file, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = TEMP_FAILURE_RETRY(write(file, (const char *)data + done, size - done));
        if (written < 0)
            return errno;
        done += (size_t)written;
    }
    return 0;
}
