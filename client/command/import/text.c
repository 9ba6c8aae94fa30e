#include "client/command/import/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/verdict.h"
#include "proto/wire/text_file.h"

void decode_or_give_up(struct bytes *text)
{
    if (!text_decode(text))
        give_up("it is damaged: it starts as UTF-16 or UTF-32 text, and does not go on so");
}

/* The size of what counts as a space here, or 0. Text from a web page has no-break spaces, files
 * that were joined have byte-order marks inside, and old editors end a file with Ctrl-Z. */
static size_t blank_size(const uint8_t *at)
{
    if (at[0] == 0xc2)
        return at[1] == 0xa0 ? 2 : 0;
    if (at[0] == 0xef)
        return at[1] == 0xbb && at[2] == 0xbf ? 3 : 0;
    return at[0] == ' ' || at[0] == '\t' || at[0] == '\f' || at[0] == '\x1a';
}

void tidy_text(struct bytes *text)
{
    decode_or_give_up(text);
    while (text->size && !text->data[text->size - 1])
        text->size--;
    if (memchr(text->data, 0, text->size))
        give_up("it is damaged: it should be text, and has a zero byte in it");
    need_memory(bytes_reserve(text, 2));
    text->data[text->size] = '\n';
    uint8_t *to = text->data, last = '\n';
    for (const uint8_t *from = to, *end = from + text->size; from <= end; from++) {
        size_t blank = (int8_t)*from > ' ' ? 0 : blank_size(from);
        uint8_t character = blank ? ' ' : *from;
        from += blank ? blank - 1 : 0;
        if (character <= ' ' && (last == '\n' || last == ' ')) {
            if (character == ' ' || (character == '\n' && last == '\n'))
                continue;
            to -= character == '\n';
        }
        last = *to++ = character;
    }
    *to = '\0';
    text->size = (size_t)(to - text->data);
}

const char *next_line(const char *at)
{
    const char *end = strchrnul(at, '\n');
    return end + (*end != '\0');
}

int quoted_length(const char *line)
{
    return (int)MIN(strcspn(line, "\n"), 80);
}

char *rest_of_line(const char *at)
{
    return must(strndup(at, strcspn(at, "\n")));
}

static bool end_word(const char **at, const char *end)
{
    if (*end != ' ' && *end != '\n' && *end != '#')
        return false;
    *at = end + (*end == ' ');
    return true;
}

bool take_word(const char **at, const char *word)
{
    size_t size = strlen(word);
    return (**at | ' ') == (*word | ' ') && !strncasecmp(*at, word, size) &&
           end_word(at, *at + size);
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* Such as nan, -inf, or the 1.#QNAN and -nan(ind) of Windows. */
static bool take_non_number(const char **at, const char *start, double *number)
{
    *number = NAN;
    return (!strncasecmp(start, "nan", 3) || !strncasecmp(start, "inf", 3) ||
            !strncmp(start, "1.#", 3)) &&
           end_word(at, start + strcspn(start, " \n"));
}

static double times_power_of_ten(double number, long exponent)
{
    static const double exact[] = {1e0, 1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,
                                   1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17};
    size_t size = (size_t)labs(exponent);
    double power = size < COUNT_OF(exact) ? exact[size] : pow(10, (double)size);
    return exponent < 0 ? number / power : number * power;
}

/* It is several times as fast as strtod, and off by at most the last bit or two of a double. */
bool take_number(const char **at, double *number)
{
    const char *start = *at + (**at == '-' || **at == '+'), *end = start;
    uint64_t digits = 0;
    long exponent = 0;
    bool fraction = false;
    for (; is_digit(*end) || (!fraction && (*end == '.' || *end == ',')); end++) {
        if (!is_digit(*end)) {
            fraction = true;
        } else if (digits < UINT64_MAX / 20) {
            digits = 10 * digits + (uint64_t)(*end - '0');
            exponent -= fraction;
        } else {
            exponent += !fraction;
        }
    }
    if (end - start == fraction || (*end == '#' && end[-1] == '.'))
        return take_non_number(at, start, number);
    if ((*end == 'e' || *end == 'E') && is_digit(end[1 + (end[1] == '-' || end[1] == '+')])) {
        char *rest;
        long written = strtol(end + 1, &rest, 10);
        exponent += CLAMP(written, -1000, 1000);
        end = rest;
    }
    *number = (**at == '-' ? -1 : 1) * times_power_of_ten((double)digits, exponent);
    return end_word(at, end);
}

size_t take_numbers(const char **at, double *numbers, size_t most)
{
    size_t count = 0;
    for (double number; count < most && take_number(at, &number);)
        numbers[count++] = number;
    return count;
}
