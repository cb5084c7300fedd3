/* What the runtime needs of the system beyond POSIX. Where a system lacks it, ogc is only slower. */
#ifndef OGC_PLATFORM_H
#define OGC_PLATFORM_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(hidden)

/* A bit for each core. runtime/openmp.py makes these too. */
typedef struct {
    uint64_t words[16];
} ogc_cores;

/* Of the calling thread. Both return false if they cannot. */
bool ogc_get_affinity(ogc_cores *cores);
bool ogc_set_affinity(const ogc_cores *cores);
int ogc_current_core(void); /* -1 if unknown */
bool ogc_is_main_thread(void);

/* It may return early. */
void ogc_sleep_while(_Atomic uint32_t *word, uint32_t value);
void ogc_wake_sleepers(_Atomic uint32_t *word);

/* In nanoseconds. The clock is cheap, and may lag by some milliseconds. */
int64_t ogc_coarse_now(void);
bool ogc_thread_times(int64_t *ran, int64_t *waited_for_a_core);

/* Of the calling thread. Returns 0, or an error number. */
int ogc_find_stack(void **low, size_t *size);

double ogc_physical_bytes(void);
bool ogc_has_address_space(size_t bytes);
size_t ogc_block_bytes(void *block); /* of one from malloc; 0 if unknown */
void ogc_prefer_huge_pages(void *pages, size_t bytes);
/* Returns whether the system may now take them, with their content, whenever it needs to. */
bool ogc_offer_pages(void *pages, size_t bytes);

const char *ogc_find_last(const char *bytes, char wanted, size_t count); /* or NULL */

#pragma GCC visibility pop

static inline int ogc_count_cores(const ogc_cores *cores)
{
    int count = 0;
    for (size_t i = 0; i < sizeof cores->words / sizeof *cores->words; i++)
        if (cores->words[i])
            count += __builtin_popcountll(cores->words[i]);
    return count;
}

#endif
