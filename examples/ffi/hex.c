#include <string.h>

/* The value of a text of hexadecimal digits in lower case, or -1 if it has any other character. */
long long parse_hex(const char *text) {
    static const char digits[] = "0123456789abcdef";
    long long value = 0;
    for (; *text; text++) {
        const char *digit = strchr(digits, *text);
        if (!digit) return -1;
        value = value * 16 + (digit - digits);
    }
    return value;
}
