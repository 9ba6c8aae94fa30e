#include "client/command/output/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/command/base/complain.h"

enum {
    BAR_WIDTH = 24,
    BAR_INTERVAL = 100000, /* Microseconds. */
    LOG_INTERVAL = 10000000,
    LOG_STEPS = 10, /* A log also gets a line at each tenth of the work. */
};

void progress_init(struct progress *progress, size_t inputs, bool quiet)
{
    *progress = (struct progress){
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .quiet = quiet,
        .terminal = isatty(STDERR_FILENO),
        .inputs = inputs,
        .start = now_micros(),
    };
}

void progress_expect(struct progress *progress, size_t pictures)
{
    pthread_mutex_lock(&progress->lock);
    progress->opened++;
    progress->expected += pictures;
    pthread_mutex_unlock(&progress->lock);
}

/* A line that wrapped could not be replaced, so it is cut to the terminal's width. */
static void show_bar(size_t filled, const char *figures)
{
    char bar[BAR_WIDTH + 1] = "", line[160];
    memset(bar, '-', BAR_WIDTH);
    memset(bar, '#', filled);
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    snprintf(line, window.ws_col ? MIN(window.ws_col, sizeof line) : sizeof line, "[%s] %s", bar,
             figures);
    show_passing_line(line);
}

static void tell(struct progress *progress, size_t total, uint64_t elapsed)
{
    double rate = (double)progress->saved * 1e6 / (double)MAX(elapsed, 1);
    unsigned long left = (unsigned long)((double)(total - progress->saved) / rate + 0.5);
    char figures[128];
    snprintf(figures, sizeof figures, "%zu of %zu frames, %.1f a second, %lu:%02lu left",
             progress->saved, total, rate, left / 60, left % 60);
    if (progress->terminal)
        show_bar(BAR_WIDTH * progress->saved / total, figures);
    else
        complain("%s", figures);
    progress->last_told = elapsed;
}

void progress_advance(struct progress *progress)
{
    pthread_mutex_lock(&progress->lock);
    size_t saved = ++progress->saved;
    /* The inputs still to come are taken to be like those so far. */
    size_t total = progress->expected * progress->inputs / progress->opened;
    uint64_t elapsed = now_micros() - progress->start, silence = elapsed - progress->last_told;
    bool step = total > LOG_STEPS && saved * LOG_STEPS / total > (saved - 1) * LOG_STEPS / total;
    bool due = progress->terminal ? saved == 1 || silence >= BAR_INTERVAL
                                  : step || silence >= LOG_INTERVAL;
    if (due && saved < total && !progress->quiet)
        tell(progress, total, elapsed);
    pthread_mutex_unlock(&progress->lock);
}
