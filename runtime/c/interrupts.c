/* Ctrl-C. Python runs its signal handlers only between bytecodes, so it is caught here first.
 *
 * The host hears of it at once while it serves the call, and otherwise when the call is over: an
 * exception raised on the way into the host would be lost, with the output that it was to write.
 */
#include "ogc.h"

#include <pthread.h>
#include <signal.h>

static _Atomic(ogc_call *) watched;
static _Atomic int handlers_running;
static _Atomic bool withheld;
static struct sigaction host_action;
static pthread_t watcher;

static void on_interrupt(int signal, siginfo_t *info, void *context)
{
    handlers_running++;
    ogc_call *call = watched;
    if (call)
        ogc_set_status(call, OGC_INTERRUPTED);
    if (call && !call->is_in_host)
        withheld = true;
    else if (host_action.sa_flags & SA_SIGINFO)
        host_action.sa_sigaction(signal, info, context);
    else if (host_action.sa_handler != SIG_DFL && host_action.sa_handler != SIG_IGN)
        host_action.sa_handler(signal);
    handlers_running--;
}

bool ogc_watch_interrupts(ogc_call *call)
{
    if (!call->request->interruptible || watched)
        return false;
    struct sigaction action = {.sa_sigaction = on_interrupt, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    watcher = pthread_self();
    watched = call;
    sigaction(SIGINT, &action, &host_action);
    return true;
}

void ogc_unwatch_interrupts(void)
{
    sigaction(SIGINT, &host_action, NULL);
    watched = NULL;
    while (handlers_running) /* one on another thread may still hold the call */
        sched_yield();
    if (withheld) {
        withheld = false;
        raise(SIGINT);
    }
}

/* A child that another thread forks has no such call. */
static void forget_parents_call(void)
{
    handlers_running = 0;
    withheld = false;
    if (!watched || pthread_equal(watcher, pthread_self()))
        return;
    struct sigaction present;
    sigaction(SIGINT, NULL, &present);
    if (present.sa_sigaction == on_interrupt)
        sigaction(SIGINT, &host_action, NULL);
    watched = NULL;
}

__attribute__((constructor)) static void on_load(void)
{
    pthread_atfork(NULL, NULL, forget_parents_call);
}
