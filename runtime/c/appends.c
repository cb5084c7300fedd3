/* Appends to a shared list from a par_for. Each runner has a list of its own, and at the end their
 * items are joined in the order of the iterations. So lists that grow together stay lined up. */
#include "iterations.h"

/* What a runner has appended in some iterations that follow each other. */
typedef struct {
    int64_t iteration, next_iteration, first, count;
    const ogc_vector *from;
} piece;

typedef struct {
    ogc_vector *shared, own;
    int64_t noted; /* items of its own that are in pieces */
    ogc_list pieces;
} appends;

static appends **first_of(const ogc_runner *runner) { return (appends **)runner->appends.begin; }

static appends **end_of(const ogc_runner *runner) { return (appends **)runner->appends.tail; }

static appends *appends_to(const ogc_runner *runner, const ogc_vector *shared)
{
    for (appends **each = first_of(runner); each != end_of(runner); each++)
        if ((*each)->shared == shared)
            return *each;
    return NULL;
}

/* Every runner asks for the same lists, before its first iteration. */
ogc_vector *ogc_own_list(ogc_vector *shared)
{
    ogc_runner *runner = ogc_this_runner();
    appends *mine = appends_to(runner, shared);
    if (!mine) {
        ogc_list_reserve(&runner->appends, sizeof mine);
        mine = ogc_zeroed_lines(sizeof *mine);
        *(appends **)ogc_list_append(&runner->appends, sizeof mine) = mine;
        mine->shared = shared;
        mine->own = (ogc_vector){ogc_allocate(0), .element_size = shared->element_size, true};
    }
    return &mine->own;
}

void ogc_note_appends(ogc_runner *runner, int64_t iteration)
{
    for (appends **each = first_of(runner); each != end_of(runner); each++) {
        appends *mine = *each;
        piece new = {iteration, iteration + 1, mine->noted, mine->own.length - mine->noted,
                     &mine->own};
        piece *last = ogc_list_bytes(&mine->pieces) ? (piece *)mine->pieces.tail - 1 : NULL;
        if (last && last->next_iteration == iteration) {
            last->next_iteration++;
            last->count += new.count;
        } else if (new.count) {
            *(piece *)ogc_list_append(&mine->pieces, sizeof new) = new;
        }
        mine->noted = mine->own.length;
    }
}

static int by_iteration(const void *a, const void *b)
{
    return ((const piece *)a)->iteration - ((const piece *)b)->iteration;
}

static void join(const ogc_iterations *loop, appends *first)
{
    ogc_vector *shared = first->shared;
    int64_t length = shared->length + first->own.length, size = shared->element_size;
    for (int64_t id = 1; id < loop->runner_count && loop->runners[id]; id++) {
        const appends *other = appends_to(loop->runners[id], shared);
        int64_t bytes = ogc_list_bytes(&other->pieces);
        if (bytes)
            memcpy(ogc_list_append(&first->pieces, bytes), other->pieces.begin, bytes);
        length += other->own.length;
    }
    if (length == shared->length)
        return;
    if (length > INT32_MAX)
        ogc_error(0, "a list cannot have %lld items", (long long)length);
    if (length > shared->capacity)
        ogc_vector_grow(shared, length);
    piece *pieces = (piece *)first->pieces.begin, *end = (piece *)first->pieces.tail;
    qsort(pieces, end - pieces, sizeof *pieces, by_iteration);
    for (const piece *each = pieces; each != end; shared->length += each++->count)
        memcpy((char *)shared->data + shared->length * size,
               (const char *)each->from->data + each->first * size, each->count * size);
}

void ogc_join_appends(const ogc_iterations *loop)
{
    const ogc_runner *first = loop->runners[0];
    for (appends **each = first_of(first); each != end_of(first); each++)
        join(loop, *each);
}

void ogc_free_appends(ogc_runner *runner)
{
    for (appends **each = first_of(runner); each != end_of(runner); each++) {
        free((*each)->own.data);
        free((*each)->pieces.begin);
        free(*each);
    }
    free(runner->appends.begin);
}
