/* Filled vectors that outlast their call or iteration, so that a search costs what it touches.
 *
 * Before the elements stands the address of their header. Before that are flags, counted backwards,
 * one for each run of 128 elements. Generated code has a run flagged when it first writes there.
 * Only those runs are filled again, so a recycled vector is the same as a new one. The header has a
 * flag for each group of runs, so that not even all flags need a look.
 */
#include "../ogc.h"

enum { MOST_SPARES = 32, GROUP = 128 };

typedef struct ogc_recycled {
    int64_t runs, element_size;
    uint64_t fill; /* a word of filled elements */
    struct ogc_recycled *next_spare;
    char groups[];
} header;

static ogc_pool pool;

static size_t data_offset(int64_t runs)
{
    size_t groups = runs / GROUP + 1, flags = groups * GROUP;
    return (sizeof(header) + groups + flags + sizeof(header *)) / OGC_LINE * OGC_LINE + OGC_LINE;
}

static header **header_of(void *data) { return (header **)data - 1; }

static char *flag_of(void *data, int64_t run) { return (char *)header_of(data) - 1 - run; }

/* Several threads may do so at once. */
void ogc_flag_run(void *data, int64_t run)
{
    __atomic_store_n(flag_of(data, run), 1, __ATOMIC_RELAXED);
    __atomic_store_n(&(*header_of(data))->groups[run / GROUP], 1, __ATOMIC_RELAXED);
}

/* A bit for each of the 64 runs from `first` on, set if it is flagged. */
static uint64_t written_runs(void *data, int64_t first)
{
    uint64_t bits = 0, flags;
    for (int at = 0; at < 64; at += 8) {
        memcpy(&flags, flag_of(data, first + at + 7), sizeof flags);
        bits |= flags * 0x8040201008040201u >> 56 << at; /* gathers the bytes, the last first */
    }
    return bits;
}

/* The first from that one on, or -1. */
int64_t ogc_next_written_run(const ogc_vector *recycled, int64_t from)
{
    const header *block = recycled->recyclable;
    const char *group = block->groups + from / GROUP;
    const char *end = block->groups + block->runs / GROUP + 1;
    for (; (group = memchr(group, 1, end - group)); group++) {
        int64_t first = (group - block->groups) * GROUP;
        int64_t stop = first + GROUP < block->runs ? first + GROUP : block->runs;
        first = first > from ? first : from;
        const char *flag = ogc_find_last(flag_of(recycled->data, stop - 1), 1, stop - first);
        if (flag)
            return flag_of(recycled->data, 0) - flag;
    }
    return -1;
}

static void fill_run(const header *block, char *data, int64_t run)
{
    uint64_t bytes = OGC_RUN * block->element_size, word = block->fill;
    uint64_t line[4] = {word, word, word, word};
    for (uint64_t at = 0; at < bytes; at += sizeof line)
        memcpy(data + run * bytes + at, line, sizeof line);
    *flag_of(data, run) = 0;
}

static void refill(const ogc_vector *vector)
{
    header *block = vector->recyclable;
    char *group = block->groups, *end = group + block->runs / GROUP + 1;
    for (; (group = memchr(group, 1, end - group)); *group++ = 0) {
        int64_t first = (group - block->groups) * GROUP;
        for (int64_t at = first; at < first + GROUP; at += 64)
            for (uint64_t bits = written_runs(vector->data, at); bits; bits &= bits - 1)
                fill_run(block, vector->data, at + __builtin_ctzll(bits));
    }
}

static bool is_like(void *block, const void *wanted)
{
    return !memcmp(block, wanted, offsetof(header, next_spare));
}

static header *take_spare(ogc_call *call, const header *wanted)
{
    header **link = &call->spare_vectors;
    while (*link && !is_like(*link, wanted))
        link = &(*link)->next_spare;
    header *block = *link;
    if (block)
        *link = block->next_spare;
    return block;
}

static uint64_t repeated(uint64_t bits, int64_t size)
{
    if (size == 1)
        return (bits & 0xFF) * 0x0101010101010101u;
    return size == 4 ? (bits & 0xFFFFFFFF) * 0x100000001u : bits;
}

/* `fill` holds the bits of a number of `size` bytes, and an element has `columns` of those. */
ogc_vector *ogc_vector_recycled(int64_t length, int64_t size, int64_t columns, int64_t fill)
{
    header wanted = {length / OGC_RUN + 1, size * columns, repeated(fill, size), NULL};
    size_t offset = data_offset(wanted.runs);
    ogc_vector *vector = ogc_vector_borrow(NULL, length, wanted.element_size);
    header *block = take_spare(ogc_self->call, &wanted) ?: ogc_pool_take(&pool, is_like, &wanted);
    if (!block) {
        block = ogc_allocate(offset + wanted.runs * OGC_RUN * wanted.element_size);
        memset(block, 0, offset);
        *block = wanted;
        *header_of((char *)block + offset) = block;
        for (int64_t run = 0; run < wanted.runs; run++)
            fill_run(block, (char *)block + offset, run);
    }
    vector->data = (char *)block + offset;
    vector->recyclable = block;
    return vector;
}

const void *ogc_fill_of(const ogc_vector *recycled)
{
    return &((const header *)recycled->recyclable)->fill;
}

void ogc_flag_runs(const ogc_vector *recycled, const int32_t *ascending, int64_t count)
{
    int64_t first = ascending[0] / OGC_RUN, last = ascending[count - 1] / OGC_RUN;
    bool is_dense = count > (last - first) * OGC_RUN / 4; /* a flag too many does no harm */
    for (int64_t run = first; is_dense && run <= last; run++)
        ogc_flag_run(recycled->data, run);
    for (int64_t i = 0; !is_dense && i < count; i++)
        if (!*flag_of(recycled->data, ascending[i] / OGC_RUN))
            ogc_flag_run(recycled->data, ascending[i] / OGC_RUN);
}

/* An inner call keeps a few blocks to itself, and in its core's cache. */
void ogc_recycle(ogc_call *call, const ogc_vector *vector)
{
    header *block = vector->recyclable, *spare = call->spare_vectors;
    refill(vector);
    if (!call->outer) {
        ogc_pool_put(&pool, block);
        return;
    }
    block->next_spare = spare;
    call->spare_vectors = block;
    for (int count = 1; block->next_spare && count < MOST_SPARES; count++)
        block = block->next_spare;
    free(block->next_spare);
    block->next_spare = NULL;
}

void ogc_pool_spare_vectors(ogc_call *call)
{
    for (header *block = call->spare_vectors, *next; block; block = next) {
        next = block->next_spare;
        ogc_pool_put(&pool, block);
    }
}

void ogc_free_recycled(void) { ogc_pool_empty(&pool); }
