#include "proto/wire/token.h"

#include <errno.h>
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
    if (tokens->size == TOKENS_MAX * sizeof(struct token))
        return "it holds more than 4096 tokens";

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

const char *tokens_read(struct bytes *tokens, const char *path)
{
    struct bytes lines;
    const char *problem = secret_lines_read(path, &lines);
    if (!problem)
        problem = lines.size ? tokens_parse(tokens, (const char *)lines.data, lines.size)
                             : "it holds no token (a line that starts with # is a comment)";
    secret_destroy(&lines);
    return problem;
}
