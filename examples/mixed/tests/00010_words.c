#include "words.h"
#include <stdio.h>

static int checks;

static void check(const char *name, int holds) {
    printf("%sok %d - %s\n", holds ? "" : "not ", ++checks, name);
}

int main(void) {
    check("an empty text has no words", count_words("") == 0);
    check("spaces in a row count once", count_words(" a  b ") == 2);
    printf("1..%d\n", checks);
    return 0;
}
