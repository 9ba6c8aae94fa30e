#include "server/channel/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "proto/wire/message.h"

/* Every part of the memory is a multiple of this, which every page size divides. */
#define GRAIN (64 * KIB)
#define RING_SIZE (2 * MESSAGE_MAX_FROM_SERVER)
#define WARM_SIZE (512 * KIB)

_Static_assert(sizeof(struct channel_page) <= GRAIN, "the page comes before the rings");

static uint64_t round_up(uint64_t size)
{
    return (size + GRAIN - 1) / GRAIN * GRAIN;
}

static size_t mapped_size(const struct channel *channel)
{
    return GRAIN + 2 * channel->out.size + 2 * channel->in.size;
}

static bool map_at(void *place, size_t size, int memory, size_t offset)
{
    return mmap(place, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, memory,
                (off_t)offset) != MAP_FAILED;
}

static bool map_ring(const struct ring *ring, int memory, size_t offset)
{
    return map_at(ring->data, ring->size, memory, offset) &&
           map_at(ring->data + ring->size, ring->size, memory, offset);
}

bool channel_attach(struct channel *channel, int memory)
{
    struct stat file;
    if (fstat(memory, &file) != 0 || (size_t)file.st_size < GRAIN + 2 * RING_SIZE)
        return false;
    *channel = (struct channel){
        .out.size = RING_SIZE,
        .in.size = (size_t)file.st_size - GRAIN - RING_SIZE,
    };
    uint8_t *start =
        mmap(NULL, mapped_size(channel), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return false;
    channel->page = (struct channel_page *)start;
    channel->out.data = start + GRAIN;
    channel->out.counters = &channel->page->out;
    channel->in.data = start + GRAIN + 2 * RING_SIZE;
    channel->in.counters = &channel->page->in;

    /* The gateway forks to start each process, which must never hold another's channel. */
    if (map_at(start, GRAIN, memory, 0) && map_ring(&channel->out, memory, GRAIN) &&
        map_ring(&channel->in, memory, GRAIN + RING_SIZE) &&
        madvise(start, mapped_size(channel), MADV_DONTFORK) == 0)
        return true;
    channel_destroy(channel);
    return false;
}

int channel_create(struct channel *channel, size_t max_message_size)
{
    size_t in_size = MAX(round_up(MESSAGE_PREFIX_SIZE + max_message_size), RING_SIZE);
    int memory = memfd_create("farlight-channel", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (memory < 0)
        return -1;
    if (ftruncate(memory, (off_t)(GRAIN + RING_SIZE + in_size)) == 0 &&
        fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0 &&
        channel_attach(channel, memory))
        return memory;
    int error = errno;
    close(memory);
    errno = error;
    return -1;
}

void channel_destroy(struct channel *channel)
{
    if (channel->page)
        munmap(channel->page, mapped_size(channel));
    *channel = (struct channel){0};
}

void channel_warm(const struct channel *channel)
{
    madvise(channel->in.data, WARM_SIZE, MADV_POPULATE_WRITE);
    madvise(channel->out.data, WARM_SIZE, MADV_POPULATE_WRITE);
}

void ring_wake(const struct ring *ring)
{
    if (atomic_exchange(&ring->counters->asleep, 0))
        syscall(SYS_futex, &ring->counters->asleep, FUTEX_WAKE, 1, NULL, NULL, 0);
}

bool ring_wait(const struct ring *ring, bool (*ready)(void *user), void *user, int millis)
{
    struct timespec deadline = time_of(now_micros() + (uint64_t)MAX(millis, 0) * 1000);
    bool late = millis == 0;
    while (!late && !ready(user)) {
        /* The flag goes up before the last look, so a change after that look finds it up. */
        atomic_store(&ring->counters->asleep, 1);
        late = !ready(user) &&
               syscall(SYS_futex, &ring->counters->asleep, FUTEX_WAIT_BITSET, 1,
                       millis < 0 ? NULL : &deadline, NULL, FUTEX_BITSET_MATCH_ANY) != 0 &&
               errno == ETIMEDOUT;
        atomic_store(&ring->counters->asleep, 0);
    }
    return ready(user);
}

void ring_trim(const struct ring *ring, uint64_t tail, uint64_t head)
{
    uint64_t start = round_up(head);
    uint64_t end = head == tail ? start + ring->size : (tail + ring->size) / GRAIN * GRAIN;
    if (start < end)
        madvise(ring_at(ring, start), end - start, MADV_REMOVE);
}

void ring_discard(const struct ring *ring, uint64_t start, uint64_t end)
{
    uint64_t page = (uint64_t)getpagesize();
    start = (start + page - 1) / page * page;
    end = end / page * page;
    if (start < end)
        madvise(ring_at(ring, start), end - start, MADV_REMOVE);
}
