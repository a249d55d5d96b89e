// Prints the level that a seed names, and how to win it:
//
//     level caves.pcgrl 7 size 48x22 target gold=12

#include <stdio.h>
#include <stdlib.h>

#include "pcgrl.h"

static void check(pcgrl_status status) {
    if (status != PCGRL_OK) {
        fprintf(stderr, "error %d: %s\n", (int)status, pcgrl_last_error());
        exit(1);
    }
}

static pcgrl_generator *load(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    uint8_t *bytes = size >= 0 ? malloc((size_t)size + 1) : NULL;
    if (!bytes) {
        fprintf(stderr, "error: %s cannot be read\n", path);
        exit(1);
    }
    rewind(file);
    size_t length = fread(bytes, 1, (size_t)size, file);
    fclose(file);

    pcgrl_generator *generator;
    check(pcgrl_generator_load(bytes, length, &generator));
    free(bytes);
    return generator;
}

int main(int count, char **words) {
    if (count < 3 || count % 2 == 0) {
        fprintf(stderr, "usage: level GENERATOR.pcgrl SEED [NAME VALUE]...\n");
        return 2;
    }
    pcgrl_generator *generator = load(words[1]);

    pcgrl_request *request;
    check(pcgrl_request_new(generator, &request));
    for (int at = 3; at < count; at += 2) {
        check(pcgrl_request_set(request, words[at], words[at + 1]));
    }
    pcgrl_level *level;
    check(pcgrl_generate(generator, request, strtoull(words[2], NULL, 10), &level));

    // Ask for the length, and then for the text. pcgrl_level_tiles gives numbers in the same way.
    size_t length;
    check(pcgrl_level_text(level, NULL, 0, &length));
    char *text = malloc(length);
    check(pcgrl_level_text(level, text, length, NULL));
    fputs(text, stdout);
    free(text);

    size_t x, y;
    if (pcgrl_level_solution(level, NULL, 0, &length) == PCGRL_OK) {
        check(pcgrl_level_start(level, &x, &y));
        fprintf(stderr, "It is won in %zu moves from (%zu, %zu).\n", length, x, y);
    }

    pcgrl_level_free(level);
    pcgrl_request_free(request);
    pcgrl_generator_free(generator);
    return 0;
}
