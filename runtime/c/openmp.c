/* One OpenMP runtime for all of a call.
 *
 * The dynamic linker would take each function from the first library in the global scope that has
 * it. After `import mkl` that is Intel's runtime, whose teams know nothing of libgomp's barriers.
 * So the functions are looked up among this library's own dependencies, as generated code's are.
 */
#include "ogc.h"

#include <dlfcn.h>
#include <omp.h>

ogc_openmp ogc_omp;

/* Never called. Without a reference, the linker could drop the dependency. */
__attribute__((used)) static int (*const reference_to_openmp)(void) = omp_get_num_procs;

#define FIND(field, name) (*(void **)&ogc_omp.field = dlsym(library, name))

/* `library` is the handle of this one. Returns whether it has all that is needed. */
bool ogc_bind_openmp(void *library)
{
    FIND(pause_resource_all, "omp_pause_resource_all");
    FIND(stack_size, "kmp_get_stacksize_s");
    return FIND(parallel, "GOMP_parallel") && FIND(num_procs, "omp_get_num_procs") &&
           FIND(thread_num, "omp_get_thread_num") && FIND(num_threads, "omp_get_num_threads") &&
           FIND(level, "omp_get_level") && FIND(max_threads, "omp_get_max_threads") &&
           FIND(thread_limit, "omp_get_thread_limit");
}
