// levels GENERATOR COUNT [NAME VALUE]...
//
// Prints a line of JSON for each seed from 0: its level's tiles, skins and solution, the
// milliseconds that making it took, the longest of those with no call of the watcher, and the bytes
// that are then allocated. If the request is endless, each level follows the last, with the seed 0.

#define _POSIX_C_SOURCE 199309L
#include <malloc.h>
#include <time.h>

#include "common.h"

enum { ROOM = 1 << 16 };

typedef struct {
    double last, longest;
} Gaps;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static int32_t watch(void *context, uint64_t steps, size_t attempts) {
    (void)steps, (void)attempts;
    Gaps *gaps = context;
    double time = now();
    if (time - gaps->last > gaps->longest) gaps->longest = time - gaps->last;
    gaps->last = time;
    return 0;
}

#define PRINT(name, items, count)                                                          \
    printf("\"" name "\":[");                                                              \
    for (size_t at = 0; at < (count); at++) printf("%s%d", at ? "," : "", (items)[at]);    \
    printf("],")

int main(int count, char **words) {
    static uint8_t tiles[ROOM];
    static uint16_t skins[ROOM];
    static pcgrl_move moves[ROOM];
    CHECK(count >= 3);
    pcgrl_generator *generator = load(words[1]);
    pcgrl_request *request;
    OK(pcgrl_request_new(generator, &request));
    int is_endless = 0;
    for (int at = 3; at + 1 < count; at += 2) {
        OK(pcgrl_request_set(request, words[at], words[at + 1]));
        is_endless |= strcmp(words[at], "endless") == 0;
    }
    for (int number = 0; number < atoi(words[2]); number++) {
        pcgrl_level *level;
        double start = now();
        Gaps gaps = {start, 0};
        uint64_t seed = is_endless ? 0 : (uint64_t)number;
        OK(pcgrl_generate_watched(generator, request, seed, watch, &gaps, &level));
        watch(&gaps, 0, 0);

        size_t width, height, skinned, solved = 0;
        OK(pcgrl_level_size(level, &width, &height));
        OK(pcgrl_level_tiles(level, tiles, ROOM, NULL));
        OK(pcgrl_level_skins(level, skins, ROOM, &skinned));
        pcgrl_status status = pcgrl_level_solution(level, moves, ROOM, &solved);
        CHECK(status == PCGRL_OK || status == PCGRL_NOT_FOUND);
        pcgrl_level_free(level);
        if (is_endless) {
            OK(pcgrl_request_follow(request, tiles, skinned ? skins : NULL, width, height));
        }

        printf("{\"width\":%zu,", width);
        PRINT("tiles", tiles, width * height);
        PRINT("skins", skins, skinned);
        PRINT("solution", moves, solved);
        struct mallinfo2 memory = mallinfo2();
        printf("\"ms\":%f,\"gap\":%f,\"memory\":%zu}\n", gaps.last - start, gaps.longest,
               memory.uordblks + memory.hblkhd);
    }
    pcgrl_request_free(request);
    pcgrl_generator_free(generator);
    return 0;
}
