/* A program's vectors and lists. A list is a vector that may grow. */
#include "ogc.h"

enum { FIRST_CAPACITY = 16, HANDED_OVER_FROM_BYTES = 1 << 16 };
enum { MOST_SPARES = 32, LARGEST_SPARE_BYTES = 1 << 16 };

static ogc_vector *adopt(ogc_call *call, ogc_vector *vector)
{
    vector->next = call->vectors;
    atomic_init(&vector->depth, call->depth);
    return call->vectors = vector;
}

/* Over the host's array. */
ogc_vector *ogc_vector_borrow(void *data, int64_t length, int64_t element_size)
{
    ogc_vector *vector = ogc_allocate(sizeof *vector);
    *vector = (ogc_vector){data, length, length, .element_size = element_size};
    return adopt(ogc_self->call, vector);
}

static int64_t room_in(const ogc_vector *vector) { return vector->capacity * vector->element_size; }

/* Generated code fills it. */
ogc_vector *ogc_vector_new(int64_t length, int64_t element_size)
{
    ogc_call *call = ogc_self->call;
    ogc_vector *vector = call->spare_lists;
    if (vector && length * element_size <= room_in(vector)) {
        call->spare_lists = vector->next;
        call->spare_list_count--;
        if (element_size != vector->element_size)
            vector->capacity = room_in(vector) / element_size;
        vector->length = length;
        vector->element_size = element_size;
        return adopt(call, vector);
    }
    vector = ogc_vector_borrow(NULL, length, element_size);
    vector->data = ogc_allocate(length * element_size);
    vector->owned = true;
    return vector;
}

ogc_vector *ogc_vector_copy(const void *data, int64_t length, int64_t element_size)
{
    ogc_vector *vector = ogc_vector_new(length, element_size);
    memcpy(vector->data, data, length * element_size);
    return vector;
}

/* Makes room for at least `length` elements. */
void ogc_vector_grow(ogc_vector *list, int64_t length)
{
    int64_t capacity = length + (list->capacity > FIRST_CAPACITY ? list->capacity : FIRST_CAPACITY);
    void *data = ogc_allocate(capacity * list->element_size);
    memcpy(data, list->data, list->length * list->element_size);
    if (list->owned)
        free(list->data);
    list->data = data;
    list->capacity = capacity;
    list->owned = true;
}

static void free_storage(ogc_call *call, ogc_vector *vector)
{
    if (vector->owned)
        free(vector->data);
    else if (vector->recyclable && vector->data)
        ogc_recycle(call, vector);
    vector->data = NULL;
    vector->owned = false;
}

void ogc_vector_delete(ogc_vector *vector) { free_storage(ogc_self->call, vector); }

/* The host frees the result with ogc_release. */
void *ogc_vector_export(ogc_vector *vector)
{
    if (!vector->owned || vector->is_result)
        vector = ogc_vector_copy(vector->data, vector->length, vector->element_size);
    vector->is_result = true;
    return vector->data;
}

/* A result of its own: a header with the length and a null address, then room for the elements. */
char *ogc_list_result(int64_t length, int64_t element_size)
{
    ogc_vector *result = ogc_vector_new(OGC_LIST_HEADER + length * element_size, 1);
    result->is_result = true;
    memcpy(result->data, (int64_t[]){length, 0}, OGC_LIST_HEADER);
    return result->data;
}

/* A long list is not copied: the header has the address of its elements, which are a result too. */
void *ogc_export_list(ogc_vector *list)
{
    if (list->length * list->element_size >= HANDED_OVER_FROM_BYTES) {
        char *header = ogc_list_result(list->length, 0);
        ((void **)header)[1] = ogc_vector_export(list);
        return header;
    }
    char *result = ogc_list_result(list->length, list->element_size);
    memcpy(result + OGC_LIST_HEADER, list->data, list->length * list->element_size);
    return result;
}

static void free_vector(ogc_call *call, ogc_vector *vector)
{
    if (!vector->is_result || call->root->status)
        free_storage(call, vector);
    free(vector);
}

/* An inner call keeps small lists for its next iteration, which then need not grow its own. */
void ogc_retire_vector(ogc_call *call, ogc_vector *vector)
{
    bool is_wanted = call->spare_list_count < MOST_SPARES && room_in(vector) <= LARGEST_SPARE_BYTES;
    if (!vector->owned || !is_wanted) {
        free_vector(call, vector);
        return;
    }
    vector->next = call->spare_lists;
    call->spare_lists = vector;
    call->spare_list_count++;
}

static void free_chain(ogc_call *call, ogc_vector *vector)
{
    for (ogc_vector *next; vector; vector = next) {
        next = vector->next;
        free_vector(call, vector);
    }
}

void ogc_free_vectors(ogc_call *call)
{
    free_chain(call, call->vectors);
    free_chain(call, call->spare_lists);
}
