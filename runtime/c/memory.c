/* Allocation, and the runtime's own growing lists. */
#include "ogc.h"

enum { HUGE_PAGE = 2 << 20, FIRST_LIST_BYTES = 512, SMALL_BYTES = 1024 };

static void *checked(void *block, size_t bytes)
{
    if (!block)
        ogc_error(0, "out of memory (asked for %zu bytes)", bytes);
    return block;
}

/* Large results that were let go. Fresh pages would cost a search a tenth of its time. */
static ogc_pool released;

static bool has_size(void *block, const void *bytes)
{
    return ogc_block_bytes(block) - *(const size_t *)bytes < HUGE_PAGE;
}

/* What waits for a later call must not be the reason that this one fails. */
static void empty_pools(void)
{
    ogc_pool_empty(&released);
    ogc_free_recycled();
}

static void *aligned(size_t bytes)
{
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : OGC_LINE;
    size_t rounded = (bytes / alignment + 1) * alignment;
    if (alignment != HUGE_PAGE)
        return aligned_alloc(alignment, rounded);
    void *block = ogc_pool_take(&released, has_size, &rounded);
    if (!block && (block = aligned_alloc(alignment, rounded)))
        ogc_prefer_huge_pages(block, rounded);
    return block;
}

#define OR_WITH_EMPTY_POOLS(attempt) ((attempt) ?: (empty_pools(), (attempt)))

void *ogc_try_allocate(size_t bytes) { return OR_WITH_EMPTY_POOLS(aligned(bytes)); }

/* Lines of its own would take several times as long to get, and one thread has no use for them. */
void *ogc_allocate(size_t bytes)
{
    void *block = bytes < SMALL_BYTES && ogc_self->call->threads == 1 ? malloc(bytes + 1) : NULL;
    return block ?: checked(ogc_try_allocate(bytes), bytes);
}

void *ogc_zeroed(size_t bytes) { return checked(OR_WITH_EMPTY_POOLS(calloc(bytes + 1, 1)), bytes); }

void *ogc_zeroed_lines(size_t bytes)
{
    return memset(checked(ogc_try_allocate(bytes), bytes), 0, bytes);
}

/* To ask before a step that could not survive a failed allocation. */
bool ogc_can_map(size_t bytes)
{
    return ogc_has_address_space(bytes) || (empty_pools(), ogc_has_address_space(bytes));
}

/* The kernel may take the pages of a waiting block whenever it needs them. */
void ogc_release(void *block)
{
    size_t whole_pages = ogc_block_bytes(block) / HUGE_PAGE * HUGE_PAGE;
    if (whole_pages && (uintptr_t)block % HUGE_PAGE == 0 && ogc_offer_pages(block, whole_pages))
        ogc_pool_put(&released, block);
    else
        free(block);
}

/* The list always has room for one more block, so a failure to grow it cannot lose this one. */
void *ogc_keep(void *block)
{
    ogc_list *blocks = &ogc_self->call->blocks;
    *(void **)ogc_list_append(blocks, sizeof block) = block;
    ogc_list_reserve(blocks, sizeof block);
    return block;
}

bool ogc_is_kept(const void *block)
{
    const ogc_list *blocks = &ogc_self->call->blocks;
    for (void **each = (void **)blocks->tail; each != (void **)blocks->begin;)
        if (*--each == block)
            return true;
    return false;
}

void ogc_list_reserve(ogc_list *list, size_t bytes)
{
    size_t used = ogc_list_bytes(list);
    size_t capacity = list->begin ? (size_t)(list->end - list->begin) : 0;
    if (capacity - used >= bytes)
        return;
    /* A power of two, so that appends of 4, 8 or 16 bytes land exactly on the end. */
    for (capacity = capacity ? capacity : FIRST_LIST_BYTES; capacity - used < bytes;)
        capacity *= 2;
    list->begin = checked(OR_WITH_EMPTY_POOLS(realloc(list->begin, capacity)), capacity);
    list->tail = list->begin + used;
    list->end = list->begin + capacity;
}

void *ogc_list_append(ogc_list *list, int64_t bytes)
{
    ogc_list_reserve(list, bytes);
    list->tail += bytes;
    return list->tail - bytes;
}

/* Room for a thread's own data that is too large for the stack. Blocks go in the reverse order. */
void *ogc_push_local(int64_t bytes)
{
    ogc_list *locals = &ogc_self->call->workers[ogc_self->id].locals;
    ogc_list_reserve(locals, sizeof(void *));
    void *block = ogc_allocate(bytes);
    return *(void **)ogc_list_append(locals, sizeof block) = block;
}

void ogc_pop_local(void)
{
    ogc_list *locals = &ogc_self->call->workers[ogc_self->id].locals;
    free(*(void **)(locals->tail -= sizeof(void *)));
}

/* A byte for each vertex. Whoever sets one clears it again. */
uint8_t *ogc_marks(void)
{
    ogc_call *call = ogc_self->call;
    return call->marks ? call->marks : (call->marks = ogc_zeroed(call->num_vertices));
}

static void free_each(ogc_list *blocks)
{
    while (blocks->tail != blocks->begin)
        free(*(void **)(blocks->tail -= sizeof(void *)));
}

void ogc_free_kept(ogc_call *call) { free_each(&call->blocks); }

void ogc_free_blocks(ogc_list *blocks)
{
    free_each(blocks);
    free(blocks->begin);
}

void ogc_free_memory(ogc_call *call)
{
    ogc_free_blocks(&call->blocks);
    for (int64_t id = 0; call->workers && id < call->threads; id++) {
        ogc_worker *worker = &call->workers[id];
        for (size_t which = 0; which < sizeof worker->gathered / sizeof(ogc_list); which++)
            free(worker->gathered[which].begin);
        free(worker->deferred.begin);
        free(worker->taken.begin);
        free(worker->sorting.begin);
        free(worker->long_rows.begin);
        ogc_free_blocks(&worker->locals);
    }
    free(call->workers);
    free(call->marks);
    free(call->locks);
    free(call->output.begin);
}
