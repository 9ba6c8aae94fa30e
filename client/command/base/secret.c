#include "client/command/base/secret.h"

#include <stdio.h>
#include <sys/random.h>

bool make_secret(char secret[SECRET_SIZE])
{
    unsigned long long halves[2];
    if (getrandom(halves, sizeof halves, 0) != sizeof halves)
        return false;
    snprintf(secret, SECRET_SIZE, "%016llx%016llx", halves[0], halves[1]);
    return true;
}
