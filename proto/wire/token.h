/* Tokens as users keep them. Both ends read them alike, so that one file serves both. */
#pragma once

#include "proto/base/bytes.h"

#define TOKEN_MAX_SIZE ((size_t)1024)
#define TOKEN_FILE_MAX_SIZE (64 * KIB)

/* What follows the token is zero, so that comparing whole structs hides the token's length. */
struct token {
    size_t size;
    uint8_t data[TOKEN_MAX_SIZE];
};

/* These append a struct token for each line that is not blank, without the space around it. They
 * return NULL, or what is wrong, which finding no token is too. */
const char *tokens_parse(struct bytes *tokens, const char *text, size_t size);

/* The file may be UTF-8 or UTF-16, with or without a byte order mark. */
const char *tokens_read(struct bytes *tokens, const char *path);

/* Wipes the tokens and frees them. */
void tokens_destroy(struct bytes *tokens);
