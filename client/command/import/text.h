/* Text as people save it, and the words and numbers in it. */
#pragma once

#include "proto/base/bytes.h"

/* As text_decode, for what file_load gave. */
void decode_or_give_up(struct bytes *text);

/* The same. It also trims each line, parts its words with single spaces, ends it with a line feed,
 * and drops it if it is blank. It gives up on a zero byte. The rest here reads such text. */
void tidy_text(struct bytes *text);

const char *next_line(const char *at);

/* How much of a line an error quotes, for "%.*s". */
int quoted_length(const char *line);

/* What is left of the line, for the caller to free. */
char *rest_of_line(const char *at);

/* Each of these moves past what it takes, and past a space after that, or else gives false. A word
 * is taken in either case. A number may have a decimal comma, and need not be finite. */
bool take_word(const char **at, const char *word);
bool take_number(const char **at, double *number);

/* Takes up to `most` numbers, and counts them. */
size_t take_numbers(const char **at, double *numbers, size_t most);
