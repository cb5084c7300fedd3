/* A few blocks that wait for a later call. It takes no lock, and so survives a fork. */
#include "ogc.h"

void ogc_pool_put(ogc_pool *pool, void *block)
{
    for (int i = 0; i < OGC_POOL_SIZE; i++) {
        void *empty = NULL;
        if (atomic_compare_exchange_strong(&pool->blocks[i], &empty, block))
            return;
    }
    free(atomic_exchange(&pool->blocks[pool->next_victim++ % OGC_POOL_SIZE], block));
}

void ogc_pool_empty(ogc_pool *pool)
{
    for (int i = 0; i < OGC_POOL_SIZE; i++)
        free(atomic_exchange(&pool->blocks[i], NULL));
}

void *ogc_pool_take(ogc_pool *pool, bool (*suits)(void *block, const void *wanted),
                    const void *wanted)
{
    for (int i = 0; i < OGC_POOL_SIZE; i++) {
        void *block = atomic_exchange(&pool->blocks[i], NULL);
        if (block && suits(block, wanted))
            return block;
        if (block)
            ogc_pool_put(pool, block);
    }
    return NULL;
}
