#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct operation {
    const char *name;
    double (*apply)(double, double);
};

static double add(double a, double b) { return a + b; }
static double divide(double a, double b) { return a / b; }

static const struct operation operations[] = {{"add", add}, {"divide", divide}};

static const struct operation *find(const char *name) {
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++)
        if (strcmp(operations[i].name, name) == 0) return &operations[i];
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: calc add|divide A B\n", stderr);
        return 2;
    }
    /* The crash that the tests expect: nothing checks for an unknown operation. */
    printf("%g\n", find(argv[1])->apply(atof(argv[2]), atof(argv[3])));
    return 0;
}
