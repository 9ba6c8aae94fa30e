/* Makes what no one else can guess. */
#pragma once

#include <stdbool.h>

enum {
    SECRET_SIZE = 33 /* 128 bits in hexadecimal digits, and a zero byte. */
};

/* False, with errno set, if the system has no random numbers. */
bool make_secret(char secret[SECRET_SIZE]);
