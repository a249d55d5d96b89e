// What the test programs share. Each takes a generator file first.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pcgrl.h"

#define CHECK(claim)                                                                        \
    do {                                                                                    \
        if (!(claim)) {                                                                     \
            fprintf(stderr, "%s:%d: not so: %s (%s)\n", __FILE__, __LINE__, #claim,         \
                    pcgrl_last_error());                                                    \
            exit(1);                                                                        \
        }                                                                                   \
    } while (0)
#define OK(call) CHECK((call) == PCGRL_OK)

// The block is no longer than the file, so that Valgrind sees a read past its end.
static uint8_t *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    *length = (size_t)ftell(file);
    rewind(file);
    uint8_t *bytes = malloc(*length);
    CHECK(fread(bytes, 1, *length, file) == *length);
    fclose(file);
    return bytes;
}

static pcgrl_generator *load(const char *path) {
    size_t length;
    uint8_t *bytes = read_file(path, &length);
    pcgrl_generator *generator;
    OK(pcgrl_generator_load(bytes, length, &generator));
    free(bytes);
    return generator;
}
