/* The lazy strategies' storage. Generated code fills and empties it. */
#include "../queue.h"

struct ogc_lazy {
    int32_t *counts;    /* for each vertex, a flag or the number of its updates */
    ogc_list **buffers; /* for each thread, the vertices whose count it has raised from 0 */
    int64_t buffer_count;
};

void ogc_lazy_begin(ogc_queue *queue)
{
    if (queue->lazy)
        return;
    ogc_lazy *lazy = queue->lazy = ogc_zeroed(sizeof *lazy);
    lazy->counts = ogc_zeroed(ogc_self->call->num_vertices * sizeof(int32_t));
    lazy->buffers = ogc_zeroed(queue->buckets->shard_count * sizeof(ogc_list *));
    for (; lazy->buffer_count < queue->buckets->shard_count; lazy->buffer_count++)
        lazy->buffers[lazy->buffer_count] = ogc_zeroed_lines(sizeof(ogc_list));
}

void ogc_free_lazy(ogc_lazy *lazy)
{
    if (!lazy)
        return;
    for (int64_t id = 0; id < lazy->buffer_count; id++) {
        free(lazy->buffers[id]->begin);
        free(lazy->buffers[id]);
    }
    free(lazy->buffers);
    free(lazy->counts);
    free(lazy);
}
