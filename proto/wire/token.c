#include "proto/wire/token.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *add_line(struct bytes *tokens, const uint8_t *line, size_t size)
{
    for (; size > 0 && (line[0] == ' ' || line[0] == '\t'); size--)
        line++;
    while (size > 0 && (line[size - 1] == ' ' || line[size - 1] == '\t'))
        size--;
    if (size == 0)
        return NULL;
    if (size > TOKEN_MAX_SIZE)
        return "a token is longer than 1024 bytes";
    for (size_t i = 0; i < size; i++)
        if (line[i] < ' ')
            return "a token is not text";

    struct token *token = bytes_extend(tokens, sizeof *token);
    if (!token)
        return strerror(ENOMEM);
    *token = (struct token){.size = size};
    memcpy(token->data, line, size);
    return NULL;
}

const char *tokens_parse(struct bytes *tokens, const char *text, size_t size)
{
    size_t start = size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    for (size_t end = start; end <= size; end++) {
        if (end < size && text[end] != '\n' && text[end] != '\r')
            continue;
        const char *problem = add_line(tokens, (const uint8_t *)text + start, end - start);
        if (problem)
            return problem;
        start = end + 1;
    }
    return tokens->size ? NULL : "it holds no token";
}

/* Returns the kind of UTF-16 that the text is in, or NULL. */
static const char *wide_encoding(const char *text, size_t size)
{
    if (size < 2)
        return NULL;
    if (memcmp(text, "\xff\xfe", 2) == 0 || text[1] == 0)
        return "UTF-16LE";
    return memcmp(text, "\xfe\xff", 2) == 0 || text[0] == 0 ? "UTF-16BE" : NULL;
}

/* `narrow` has room for twice the text's size. */
static const char *parse_any_encoding(struct bytes *tokens, char *text, size_t size, char *narrow)
{
    const char *encoding = wide_encoding(text, size);
    if (!encoding)
        return tokens_parse(tokens, text, size);

    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return "it is UTF-16, which this system cannot convert";
    char *end = narrow;
    size_t room = 2 * size;
    iconv(converter, &text, &size, &end, &room);
    iconv_close(converter);
    return size ? "a token is not text" : tokens_parse(tokens, narrow, (size_t)(end - narrow));
}

const char *tokens_read(struct bytes *tokens, const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return strerror(errno);
    const char *problem = strerror(ENOMEM);
    char *text = malloc(3 * TOKEN_FILE_MAX_SIZE);
    if (text) {
        size_t size = fread(text, 1, TOKEN_FILE_MAX_SIZE + 1, file);
        if (ferror(file))
            problem = strerror(errno);
        else if (size > TOKEN_FILE_MAX_SIZE)
            problem = "it is larger than 64 KiB";
        else
            problem = parse_any_encoding(tokens, text, size, text + size);
        explicit_bzero(text, MIN(3 * size, 3 * TOKEN_FILE_MAX_SIZE));
    }
    free(text);
    fclose(file);
    return problem;
}

void tokens_destroy(struct bytes *tokens)
{
    if (tokens->data)
        explicit_bzero(tokens->data, tokens->size);
    bytes_destroy(tokens);
}
