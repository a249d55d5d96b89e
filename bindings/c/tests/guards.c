// guards LODE_RUNNER OTHER
//
// Misuses every function, and shares a generator between threads. OTHER is a generator of Zelda.

#include <pthread.h>

#include "common.h"

#define IS(status, call) CHECK((call) == PCGRL_##status)
#define SAYS(words) CHECK(strstr(pcgrl_last_error(), words))

enum { ROOM = 1 << 14, THREADS = 4 };

static pcgrl_generator *generator;

static void null_pointers(pcgrl_request *request, pcgrl_level *level) {
    pcgrl_generator *no_generator = generator;
    pcgrl_request *no_request = request;
    pcgrl_level *no_level = level;
    uint8_t tile = 0;
    size_t a, b;
    int32_t meets;

    IS(NULL_POINTER, pcgrl_generator_load(NULL, 10, &no_generator));
    SAYS("`bytes` is NULL");
    IS(NULL_POINTER, pcgrl_request_new(NULL, &no_request));
    IS(NULL_POINTER, pcgrl_generate(NULL, request, 1, &no_level));
    CHECK(!no_generator && !no_request && !no_level);

    IS(NULL_POINTER, pcgrl_generator_load(&tile, 1, NULL));
    IS(NULL_POINTER, pcgrl_generator_size(NULL, &a, &b));
    IS(NULL_POINTER, pcgrl_generator_size(generator, NULL, &b));
    IS(NULL_POINTER, pcgrl_generator_size(generator, &a, NULL));
    IS(NULL_POINTER, pcgrl_generator_stack(NULL, 1, NULL, 0, &a));
    IS(NULL_POINTER, pcgrl_request_new(generator, NULL));
    IS(NULL_POINTER, pcgrl_request_set(NULL, "raw", "true"));
    IS(NULL_POINTER, pcgrl_request_set(request, NULL, "true"));
    IS(NULL_POINTER, pcgrl_request_set(request, "raw", NULL));
    IS(NULL_POINTER, pcgrl_request_follow(NULL, &tile, NULL, 1, 1));
    IS(NULL_POINTER, pcgrl_request_follow(request, NULL, NULL, 1, 1));
    IS(NULL_POINTER, pcgrl_generate(generator, request, 1, NULL));
    IS(NULL_POINTER, pcgrl_generate_watched(NULL, NULL, 1, NULL, NULL, &no_level));
    IS(NULL_POINTER, pcgrl_level_size(NULL, &a, &b));
    IS(NULL_POINTER, pcgrl_level_size(level, NULL, NULL));
    IS(NULL_POINTER, pcgrl_level_start(NULL, &a, &b));
    IS(NULL_POINTER, pcgrl_level_start(level, &a, NULL));
    IS(NULL_POINTER, pcgrl_level_meets_request(NULL, &meets));
    IS(NULL_POINTER, pcgrl_level_meets_request(level, NULL));
    IS(NULL_POINTER, pcgrl_level_skins(NULL, NULL, 0, &a));
    IS(NULL_POINTER, pcgrl_level_approach(NULL, NULL, 0, &a));
    pcgrl_generator_free(NULL);
    pcgrl_request_free(NULL);
    pcgrl_level_free(NULL);
}

// A buffer that is one item short stays as it was, and one that just fits is filled.
#define BUFFERS(function, handle, type)                                   \
    do {                                                                  \
        size_t length = 0, again = 0;                                     \
        OK(function(handle, NULL, 0, &length));                           \
        CHECK(length > 1);                                                \
        type *buffer = malloc(length * sizeof(type));                     \
        buffer[0] = 99;                                                   \
        IS(SHORT_BUFFER, function(handle, buffer, length - 1, &again));   \
        IS(SHORT_BUFFER, function(handle, buffer, 0, NULL));              \
        CHECK(again == length && buffer[0] == 99);                        \
        IS(NULL_POINTER, function(NULL, buffer, length, &again));         \
        IS(NULL_POINTER, function(handle, NULL, length, &again));         \
        IS(NULL_POINTER, function(handle, NULL, 0, NULL));                \
        OK(function(handle, buffer, length, NULL));                       \
        CHECK(buffer[0] != 99 && buffer[length - 1] != 99);               \
        free(buffer);                                                     \
    } while (0)

static void short_buffers(const pcgrl_level *level) {
    BUFFERS(pcgrl_generator_legend, generator, uint32_t);
    BUFFERS(pcgrl_generator_describe, generator, char);
    BUFFERS(pcgrl_level_tiles, level, uint8_t);
    BUFFERS(pcgrl_level_text, level, char);
    BUFFERS(pcgrl_level_solution, level, pcgrl_move);
    BUFFERS(pcgrl_level_play, level, char);
    size_t length;
    IS(NOT_FOUND, pcgrl_level_approach(level, NULL, 0, &length));
    IS(NOT_FOUND, pcgrl_generator_stack(generator, 0, NULL, 0, &length));
}

static void damaged_files(const char *path) {
    size_t length;
    uint8_t *bytes = read_file(path, &length);
    pcgrl_generator *none;
    for (size_t kept = 0; kept < length; kept += kept < 32 ? 1 : length / 50) {
        uint8_t *cut = memcpy(malloc(kept + !kept), bytes, kept);
        pcgrl_status status = pcgrl_generator_load(cut, kept, &none);
        CHECK(!none && (status == PCGRL_DAMAGED_FILE || (kept < 8 && status == PCGRL_FOREIGN_FILE)));
        free(cut);
    }
    for (size_t at = 12; at < length; at += length / 50) {
        bytes[at] ^= 1;
        IS(DAMAGED_FILE, pcgrl_generator_load(bytes, length, &none));
        bytes[at] ^= 1;
    }
    SAYS("copy or export it again");
    IS(SHORT_BUFFER, pcgrl_generator_load(bytes, (size_t)-1, &none));
    bytes[8] += 1;
    IS(NEWER_FILE, pcgrl_generator_load(bytes, length, &none));
    bytes[0] += 1;
    IS(FOREIGN_FILE, pcgrl_generator_load(bytes, length, &none));
    free(bytes);
}

// How generating goes with one part of a request.
static pcgrl_status with(const char *name, const char *value) {
    pcgrl_request *request;
    pcgrl_level *level = NULL;
    OK(pcgrl_request_new(generator, &request));
    pcgrl_status status = pcgrl_request_set(request, name, value);
    if (status == PCGRL_OK) status = pcgrl_generate(generator, request, 1, &level);
    CHECK(!level == (status != PCGRL_OK));
    pcgrl_level_free(level);
    pcgrl_request_free(request);
    return status;
}

static void bad_requests(pcgrl_request *request, const char *other_path) {
    const char *refused[][3] = {
        {"colour", "red", "use size, guarantee"}, {"size", "wide", "32x22"},
        {"size", "1x1", "larger size"},           {"size", "4096x4096", "size"},
        {"guarantee", "fun", "completable"},      {"target", "gold", "gold=20"},
        {"target", "dragons=3", "dragons"},       {"pin", "??\n?~", "line 2"},
        {"negative", "", "negative: "},           {"raw", "yes", "true or false"},
        {"endless", "true", "do not join up"},    {"random-shape", "true", "takes no"},
        {"budget", "-1", "whole number"},         {"size", "\xff", "UTF-8"},
    };
    for (size_t at = 0; at < sizeof refused / sizeof *refused; at++) {
        IS(BAD_REQUEST, with(refused[at][0], refused[at][1]));
        SAYS(refused[at][2]);
    }
    IS(INFEASIBLE, with("pin", "????????\n?-#-#-#?\n?#-#-#-?\n?-#-#-#?\n????????"));
    uint8_t tile = 0;
    IS(BAD_REQUEST, pcgrl_request_follow(request, &tile, NULL, 0, 1));
    IS(BAD_REQUEST, pcgrl_request_follow(request, &tile, NULL, (size_t)-1, 2));

    pcgrl_generator *other = load(other_path);
    pcgrl_level *level;
    IS(BAD_REQUEST, pcgrl_generate(other, request, 1, &level));
    OK(pcgrl_generate(other, NULL, 1, &level));
    pcgrl_generator_free(other);
    size_t length;
    IS(NOT_FOUND, pcgrl_level_solution(level, NULL, 0, &length));
    OK(pcgrl_level_text(level, NULL, 0, &length));
    pcgrl_level_free(level);
}

static int32_t cancel_at_ten(void *context, uint64_t steps, size_t attempts) {
    CHECK(steps == (*(uint64_t *)context)++ && attempts == 0);
    return steps == 10;
}

static void bounds(void) {
    IS(OUT_OF_BUDGET, with("budget", "10"));
    OK(with("budget", "1000000"));
    uint64_t calls = 0;
    pcgrl_level *level;
    IS(CANCELLED, pcgrl_generate_watched(generator, NULL, 1, cancel_at_ten, &calls, &level));
    CHECK(calls == 11 && !level);
}

// Rejects each gold in the eight columns on the left, and counts its calls.
static int32_t no_gold_left(void *context, const pcgrl_level *level, pcgrl_flaws *flaws) {
    static char text[ROOM];
    size_t width, height;
    int32_t rejects = 0;
    OK(pcgrl_level_size(level, &width, &height));
    OK(pcgrl_level_text(level, text, ROOM, NULL));
    for (size_t at = 0; text[at]; at++) {
        if (text[at] != 'G' || at % (width + 1) >= 8) continue;
        rejects = 1;
        if (flaws) OK(pcgrl_flaws_add(flaws, at % (width + 1), at / (width + 1)));
    }
    return ++*(int *)context > 1000 ? 7 : rejects;
}

static void checks(void) {
    pcgrl_request *request;
    pcgrl_level *level;
    int calls = 0;
    OK(pcgrl_request_new(generator, &request));
    OK(pcgrl_request_set(request, "guarantee", "completable"));
    IS(NULL_POINTER, pcgrl_request_check(request, NULL, NULL));
    IS(NULL_POINTER, pcgrl_flaws_add(NULL, 0, 0));
    OK(pcgrl_request_check(request, no_gold_left, &calls));
    OK(pcgrl_generate(generator, request, 1, &level));
    CHECK(calls > 1 && no_gold_left(&calls, level, NULL) == 0);
    pcgrl_level_free(level);
    calls = 1000;
    IS(CHECK_FAILED, pcgrl_generate(generator, request, 1, &level));
    SAYS("returned 7");
    pcgrl_request_free(request);
}

typedef struct {
    uint64_t seed;
    char text[ROOM];
} Job;

static void *work(void *context) {
    Job *job = context;
    pcgrl_level *level;
    OK(pcgrl_generate(generator, NULL, job->seed, &level));
    OK(pcgrl_level_text(level, job->text, ROOM, NULL));
    pcgrl_level_free(level);
    IS(NULL_POINTER, pcgrl_level_size(NULL, NULL, NULL));
    return NULL;
}

static void threads(void) {
    static Job shared[THREADS], alone;
    pthread_t started[THREADS];
    IS(OUT_OF_BUDGET, with("budget", "0"));
    for (int at = 0; at < THREADS; at++) {
        shared[at].seed = (uint64_t)at;
        CHECK(pthread_create(&started[at], NULL, work, &shared[at]) == 0);
    }
    for (int at = 0; at < THREADS; at++) pthread_join(started[at], NULL);
    SAYS("budget");
    for (int at = 0; at < THREADS; at++) {
        alone.seed = shared[at].seed;
        work(&alone);
        CHECK(strcmp(alone.text, shared[at].text) == 0);
        CHECK(strcmp(alone.text, shared[(at + 1) % THREADS].text) != 0);
    }
}

int main(int count, char **words) {
    CHECK(count == 3 && strcmp(pcgrl_last_error(), "") == 0);
    generator = load(words[1]);
    pcgrl_request *request;
    pcgrl_level *level;
    OK(pcgrl_request_new(generator, &request));
    OK(pcgrl_request_set(request, "guarantee", "beatable"));
    OK(pcgrl_generate(generator, request, 1, &level));
    char proved[16];
    size_t length;
    OK(pcgrl_level_guarantee(level, proved, sizeof proved, &length));
    CHECK(strcmp(proved, "beatable") == 0);

    null_pointers(request, level);
    short_buffers(level);
    damaged_files(words[1]);
    bad_requests(request, words[2]);
    bounds();
    checks();
    threads();

    pcgrl_level_free(level);
    pcgrl_request_free(request);
    pcgrl_generator_free(generator);
    printf("pcgrl %s refuses each misuse with a code.\n", pcgrl_version());
    return 0;
}
