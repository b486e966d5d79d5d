#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double sum_of_input(void) {
    double sum = 0, number;
    while (scanf("%lf", &number) == 1) sum += number;
    return sum;
}

static double apply(const char *operation, double a, double b) {
    if (strcmp(operation, "add") == 0) return a + b;
    if (strcmp(operation, "divide") == 0) return a / b;
    /* The crash that the tests expect. */
    abort();
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "sum") == 0) {
        printf("%g\n", sum_of_input());
    } else if (argc == 4) {
        printf("%g\n", apply(argv[1], atof(argv[2]), atof(argv[3])));
    } else {
        fputs("usage: calc add|divide A B, or calc sum\n", stderr);
        return 2;
    }
    return 0;
}
