/* Filled vectors that outlast their call, so that a short search costs what it touches.
 *
 * Before the elements stand flags, counted backwards, one for each run of 128 elements. Generated
 * code sets a run's flag when it writes there. Only those runs are filled again, so a recycled
 * vector is the same as a new one.
 */
#include "../ogc.h"

enum { RUN_SHIFT = 7, RUN = 1 << RUN_SHIFT };

typedef struct {
    int64_t runs, element_size, fill;
} header;

static ogc_pool pool;

static size_t data_offset(int64_t runs)
{
    return (sizeof(header) + runs + OGC_LINE - 1) / OGC_LINE * OGC_LINE;
}

static void refill(const header *block, char *data)
{
    /* The fill as a word, with its bytes repeated. */
    uint64_t size = block->element_size, word = block->fill;
    if (size < 8)
        word = size == 1 ? (word & 0xFF) * 0x0101010101010101u : (word & 0xFFFFFFFF) * 0x100000001u;
    uint64_t line[4] = {word, word, word, word};
    char *end = data - block->runs;
    for (char *flag = data; (flag = memrchr(end, 1, flag - end));) {
        *flag = 0;
        char *run = data + (data - 1 - flag) * RUN * size;
        for (uint64_t i = 0; i < RUN * size / sizeof line; i++)
            memcpy(run + i * sizeof line, line, sizeof line);
    }
}

static bool is_like(void *block, const void *wanted)
{
    return !memcmp(block, wanted, sizeof(header));
}

/* `fill` holds the bits of an element. */
ogc_vector *ogc_vector_recycled(int64_t element_size, int64_t fill, ogc_where where)
{
    header wanted = {ogc_vertex_count(where) / RUN + 1, element_size, fill};
    size_t offset = data_offset(wanted.runs);
    ogc_vector *vector = ogc_vector_borrow(NULL, ogc_self->call->num_vertices, element_size);
    header *block = ogc_pool_take(&pool, is_like, &wanted);
    if (!block) {
        block = ogc_allocate(offset + wanted.runs * RUN * element_size);
        *block = wanted;
        memset((char *)block + offset - wanted.runs, 1, wanted.runs);
        refill(block, (char *)block + offset);
    }
    vector->data = (char *)block + offset;
    vector->recyclable = block;
    return vector;
}

void ogc_recycle(void *data, void *block)
{
    refill(block, data);
    ogc_pool_put(&pool, block);
}

void ogc_free_recycled(void) { ogc_pool_empty(&pool); }
