#include "proto/base/text.h"

#include <string.h>

void make_one_line(char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\x7f')
            *text = '?';
}

void make_printable(char *text)
{
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            *text = '?';
}

void copy_printable(char *out, size_t capacity, const char *text)
{
    /* The text is checked in the copy, which a peer cannot change. */
    memcpy(out, text, strnlen(text, capacity - 1) + 1);
    out[capacity - 1] = 0;
    make_printable(out);
}
