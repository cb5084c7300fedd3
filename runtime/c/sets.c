/* Vertex sets. A program holds a handle, slot and generation, so that a set's header can be reused
 * after `delete` and a stale handle is still caught. */
#include "ogc.h"

enum { SEARCH_BELOW = 32, MARKING_DIVISOR = 64 };

int64_t ogc_handle_of(const ogc_set *set) { return (int64_t)set->generation << 32 | set->slot; }

static ogc_set *fresh_set(void)
{
    ogc_call *call = ogc_self->call;
    ogc_set *set = call->free_sets;
    if (set) {
        call->free_sets = set->next_free;
        return set;
    }
    ogc_list_reserve(&call->sets, sizeof set);
    set = ogc_zeroed(sizeof *set);
    set->slot = call->first_slot + ogc_list_bytes(&call->sets) / sizeof set;
    set->generation = 1;
    *(ogc_set **)ogc_list_append(&call->sets, sizeof set) = set;
    return set;
}

ogc_set *ogc_listed_set(int64_t count)
{
    ogc_set *set = fresh_set();
    set->items = ogc_allocate(count * sizeof(int32_t));
    set->count = set->capacity = count;
    return set;
}

/* Vertices 0 .. count - 1. */
int64_t ogc_set_new(int64_t count, ogc_where where)
{
    if (count < 0 || (count && count > ogc_vertex_count(where)))
        ogc_error(where, "a set cannot start with %lld vertices", (long long)count);
    ogc_set *set = fresh_set();
    set->count = count;
    return ogc_handle_of(set);
}

int64_t ogc_set_range(int64_t first, int64_t last, ogc_where where)
{
    int32_t count = first < last ? last - first : 0;
    if (first < 0 || last < 0 || (count && last > ogc_vertex_count(where)))
        ogc_error(where, "a set cannot start with the vertices from %lld up to %lld",
                  (long long)first, (long long)last);
    ogc_set *set = ogc_listed_set(count);
    int32_t *items = set->items;
#pragma omp simd
    for (int32_t i = 0; i < count; i++)
        items[i] = (int32_t)first + i;
    return ogc_handle_of(set);
}

/* The host passes a count, then that many distinct vertices. */
int64_t ogc_set_import(const int32_t *counted)
{
    ogc_set *set = ogc_listed_set(counted[0]);
    memcpy(set->items, counted + 1, set->count * sizeof(int32_t));
    return ogc_handle_of(set);
}

static ogc_call *owner_of(uint32_t slot)
{
    ogc_call *call = ogc_self->call;
    while (slot < call->first_slot)
        call = call->outer;
    return call;
}

ogc_set *ogc_set_resolve(int64_t handle, ogc_where where)
{
    uint32_t slot = handle;
    const ogc_call *owner = owner_of(slot);
    ogc_set *set = handle ? ((ogc_set **)owner->sets.begin)[slot - owner->first_slot] : NULL;
    if (!set || ogc_handle_of(set) != handle)
        ogc_error(where, "this vertex set is used before it is made or after it is deleted");
    return set;
}

static int32_t item(const ogc_set *set, int64_t i) { return set->items ? set->items[i] : i; }

/* An inner call keeps them for its next iteration, which then need not zero one for each vertex. */
static void keep_flags(ogc_call *call, ogc_set *set)
{
    if (!call->outer || !set->flags)
        return;
    uint8_t **spare = ogc_list_append(&call->spare_flags, sizeof *spare), *flags = set->flags;
    for (int64_t i = 0; i < set->count; i++)
        flags[item(set, i)] = 0;
    *spare = flags;
    set->flags = NULL;
}

static void clear(ogc_set *set)
{
    free(set->items);
    free(set->flags);
    *set = (ogc_set){.slot = set->slot, .generation = set->generation + 1};
}

void ogc_set_delete(ogc_set *set)
{
    keep_flags(ogc_self->call, set);
    clear(set);
    if (set->generation < INT32_MAX) {
        ogc_call *owner = owner_of(set->slot);
        set->next_free = owner->free_sets;
        owner->free_sets = set;
    }
}

/* Iterations that share the set may ask at once. */
uint8_t *ogc_set_flags(ogc_set *set)
{
    if (!set->flags) {
        ogc_list *spares = &ogc_self->call->spare_flags;
        uint8_t *none = NULL, *flags = ogc_list_bytes(spares)
                                           ? *(uint8_t **)(spares->tail -= sizeof flags)
                                           : ogc_zeroed(ogc_vertex_count(0));
        for (int64_t i = 0; i < set->count; i++)
            flags[item(set, i)] = 1;
        if (!atomic_compare_exchange_strong(&set->flags, &none, flags))
            free(flags);
    }
    return set->flags;
}

static bool contains(ogc_set *set, int32_t vertex)
{
    if (!set->items)
        return vertex < set->count;
    if (set->count >= SEARCH_BELOW)
        return ogc_set_flags(set)[vertex];
    for (int64_t i = 0; i < set->count; i++)
        if (set->items[i] == vertex)
            return true;
    return false;
}

void ogc_set_add(ogc_set *set, int64_t vertex)
{
    if (contains(set, vertex))
        return;
    if (set->count >= set->capacity) {
        int64_t capacity = 2 * set->count + 16;
        int32_t *items = ogc_allocate(capacity * sizeof *items), *outgrown = set->items;
        for (int64_t i = 0; i < set->count; i++)
            items[i] = item(set, i);
        set->items = items;
        set->capacity = capacity;
        if (outgrown)
            ogc_keep(outgrown); /* an apply may still be reading it */
    }
    if (set->count && set->items[set->count - 1] > vertex)
        set->shuffled = true;
    set->items[set->count++] = vertex;
    if (set->flags)
        set->flags[vertex] = 1;
}

static int ascending(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

static void sort_by_marking(ogc_set *set)
{
    uint8_t *marks = ogc_marks();
    for (int64_t i = 0; i < set->count; i++)
        marks[set->items[i]] = 1;
    for (int64_t vertex = 0, i = 0; i < set->count; vertex++) {
        set->items[i] = vertex;
        i += marks[vertex];
        marks[vertex] = 0;
    }
}

/* Give the set an order that does not depend on the schedule. */
void ogc_set_sort(ogc_set *set)
{
    if (!set->shuffled)
        return;
    for (int64_t i = 1; i < set->count; i++)
        if (set->items[i - 1] > set->items[i]) {
            if (set->count > ogc_self->call->num_vertices / MARKING_DIVISOR)
                sort_by_marking(set);
            else
                qsort(set->items, set->count, sizeof(int32_t), ascending);
            break;
        }
    set->shuffled = false;
}

/* So that threads can then share them without a write. */
void ogc_sort_all_sets(void)
{
    for (const ogc_call *call = ogc_self->call; call; call = call->outer)
        for (char *at = call->sets.begin; at != call->sets.tail; at += sizeof(ogc_set *))
            ogc_set_sort(*(ogc_set **)at);
}

static void write_in_order(ogc_set *set, int32_t *out)
{
    ogc_set_sort(set);
    if (set->items)
        memcpy(out, set->items, set->count * sizeof *out);
    for (int64_t i = 0; !set->items && i < set->count; i++)
        out[i] = i;
}

ogc_vector *ogc_set_list(ogc_set *set)
{
    ogc_vector *list = ogc_vector_new(set->count, sizeof(int32_t));
    write_in_order(set, list->data);
    return list;
}

void *ogc_export_set(ogc_set *set)
{
    char *result = ogc_list_result(set->count, sizeof(int32_t));
    write_in_order(set, (int32_t *)(result + OGC_LIST_HEADER));
    return result;
}

/* Vertices plus their arcs, counted no further than `enough`. */
int64_t ogc_set_work(const ogc_set *set, const ogc_edges *edges, int64_t enough)
{
    if (set->count == edges->num_vertices)
        return set->count + edges->num_arcs;
    int64_t work = set->count;
    if (enough < 0)
        enough = ogc_work_for_all();
    for (int64_t i = 0; i < set->count && work < enough; i++)
        work += ogc_degree(edges, item(set, i));
    return work;
}

int64_t ogc_set_gather(void)
{
    ogc_set *set = fresh_set();
    set->items = ogc_gather(0, &set->count);
    set->capacity = set->count /= sizeof(int32_t);
    set->shuffled = true;
    return ogc_handle_of(set);
}

/* No handle to any of them is left, so their generations can start again. */
void ogc_delete_sets(ogc_call *call)
{
    call->free_sets = NULL;
    for (ogc_set **set = (ogc_set **)call->sets.begin; set != (ogc_set **)call->sets.tail; set++) {
        keep_flags(call, *set);
        clear(*set);
        (*set)->generation = 1;
        (*set)->next_free = call->free_sets;
        call->free_sets = *set;
    }
}

void ogc_free_sets(ogc_call *call)
{
    for (ogc_set **set = (ogc_set **)call->sets.begin; set != (ogc_set **)call->sets.tail; set++)
        clear(*set);
    ogc_free_blocks(&call->sets);
    ogc_free_blocks(&call->spare_flags);
}
