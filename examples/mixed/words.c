#include "words.h"
#include <ctype.h>

int count_words(const char *text) {
    int words = 0;
    for (int after_space = 1; *text; text++) {
        int is_space = isspace((unsigned char)*text);
        words += after_space && !is_space;
        after_space = is_space;
    }
    return words;
}
