/* Tests and merges fragments on a multisampled tile. A pixel's samples lie side by side, so each
 * fragment is one short vector, and fragments that fall on one pixel keep their order. */
#pragma once

#include "server/native/simd/tier.h"
#include "server/native/state/render_state.h"

/* A fragment is a word: its place in the tile, and from each of these bits on: */
enum {
    FRAGMENT_LANE = 12,    /* The lane of its triangle. */
    FRAGMENT_SAMPLES = 16, /* A bit for each that is alive. */
    FRAGMENT_NUMBER = 20,  /* Its place among the candidates. */
    MAX_CANDIDATES = 512,
    CANDIDATE_ROOM = MAX_CANDIDATES + MAX_LANES * (TILE_SIDE + 1),
};
_Static_assert(CANDIDATE_ROOM <= 1 << (32 - FRAGMENT_NUMBER), "a number fits");

/* Fragments of one render state, and of one side if there is a stencil test. */
struct sample_queue {
    const struct render_state *render;
    enum side side;
    uint32_t *color; /* The tile's buffers, as in struct tile_target. */
    uint32_t *depth;
    uint32_t *stencil;

    uint32_t candidate_count;
    uint32_t count;
    bool tests_wait; /* They have changed nothing so far, and must be run again after shading. */
    uint64_t passed; /* Samples, if the render state has a counter. */
    _Alignas(CACHE_LINE) uint32_t candidates[CANDIDATE_ROOM];
    /* For each candidate and sample, a depth's word. It is negative if the sample is not covered.
     */
    _Alignas(CACHE_LINE) int32_t depths[CANDIDATE_ROOM][SAMPLES];
    _Alignas(CACHE_LINE) uint32_t fragments[CANDIDATE_ROOM]; /* Those that are worth shading. */
    /* For each of those, as weigh_color gives them. */
    _Alignas(CACHE_LINE) uint32_t colors[CANDIDATE_ROOM];
    _Alignas(CACHE_LINE) uint32_t factors[CANDIDATE_ROOM];
};

/* Makes fragments of the candidates that pass the tests, or that may yet. */
void TIERED(test_samples)(struct sample_queue *queue);

/* Drops the fragments of these lanes' black triangles where they can add nothing. */
void TIERED(drop_black_fragments)(struct sample_queue *queue, unsigned lanes);

/* Merges the colours of the fragments. */
void TIERED(merge_samples)(struct sample_queue *queue);
