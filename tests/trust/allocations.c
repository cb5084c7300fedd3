/* Linked around the runtime's allocator, to count its blocks and to upset a chosen allocation. */
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

_Atomic long live_blocks, allocations;
long failing_from, interrupted_at; /* counted from 1, so 0 is never */

void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__real_aligned_alloc(size_t, size_t), __real_free(void *);

static bool fails(void)
{
    long number = ++allocations;
    if (number == interrupted_at)
        raise(SIGINT);
    return failing_from && number >= failing_from;
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t bytes) { return fails() ? NULL : counted(__real_malloc(bytes)); }

void *__wrap_calloc(size_t count, size_t bytes)
{
    return fails() ? NULL : counted(__real_calloc(count, bytes));
}

void *__wrap_aligned_alloc(size_t alignment, size_t bytes)
{
    return fails() ? NULL : counted(__real_aligned_alloc(alignment, bytes));
}

void *__wrap_realloc(void *block, size_t bytes)
{
    return !block ? __wrap_malloc(bytes) : fails() ? NULL : __real_realloc(block, bytes);
}

void __wrap_free(void *block)
{
    live_blocks -= block != NULL;
    __real_free(block);
}
