#include "proto/wire/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static int read_rest(int file, size_t limit, struct bytes *contents)
{
    struct stat facts;
    if (fstat(file, &facts))
        return errno;
    for (size_t more = (size_t)facts.st_size;; more = 0) {
        if (contents->size + more > limit)
            return EFBIG;
        if (!bytes_reserve(contents, more + 2))
            return ENOMEM;
        uint8_t *end = contents->data + contents->size;
        ssize_t got = TEMP_FAILURE_RETRY(read(file, end, contents->capacity - contents->size - 1));
        if (got <= 0) {
            *end = '\0';
            return got ? errno : 0;
        }
        contents->size += (size_t)got;
    }
}

int file_load(const char *path, size_t limit, struct bytes *contents)
{
    *contents = (struct bytes){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    int error = read_rest(file, limit, contents);
    close(file);
    return error;
}

/* Without a mark, the zero bytes of the first two characters tell, as those are ASCII. */
static const char *wide_encoding(const struct bytes *text)
{
    const uint8_t *at = text->data;
    if (text->size < 4)
        return NULL;
    if (!memcmp(at, "\xff\xfe\0\0", 4) || !memcmp(at, "\0\0\xfe\xff", 4))
        return "UTF-32";
    if (!memcmp(at, "\xff\xfe", 2) || !memcmp(at, "\xfe\xff", 2))
        return "UTF-16";
    if (at[0] && !at[1] && at[2] && !at[3])
        return "UTF-16LE";
    return !at[0] && at[1] && !at[2] && at[3] ? "UTF-16BE" : NULL;
}

static bool convert_to_utf8(struct bytes *text, const char *encoding)
{
    struct bytes converted = {0};
    size_t left = text->size, room = text->size / 2 * 3;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    bool done = bytes_reserve(&converted, room + 1);
    char *from = (char *)text->data, *to = (char *)converted.data;
    done = done && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (!done) {
        bytes_destroy(&converted);
        return false;
    }
    *to = '\0';
    converted.size = (size_t)(to - (char *)converted.data);
    bytes_destroy(text);
    *text = converted;
    return true;
}

bool text_decode(struct bytes *contents)
{
    const char *encoding = wide_encoding(contents);
    if (encoding && !convert_to_utf8(contents, encoding))
        return false;
    uint8_t *text = contents->data;
    size_t start = 0, size = 0;
    /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): a loaded file always has data. */
    while (!strncmp((char *)text + start, BYTE_ORDER_MARK, 3))
        start += 3;
    if (!start && !memchr(text, '\r', contents->size))
        return true;
    for (size_t at = start; at < contents->size; at++) {
        if (text[at] != '\r')
            text[size++] = text[at];
        else if (text[at + 1] != '\n')
            text[size++] = '\n';
    }
    text[size] = '\0';
    contents->size = size;
    return true;
}

/* The size of the blank that starts or ends at `text`, or 0. Text that was pasted from a page has
 * no-break spaces, and files that were joined have byte-order marks inside them. */
static size_t blank_size(const char *text, size_t size, bool at_end)
{
    static const char *const blanks[] = {" ", "\t", "\xc2\xa0", BYTE_ORDER_MARK};
    for (size_t i = 0; i < COUNT_OF(blanks); i++) {
        size_t length = strlen(blanks[i]);
        if (length <= size && memcmp(text + (at_end ? size - length : 0), blanks[i], length) == 0)
            return length;
    }
    return 0;
}

/* No line grows, but for the last, whose line feed can take the place of the zero behind it. */
static void tidy_lines(struct bytes *lines)
{
    char *text = (char *)lines->data;
    size_t kept = 0;
    for (size_t start = 0, next; start < lines->size; start = next) {
        size_t size = strcspn(text + start, "\n");
        next = start + size + 1;
        for (size_t blank; (blank = blank_size(text + start, size, false)); size -= blank)
            start += blank;
        for (size_t blank; (blank = blank_size(text + start, size, true));)
            size -= blank;
        if (size > 0 && text[start] != '#') {
            memmove(text + kept, text + start, size);
            kept += size;
            text[kept++] = '\n';
        }
    }
    lines->size = kept;
}

const char *secret_lines_read(const char *path, struct bytes *lines)
{
    int error = file_load(path, MIB, lines);
    if (error)
        return error == EFBIG ? "it is larger than 1 MiB" : strerror(error);
    if (!text_decode(lines) || memchr(lines->data, 0, lines->size))
        return "it is not text";
    tidy_lines(lines);
    return NULL;
}

void secret_destroy(struct bytes *secret)
{
    if (secret->data)
        explicit_bzero(secret->data, secret->capacity);
    bytes_destroy(secret);
}
