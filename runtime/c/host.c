/* What a program asks of the outside world: graphs, knobs, arguments, the clock and output. */
#include "ogc.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <time.h>

enum { OUTPUT_BYTES = 64 << 10 };
static const double FLUSH_SECONDS = 0.05;
static locale_t c_locale; /* the host's locale may write decimal commas */

__attribute__((constructor)) static void on_load(void)
{
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static bool is_served(ogc_call *call, int64_t service, const void *text, int64_t number,
                      int64_t *result)
{
    int64_t answer[2] = {0, 0};
    pthread_mutex_lock(&call->root->host_lock); /* iterations may ask at once */
    atomic_store_explicit(&call->is_in_host, true, memory_order_relaxed);
    call->request->host(call->request->context, service, text, number, answer);
    atomic_store_explicit(&call->is_in_host, false, memory_order_relaxed);
    pthread_mutex_unlock(&call->root->host_lock);
    *result = answer[0];
    return answer[1];
}

int64_t ogc_ask_host(int64_t service, const void *text, int64_t number)
{
    int64_t result;
    ogc_poll(); /* a Ctrl-C that is withheld could not stop the host */
    if (!is_served(ogc_self->call, service, text, number, &result))
        ogc_abort(OGC_HOST_FAILED);
    return result;
}

static ogc_edges *adopt(ogc_edges *edges, ogc_where where)
{
    ogc_call *call = ogc_self->call;
    if (call->num_vertices >= 0 && call->num_vertices != edges->num_vertices)
        ogc_error(where, "this graph has %lld vertices, but an earlier one has %lld",
                  (long long)edges->num_vertices, (long long)call->num_vertices);
    call->num_vertices = edges->num_vertices;
    if (call->num_edges < 0)
        call->num_edges = edges->num_edges;
    return edges;
}

/* `weights` is the NumPy character of the weight type, or 0 for none. */
ogc_edges *ogc_load(const char *path, int64_t weights, ogc_where where)
{
    return adopt((ogc_edges *)ogc_ask_host(OGC_LOAD, path, weights), where);
}

/* The first graph of a call has the vertices up to the highest that it names. */
ogc_edges *ogc_build(const ogc_vector *sources, const ogc_vector *targets,
                     const ogc_vector *weights, int64_t weight_type, ogc_where where)
{
    long long count = sources->length, known = ogc_self->call->num_vertices, needed = known;
    if (targets->length != count)
        ogc_error(where, "there are %lld sources but %lld targets", count,
                  (long long)targets->length);
    if (weights && weights->length != count)
        ogc_error(where, "there are %lld edges but %lld weights", count,
                  (long long)weights->length);
    long long limit = known < 0 ? INT32_MAX : known;
    for (long long i = 0; i < 2 * count; i++) {
        int32_t end = ((const int32_t *)(i % 2 ? targets : sources)->data)[i / 2];
        if (end < 0 || end >= limit)
            ogc_error(where, "edge %lld has the end %d, which is no vertex", i / 2, end);
        needed = end < needed ? needed : end + 1;
    }
    ogc_edge_lists lists = {sources->data, targets->data, weights ? weights->data : NULL, count,
                            needed < 0 ? 0 : needed};
    return adopt((ogc_edges *)ogc_ask_host(OGC_BUILD, &lists, weight_type), where);
}

/* The host keeps the graph for its caller, under the number that it answers. */
int64_t ogc_export_edges(const ogc_edges *edges, int64_t weights)
{
    return ogc_ask_host(OGC_EXPORT, edges, weights);
}

ogc_edges *ogc_transpose(ogc_edges *edges, int64_t weights)
{
    ogc_edges *transposed = atomic_load_explicit(&edges->transposed, memory_order_acquire);
    if (transposed)
        return transposed;
    if (ogc_self->call->outer && ogc_is_kept(edges)) /* the host would keep it for the whole call */
        transposed = ogc_edges_reversed(edges, !weights ? 0 : strchr("iIf", weights) ? 4 : 8);
    else
        transposed = (ogc_edges *)ogc_ask_host(OGC_TRANSPOSE, edges, weights);
    /* The way back comes first, since another call may follow both links at once. */
    atomic_store_explicit(&transposed->transposed, edges, memory_order_release);
    atomic_store_explicit(&edges->transposed, transposed, memory_order_release);
    return transposed;
}

typedef struct ogc_asked_knob {
    ogc_known_knob knob;
    struct ogc_asked_knob *next;
} asked_knob;

/* A number from the schedule, as the bits of an integer or a double. `edges` may be NULL. */
int64_t ogc_knob(int64_t number, const ogc_edges *edges)
{
    ogc_call *root = ogc_self->call->root; /* so that no par_for asks again */
    edges = ogc_origin(edges);
    for (const ogc_known_knob *given = root->request->knobs; given->number >= 0; given++)
        if (given->number == number && given->edges == edges)
            return given->value;
    for (const asked_knob *seen = root->knobs; seen; seen = seen->next)
        if (seen->knob.number == number && seen->knob.edges == edges)
            return seen->knob.value;
    int64_t value = ogc_ask_host(OGC_KNOB, edges, number);
    asked_knob *fresh = ogc_zeroed(sizeof *fresh);
    fresh->knob = (ogc_known_knob){number, edges, value};
    while (!atomic_compare_exchange_weak(&root->knobs, &fresh->next, fresh))
        ;
    return value;
}

void ogc_free_knobs(ogc_call *call)
{
    for (asked_knob *each = call->knobs, *next; each; each = next) {
        next = each->next;
        free(each);
    }
}

int64_t ogc_argc(void) { return ogc_self->call->request->argc; }

const char *ogc_argv(int64_t index, ogc_where where)
{
    const ogc_request *request = ogc_self->call->request;
    if (index < 0 || index >= request->argc)
        ogc_error(where, "argv[%lld] is missing: the program was given %lld argument%s",
                  (long long)index, (long long)request->argc - 1, request->argc == 2 ? "" : "s");
    return request->argv[index];
}

int64_t ogc_atoi(const char *text, ogc_where where)
{
    char *end;
    errno = 0;
    long long value = strtoll(text, &end, 10);
    if (end == text || *end || errno)
        ogc_error(where, "'%.80s' is not an integer that fits 64 bits", text);
    return value;
}

double ogc_atof(const char *text, ogc_where where)
{
    char *end;
    locale_t host_locale = uselocale(c_locale);
    double value = strtod(text, &end);
    uselocale(host_locale);
    if (end == text || *end)
        ogc_error(where, "'%.80s' is not a number", text);
    return value;
}

int64_t ogc_compare_strings(const char *a, const char *b) { return strcmp(a, b); }

double ogc_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

void ogc_start_timer(void) { ogc_self->call->root->timer = ogc_now(); }

double ogc_stop_timer(ogc_where where)
{
    if (ogc_self->call->root->timer == 0)
        ogc_error(where, "stopTimer() is called before startTimer()");
    const ogc_call *call = ogc_self->call->root;
    return call->request->clock_stands_still ? 0 : ogc_now() - call->timer;
}

bool ogc_flush(ogc_call *call)
{
    int64_t unused, bytes = ogc_list_bytes(&call->output);
    if (!bytes)
        return true;
    call->output.tail = call->output.begin;
    bool written = is_served(call, OGC_WRITE, call->output.begin, bytes, &unused);
    call->flushed_at = ogc_now();
    return written;
}

void ogc_print_string(const char *text)
{
    ogc_call *call = ogc_self->call->root;
    size_t length = strlen(text);
    *stpcpy(ogc_list_append(&call->output, length + 1), text) = '\n';
    bool due = ogc_list_bytes(&call->output) >= OUTPUT_BYTES ||
               ogc_now() - call->flushed_at >= FLUSH_SECONDS;
    if (due && !ogc_flush(call))
        ogc_abort(OGC_HOST_FAILED);
}

void ogc_print_integer(int64_t value)
{
    char text[24];
    snprintf(text, sizeof text, "%lld", (long long)value);
    ogc_print_string(text);
}

/* With the fewest digits that read back as the same float or double. */
void ogc_print_real(double value, int64_t bits)
{
    char text[32];
    locale_t host_locale = uselocale(c_locale);
    for (int digits = bits == 32 ? 6 : 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if ((bits == 32 ? strtof(text, NULL) : strtod(text, NULL)) == value)
            break;
    }
    uselocale(host_locale);
    ogc_print_string(value == value ? text : "nan");
}
