#include "client/command/base/color.h"

#include <stdlib.h>
#include <string.h>

bool color_parse(const char *text, float color[4])
{
    static const char *const names[][2] = {
        {"black", "#000000"}, {"white", "#ffffff"}, {"transparent", "#00000000"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!strcasecmp(text, names[i][0]))
            text = names[i][1];
    }
    if (*text++ != '#')
        return false;
    size_t digits = strspn(text, "0123456789abcdefABCDEF");
    if (text[digits] || (digits != 6 && digits != 8))
        return false;

    unsigned long bits = strtoul(text, NULL, 16);
    if (digits == 6)
        bits = bits << 8 | 0xff;
    for (int i = 0; i < 4; i++)
        color[i] = (float)(bits >> (24 - 8 * i) & 0xff) / 255;
    return true;
}
