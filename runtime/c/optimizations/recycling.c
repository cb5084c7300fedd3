/* Filled vectors that outlast their call or iteration, so that a short search costs what it touches.
 *
 * Before the elements stand flags, counted backwards, one for each run of 128 elements. Generated
 * code sets a run's flag when it writes there. Only those runs are filled again, so a recycled
 * vector is the same as a new one.
 */
#include "../ogc.h"

enum { MOST_SPARES = 32 };

typedef struct ogc_recycled {
    int64_t runs, element_size;
    uint64_t fill; /* a word of filled elements */
    struct ogc_recycled *next_spare;
} header;

static ogc_pool pool;

static size_t data_offset(int64_t runs)
{
    return (sizeof(header) + runs + OGC_LINE - 1) / OGC_LINE * OGC_LINE;
}

static void refill(const header *block, char *data)
{
    uint64_t size = block->element_size, word = block->fill, line[4] = {word, word, word, word};
    char *end = data - block->runs;
    for (char *flag = data; (flag = memrchr(end, 1, flag - end));) {
        *flag = 0;
        char *run = data + (data - 1 - flag) * OGC_RUN * size;
        for (uint64_t i = 0; i < OGC_RUN * size / sizeof line; i++)
            memcpy(run + i * sizeof line, line, sizeof line);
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
ogc_vector *ogc_vector_recycled(int64_t size, int64_t columns, int64_t fill, ogc_where where)
{
    ogc_call *call = ogc_self->call;
    header wanted = {ogc_vertex_count(where) / OGC_RUN + 1, size * columns, repeated(fill, size), 0};
    size_t offset = data_offset(wanted.runs);
    ogc_vector *vector = ogc_vector_borrow(NULL, call->num_vertices, wanted.element_size);
    header *block = take_spare(call, &wanted) ?: ogc_pool_take(&pool, is_like, &wanted);
    if (!block) {
        block = ogc_allocate(offset + wanted.runs * OGC_RUN * wanted.element_size);
        *block = wanted;
        memset((char *)block + offset - wanted.runs, 1, wanted.runs);
        refill(block, (char *)block + offset);
    }
    vector->data = (char *)block + offset;
    vector->recyclable = block;
    return vector;
}

const void *ogc_fill_of(const ogc_vector *recycled)
{
    return &((const header *)recycled->recyclable)->fill;
}

/* The first from that one on, or -1. */
int64_t ogc_next_written_run(const ogc_vector *recycled, int64_t from)
{
    const char *data = recycled->data;
    int64_t runs = ((const header *)recycled->recyclable)->runs;
    const char *flag = memrchr(data - runs, 1, runs - from);
    return flag ? data - 1 - flag : -1;
}

void ogc_flag_runs(const ogc_vector *recycled, const int32_t *ascending, int64_t count)
{
    char *flags = (char *)recycled->data - 1;
    int64_t first = ascending[0] >> OGC_RUN_SHIFT, last = ascending[count - 1] >> OGC_RUN_SHIFT;
    if (count > (last - first) * OGC_RUN / 4) /* a flag too many does no harm */
        memset(flags - last, 1, last - first + 1);
    else
        for (int64_t i = 0; i < count; i++)
            flags[-(ascending[i] >> OGC_RUN_SHIFT)] = 1;
}

/* An inner call keeps a few blocks to itself, and in its core's cache. */
void ogc_recycle(ogc_call *call, const ogc_vector *vector)
{
    header *block = vector->recyclable, *spare = call->spare_vectors;
    refill(block, vector->data);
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
