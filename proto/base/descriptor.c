#include "proto/base/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Programs and shells place their own descriptors below this. From 64 on the kernel would have to
 * grow its table, which stalls a process that has threads. */
enum {
    FIRST_NUMBER = 40
};

struct descriptor descriptor_watch(int number)
{
    struct stat file;
    if (number < 0 || fstat(number, &file) != 0)
        return NO_DESCRIPTOR;
    return (struct descriptor){number, file.st_dev, file.st_ino};
}

struct descriptor descriptor_adopt(int number)
{
    if (number < 0 || number >= FIRST_NUMBER)
        return descriptor_watch(number);
    int moved = fcntl(number, F_DUPFD_CLOEXEC, FIRST_NUMBER);
    if (moved < 0 && number > STDERR_FILENO)
        return descriptor_watch(number);
    if (moved < 0)
        moved = fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int error = errno;
    close(number);
    errno = error;
    return descriptor_watch(moved);
}

int descriptor_get(const struct descriptor *descriptor)
{
    struct descriptor now = descriptor_watch(descriptor->number);
    return now.device == descriptor->device && now.inode == descriptor->inode ? now.number : -1;
}

bool descriptor_close(struct descriptor *descriptor)
{
    int number = descriptor_get(descriptor);
    *descriptor = NO_DESCRIPTOR;
    return number < 0 || close(number) == 0;
}

unsigned standard_streams_reserve(void)
{
    unsigned reserved = 0;
    int number;
    while ((number = open("/", O_PATH | O_CLOEXEC)) >= 0 && number <= STDERR_FILENO)
        reserved |= 1U << number;
    if (number >= 0)
        close(number);
    return reserved;
}

void standard_streams_release(unsigned reserved)
{
    FOR_EACH_BIT (number, reserved)
        close((int)number);
}
