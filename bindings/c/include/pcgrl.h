// Makes levels from a generator file that `pcgrl export` wrote. docs/c.md is the manual.
// This header is generated from bindings/c/src.
//
// Every function that can fail returns a pcgrl_status, and pcgrl_last_error() then says why.
//
// A pointer is NULL, or else valid for what its type and length say. A handle is one that this
// library gave, and that has not been freed. NULL is refused unless the function says otherwise.
// Text is UTF-8, and ends with a zero.
//
// A function that takes (buffer, capacity, length) copies into the caller's buffer, which has room for
// `capacity` items. It sets *length to the number that there are, and for text that counts the zero.
// If they do not fit it copies none, and returns PCGRL_SHORT_BUFFER. Give NULL and 0 to learn the
// length alone. `length` may be NULL.
//
// Any number of threads may use a handle at once, so long as they all take it as const.

#ifndef PCGRL_H
#define PCGRL_H

#include <stddef.h>
#include <stdint.h>

// How a call went. Later releases may add codes.
enum pcgrl_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It went well.
  PCGRL_OK = 0,
  // A pointer that is needed is NULL.
  PCGRL_NULL_POINTER = 1,
  // The buffer is too short for what was to be copied into it, or cannot have the length given.
  PCGRL_SHORT_BUFFER = 2,
  // The bytes are no generator file.
  PCGRL_FOREIGN_FILE = 3,
  // The file is from a later release.
  PCGRL_NEWER_FILE = 4,
  // The file was cut short or changed, or makes no sense.
  PCGRL_DAMAGED_FILE = 5,
  // A part of the request cannot be read, or this generator refuses it.
  PCGRL_BAD_REQUEST = 6,
  // It is certain that no level fits the request.
  PCGRL_INFEASIBLE = 7,
  // Too many attempts in a row failed.
  PCGRL_GAVE_UP = 8,
  // The request's budget of steps was spent.
  PCGRL_OUT_OF_BUDGET = 9,
  // The watcher ended the work.
  PCGRL_CANCELLED = 10,
  // The level or the generator has no such thing.
  PCGRL_NOT_FOUND = 11,
  // A fault in this library. The handles can still be used.
  PCGRL_INTERNAL_ERROR = 12,
  // The request's check returned neither 0 nor 1.
  PCGRL_CHECK_FAILED = 13,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pcgrl_status pcgrl_status;
#else
typedef int32_t pcgrl_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What the player does in one turn. A fall is a move down for each tile.
enum pcgrl_move
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  PCGRL_LEFT = 0,
  PCGRL_RIGHT = 1,
  PCGRL_UP = 2,
  PCGRL_DOWN = 3,
  PCGRL_WAIT = 4,
  PCGRL_DIG_LEFT = 5,
  PCGRL_DIG_RIGHT = 6,
  PCGRL_UP_LEFT = 7,
  PCGRL_UP_RIGHT = 8,
  PCGRL_DOWN_LEFT = 9,
  PCGRL_DOWN_RIGHT = 10,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pcgrl_move pcgrl_move;
#else
typedef uint8_t pcgrl_move;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The places that a check wants repaired.
typedef struct pcgrl_flaws pcgrl_flaws;

// All that making levels needs.
typedef struct pcgrl_generator pcgrl_generator;

// A level's tiles, and the moves that win it.
typedef struct pcgrl_level pcgrl_level;

// What levels are asked to be. One can serve for any number of them.
typedef struct pcgrl_request pcgrl_request;

// Is called with each level that meets the rest of the request, on the thread that generates. It
// returns 0 to pass the level and 1 to reject it, and anything else ends the work with
// PCGRL_CHECK_FAILED. `level` and `flaws` last only for the call. It must not throw or longjmp, nor
// free anything that is in use.
typedef int32_t (*pcgrl_check)(void *context, const pcgrl_level *level, pcgrl_flaws *flaws);

// Is called before each step, on the thread that generates, with the steps taken and the attempts
// that have ended. It returns 0 to go on, and anything else to cancel. It must not throw or longjmp,
// nor change or free the generator or the request.
typedef int32_t (*pcgrl_watch)(void *context, uint64_t steps, size_t attempts);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds a check that every level must pass. `context` is handed to it, and may be NULL.
pcgrl_status pcgrl_request_check(pcgrl_request *request, pcgrl_check check, void *context);

// Names a place to repair if the level is rejected, as its column and row from 0 at the top left.
// A level that is rejected with none is made again.
pcgrl_status pcgrl_flaws_add(pcgrl_flaws *flaws, size_t x, size_t y);

// Reads the bytes of a generator file, which are not needed afterwards.
// On a failure *generator is NULL.
pcgrl_status pcgrl_generator_load(const uint8_t *bytes, size_t length, pcgrl_generator **generator);

// Frees a generator, or ignores NULL. Its levels and requests stay valid.
void pcgrl_generator_free(pcgrl_generator *generator);

// The size of its levels in tiles, unless a request gives another.
pcgrl_status pcgrl_generator_size(const pcgrl_generator *generator, size_t *width, size_t *height);

// Copies the character of each tile's number, as a Unicode code point.
pcgrl_status pcgrl_generator_legend(const pcgrl_generator *generator,
                                    uint32_t *buffer,
                                    size_t capacity,
                                    size_t *length);

// If it learnt from maps, copies what each of their layers holds at a place that has this skin,
// from the bottom up: Tiled's global tile ID, an IntGrid value, one more than LDtk's tile ID, or a
// table's number. 0 is nothing. A skin of 0 is PCGRL_NOT_FOUND.
pcgrl_status pcgrl_generator_stack(const pcgrl_generator *generator,
                                   uint16_t skin,
                                   int64_t *buffer,
                                   size_t capacity,
                                   size_t *length);

// Copies a JSON object: the "game"'s name, the "width" and "height", the "character", "name" and
// "roles" of each of its "tiles", and the names of its maps' "layers".
pcgrl_status pcgrl_generator_describe(const pcgrl_generator *generator,
                                      char *buffer,
                                      size_t capacity,
                                      size_t *length);

// Makes the level of `pcgrl generate --count 1 --seed SEED`. `request` may be NULL.
// On a failure *level is NULL.
pcgrl_status pcgrl_generate(const pcgrl_generator *generator,
                            const pcgrl_request *request,
                            uint64_t seed,
                            pcgrl_level **level);

// Makes the same level, unless `watch` cancels the work. It and its `context` may be NULL too.
pcgrl_status pcgrl_generate_watched(const pcgrl_generator *generator,
                                    const pcgrl_request *request,
                                    uint64_t seed,
                                    pcgrl_watch watch,
                                    void *context,
                                    pcgrl_level **level);

// Frees a level, or ignores NULL.
void pcgrl_level_free(pcgrl_level *level);

// Its size in tiles.
pcgrl_status pcgrl_level_size(const pcgrl_level *level, size_t *width, size_t *height);

// Copies its tiles' numbers, row by row from the top left.
pcgrl_status pcgrl_level_tiles(const pcgrl_level *level,
                               uint8_t *buffer,
                               size_t capacity,
                               size_t *length);

// Copies the skin of each tile, for pcgrl_generator_stack. Unless it comes from maps, it has none.
pcgrl_status pcgrl_level_skins(const pcgrl_level *level,
                               uint16_t *buffer,
                               size_t capacity,
                               size_t *length);

// Copies it as text, with a line for each row.
pcgrl_status pcgrl_level_text(const pcgrl_level *level,
                              char *buffer,
                              size_t capacity,
                              size_t *length);

// Sets *meets to 1 if it meets its request, and to 0 if not, which only a raw level can.
pcgrl_status pcgrl_level_meets_request(const pcgrl_level *level, int32_t *meets);

// Copies the name of what was proved of it, such as "completable". In Lode Runner, only "beatable"
// means that it was won against its guards. If nothing was proved, it is PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_guarantee(const pcgrl_level *level,
                                   char *buffer,
                                   size_t capacity,
                                   size_t *length);

// The place at which play starts. In mazes, Zelda and Sokoban it is PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_start(const pcgrl_level *level, size_t *x, size_t *y);

// Copies the moves that win it from there. A completable or solvable level comes with them. For any
// other, the first call makes a short search, which may end in PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_solution(const pcgrl_level *level,
                                  pcgrl_move *buffer,
                                  size_t capacity,
                                  size_t *length);

// In a game with physics, copies the keys that win it from there, a byte for each frame. That is the sum
// of 1 for left, 2 for right, 4 for up, 8 for down and 16 for jump. In any other it is PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_keys(const pcgrl_level *level,
                              uint8_t *buffer,
                              size_t capacity,
                              size_t *length);

// In a stretch that follows another, copies the moves from where that one's solution ends to this
// one's start. In any other level it is PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_approach(const pcgrl_level *level,
                                  pcgrl_move *buffer,
                                  size_t capacity,
                                  size_t *length);

// In Lode Runner, copies keys that beat the guards, as the line of JSON that `pcgrl replay` takes.
// A beatable level comes with them. For any other, the first call makes a short search, which may
// end in PCGRL_NOT_FOUND.
pcgrl_status pcgrl_level_play(const pcgrl_level *level,
                              char *buffer,
                              size_t capacity,
                              size_t *length);

// Starts a request for a generator, which asks for what that was trained for.
// On a failure *request is NULL.
pcgrl_status pcgrl_request_new(const pcgrl_generator *generator, pcgrl_request **request);

// Frees a request, or ignores NULL.
void pcgrl_request_free(pcgrl_request *request);

// Sets a part of a request, as the flag of `pcgrl generate` with that name does. Where a flag takes
// a file, give its text. A failure leaves the request as it was.
//
//     "size"               "48x22"
//     "guarantee"          "beatable"
//     "target"             "gold=12" or "coin=8..12". Each call adds one
//     "max-run"            "ladder=6". Each call adds one
//     "pin"                a level in which ? is free
//     "negative"           a level. Each call adds one
//     "after"              the stretch to follow
//     "endless"            "true" or "false", and so are "raw" and "random-shape"
//     "redraws"            "0"
//     "change-percentage"  "0.5"
//     "least-difference"   "0.4"
//     "unlike"             a level to differ from by that much. Each call adds one
//     "budget"             "2000": the most steps to take. It has no flag
pcgrl_status pcgrl_request_set(pcgrl_request *request, const char *name, const char *value);

// Sets "after" from the width * height tiles of the last stretch, and its skins or NULL.
pcgrl_status pcgrl_request_follow(pcgrl_request *request,
                                  const uint8_t *tiles,
                                  const uint16_t *skins,
                                  size_t width,
                                  size_t height);

// Why this thread's last call that failed did so, as a sentence that says what would work.
// It is never NULL, and lasts until the thread ends or has another failure.
const char *pcgrl_last_error(void);

// The library's release, such as "0.1.0".
const char *pcgrl_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PCGRL_H */
