/* Tokens as users keep them. Both ends read them alike, so that one file serves both. */
#pragma once

#include "proto/wire/text_file.h"

#define TOKEN_MAX_SIZE ((size_t)1024)
#define TOKENS_MAX ((size_t)4096)

/* What follows the token is zero, so that comparing whole structs hides the token's length. */
struct token {
    size_t size;
    uint8_t data[TOKEN_MAX_SIZE];
};

/* These append a struct token for each line that is not blank, without the space around it. They
 * return NULL, or what is wrong, which finding no token is too. secret_destroy frees them. */
const char *tokens_parse(struct bytes *tokens, const char *text, size_t size);
const char *tokens_read(struct bytes *tokens, const char *path);
