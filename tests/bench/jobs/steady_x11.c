/* Preloaded into a program that looks for X events once a frame, so that it draws the same frames
 * on every run: its clock moves only with them, and its libraries get the true one. After a few, it
 * times FRAMES more, saves what the window shows as PICTURE, and ends the program. */
#include <X11/Xutil.h>
#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

enum {
    WARM_UP_FRAMES = 20,
    MILLIS_A_FRAME = 4,
    MICROS_TO_ARRIVE = 200000, /* For the frames that are still on their way to the window. */
};

static long frames;
static Window window;
static uintptr_t program_start, program_end;

/* The program comes first among the loaded objects. */
static int find_program(struct dl_phdr_info *info, size_t size, void *user)
{
    (void)size;
    (void)user;
    program_start = info->dlpi_addr;
    for (const ElfW(Phdr) *part = info->dlpi_phdr; part < info->dlpi_phdr + info->dlpi_phnum;
         part++)
        if (part->p_type == PT_LOAD)
            program_end = info->dlpi_addr + part->p_vaddr + part->p_memsz;
    return 1;
}

static int true_time(clockid_t clock, struct timespec *time)
{
    static __typeof__(&clock_gettime) next;
    if (!next) {
        dl_iterate_phdr(find_program, NULL);
        next = NEXT(clock_gettime);
    }
    return next(clock, time);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
EXPORTED int clock_gettime(clockid_t clock, struct timespec *time)
{
    const uintptr_t caller = (uintptr_t)__builtin_return_address(0);
    const int result = true_time(clock, time);
    const long millis = frames * MILLIS_A_FRAME;
    if (caller >= program_start && caller < program_end)
        *time = (struct timespec){1 + millis / 1000, millis % 1000 * 1000000};
    return result;
}

static bool save_window(Display *display, const char *path)
{
    XWindowAttributes size;
    XGetWindowAttributes(display, window, &size);
    XImage *image = XGetImage(display, window, 0, 0, size.width, size.height, AllPlanes, ZPixmap);
    FILE *file = image ? fopen(path, "wb") : NULL;
    if (!file)
        return false;
    fprintf(file, "P6 %d %d 255\n", size.width, size.height);
    for (int i = 0; i < size.width * size.height; i++) {
        unsigned long pixel = XGetPixel(image, i % size.width, i / size.width);
        fwrite((uint8_t[]){pixel >> 16, pixel >> 8, pixel}, 3, 1, file);
    }
    return fclose(file) == 0;
}

/* NOLINTBEGIN(readability-identifier-naming): these are Xlib's names. */
EXPORTED int XMapWindow(Display *display, Window shown)
{
    window = shown;
    return NEXT(XMapWindow)(display, shown);
}

EXPORTED int XPending(Display *display)
{
    static struct timespec started;
    struct timespec now;
    const char *count = getenv("FRAMES");
    const char *path = getenv("PICTURE");
    true_time(CLOCK_MONOTONIC, &now);
    if (++frames == WARM_UP_FRAMES)
        started = now;
    if (!count || !path || frames != WARM_UP_FRAMES + strtol(count, NULL, 10))
        return NEXT(XPending)(display);
    double millis =
        (double)(now.tv_sec - started.tv_sec) * 1e3 + (double)(now.tv_nsec - started.tv_nsec) / 1e6;
    printf("TIME %g ms\n", millis / (double)(frames - WARM_UP_FRAMES));
    usleep(MICROS_TO_ARRIVE);
    exit(save_window(display, path) ? EXIT_SUCCESS : EXIT_FAILURE);
}
/* NOLINTEND(readability-identifier-naming) */
