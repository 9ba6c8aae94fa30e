/* The gateway's side of a process's channel. */
#include "server/gateway/process.h"

void process_assign(struct process *process, process_changed *changed, void *user)
{
    process->changed = changed;
    process->user = user;
    process->channel.page->taken = 1;
}

bool process_look(struct process *process)
{
    uint64_t read = process->channel.page->in.tail;
    uint64_t written = process->channel.page->out.head;
    if (read < process->in.tail || read > process->in.head || written < process->out.head ||
        written - process->out.tail > process->channel.out.size)
        return false;
    process->in.tail = read;
    process->out.head = written;
    return true;
}

static bool fits(const struct process *process, size_t size)
{
    return process->in.head + size - process->in.tail <= process->channel.in.size;
}

bool process_has_room(struct process *process, size_t size)
{
    if (fits(process, size))
        return true;

    /* The flag goes up before the last look, so room that is made after that look is told of. */
    process->channel.page->starved = 1;
    return process_look(process) && fits(process, size);
}

void process_give(struct process *process, size_t size)
{
    process->in.head += size;
    process->channel.page->starved = 0;
    process->channel.page->in.head = process->in.head;
    ring_wake(&process->channel.in);
}

void process_release(struct process *process, uint64_t count)
{
    if (count <= process->out.tail)
        return;
    if (process->thrifty)
        ring_discard(&process->channel.out, process->out.tail, count);
    process->out.tail = count;
    process->channel.page->out.tail = count;
    ring_wake(&process->channel.out);
}
