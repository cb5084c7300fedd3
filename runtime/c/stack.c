/* How much of a thread's stack is left, so that endless recursion is an error and not a crash. */
#include "ogc.h"

#include <errno.h>

enum { HEADROOM = 96 << 10, STEP = 256 << 10, MOST = 256 << 20, ASSUMED = 1 << 20 };

static OGC_THREAD_LOCAL uintptr_t stack_end;
static OGC_THREAD_LOCAL uintptr_t safe_down_to = UINTPTR_MAX;

/* 0 if there is no memory to find out with. */
size_t ogc_stack_room(void)
{
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (!stack_end) {
        void *low;
        size_t size;
        int error = ogc_find_stack(&low, &size);
        if (error == ENOMEM)
            return 0;
        if (error)
            return here - (stack_end = here - ASSUMED);
        stack_end = (uintptr_t)low + (size > MOST ? size - MOST : 0);
    }
    return here > stack_end ? here - stack_end : 1;
}

/* The main thread's stack is mapped as it grows, and a failure then would be a fault. */
static __attribute__((noinline)) void claim_more_stack(ogc_where where)
{
    size_t room = ogc_stack_room();
    if (!room || !ogc_can_map(STEP + HEADROOM))
        ogc_error(where, "out of memory (for the stack of a recursion)");
    if (room <= HEADROOM)
        ogc_error(where, "recursion is too deep");
    size_t step = room - HEADROOM < STEP ? room - HEADROOM : STEP;
    volatile char pages[step + HEADROOM / 2];
    pages[0] = 0;
    safe_down_to = (uintptr_t)pages + HEADROOM / 2;
}

void ogc_check_stack(ogc_where where)
{
    ogc_poll();
    if ((uintptr_t)__builtin_frame_address(0) < safe_down_to)
        claim_more_stack(where);
}
