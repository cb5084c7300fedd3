/* All the C that is peculiar to Linux, and then the same in POSIX. -DOGC_PORTABLE picks the second. */
#if defined(__linux__) && !defined(OGC_PORTABLE)

#define _GNU_SOURCE
#include "platform.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifndef MADV_FREE /* Old headers lack it, and an old kernel refuses it. */
#define MADV_FREE 8
#endif

bool ogc_get_affinity(ogc_cores *cores)
{
    return !sched_getaffinity(0, sizeof *cores, (cpu_set_t *)cores);
}

bool ogc_set_affinity(const ogc_cores *cores)
{
    return !sched_setaffinity(0, sizeof *cores, (const cpu_set_t *)cores);
}

int ogc_current_core(void) { return sched_getcpu(); }
bool ogc_is_main_thread(void) { return syscall(SYS_gettid) == getpid(); }

void ogc_sleep_while(_Atomic uint32_t *word, uint32_t value)
{
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, value, NULL, NULL, 0);
}

void ogc_wake_sleepers(_Atomic uint32_t *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}

int64_t ogc_coarse_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

bool ogc_thread_times(int64_t *ran, int64_t *waited_for_a_core)
{
    char text[80] = "", *rest;
    int file = open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool has_text = read(file, text, sizeof text - 1) > 0;
    close(file);
    *ran = strtoll(text, &rest, 10);
    *waited_for_a_core = strtoll(rest, NULL, 10);
    return has_text;
}

/* The main thread's is read from /proc, which may be missing. */
int ogc_find_stack(void **low, size_t *size)
{
    pthread_attr_t attributes;
    int error = pthread_getattr_np(pthread_self(), &attributes);
    if (!error) {
        pthread_attr_getstack(&attributes, low, size);
        pthread_attr_destroy(&attributes);
    }
    return error;
}

double ogc_physical_bytes(void) { return (double)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE); }

bool ogc_has_address_space(size_t bytes)
{
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages != MAP_FAILED && !munmap(pages, bytes);
}

size_t ogc_block_bytes(void *block) { return malloc_usable_size(block); }
void ogc_prefer_huge_pages(void *pages, size_t bytes) { madvise(pages, bytes, MADV_HUGEPAGE); }
bool ogc_offer_pages(void *pages, size_t bytes) { return !madvise(pages, bytes, MADV_FREE); }

const char *ogc_find_last(const char *bytes, char wanted, size_t count)
{
    return memrchr(bytes, wanted, count);
}

#else

#define _XOPEN_SOURCE 700
#include "platform.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#define UNUSED __attribute__((unused))

static const double ASSUMED_PHYSICAL_BYTES = 4e9;

/* One pair for all barriers: a thread that is woken for another's goes back to sleep. */
static pthread_mutex_t sleep_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t word_changed = PTHREAD_COND_INITIALIZER;

static void forget_parents_sleepers(void)
{
    pthread_mutex_init(&sleep_lock, NULL);
    pthread_cond_init(&word_changed, NULL);
}

__attribute__((constructor)) static void on_load(void)
{
    pthread_atfork(NULL, NULL, forget_parents_sleepers);
}

bool ogc_get_affinity(ogc_cores *cores UNUSED) { return false; }
bool ogc_set_affinity(const ogc_cores *cores UNUSED) { return false; }
int ogc_current_core(void) { return -1; }
bool ogc_is_main_thread(void) { return false; }

void ogc_sleep_while(_Atomic uint32_t *word, uint32_t value)
{
    pthread_mutex_lock(&sleep_lock);
    if (*word == value)
        pthread_cond_wait(&word_changed, &sleep_lock);
    pthread_mutex_unlock(&sleep_lock);
}

void ogc_wake_sleepers(_Atomic uint32_t *word UNUSED)
{
    pthread_mutex_lock(&sleep_lock);
    pthread_cond_broadcast(&word_changed);
    pthread_mutex_unlock(&sleep_lock);
}

int64_t ogc_coarse_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

bool ogc_thread_times(int64_t *ran UNUSED, int64_t *waited_for_a_core UNUSED) { return false; }
int ogc_find_stack(void **low UNUSED, size_t *size UNUSED) { return ENOSYS; }
double ogc_physical_bytes(void) { return ASSUMED_PHYSICAL_BYTES; }

bool ogc_has_address_space(size_t bytes)
{
    void *volatile block = malloc(bytes);
    bool has_room = block;
    free(block);
    return has_room;
}

size_t ogc_block_bytes(void *block UNUSED) { return 0; }
void ogc_prefer_huge_pages(void *pages UNUSED, size_t bytes UNUSED) {}
bool ogc_offer_pages(void *pages UNUSED, size_t bytes UNUSED) { return false; }

const char *ogc_find_last(const char *bytes, char wanted, size_t count)
{
    while (count--)
        if (bytes[count] == wanted)
            return bytes + count;
    return NULL;
}

#endif
