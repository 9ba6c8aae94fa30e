/* A child of fork shares its parent's sockets and files, and has none of its other threads. So
 * every session is cut loose there before the child runs. */
#include "client/library/session.h"

#include <stdio.h>

#include "client/recording/recorder.h"

static pthread_once_t handlers_added = PTHREAD_ONCE_INIT;
static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static fl_session *sessions;

static void lock_list(void)
{
    pthread_mutex_lock(&list_lock);
}

static void unlock_list(void)
{
    pthread_mutex_unlock(&list_lock);
}

/* Returns whether a thread that no longer exists held it. */
static bool renew(pthread_mutex_t *mutex)
{
    bool held = pthread_mutex_trylock(mutex) != 0;
    pthread_mutex_init(mutex, NULL);
    return held;
}

static void cut_loose(fl_session *session)
{
    session->torn |= renew(&session->lock);
    session->torn |= renew(&session->receiving);
    renew(&session->shared);
    pthread_cond_init(&session->changed, NULL);
    if (session->link)
        link_abandon(session->link);
    session->link = NULL;
    if (session->recorder)
        recorder_abandon(session->recorder);
    if (session->connected || session->torn) {
        session->status = FL_INVALID;
        snprintf(session->error, sizeof session->error, "the session is the parent process's");
    }
}

static void enter_child(void)
{
    for (fl_session *session = sessions; session; session = session->next)
        cut_loose(session);
    unlock_list();
}

static void add_handlers(void)
{
    pthread_atfork(lock_list, unlock_list, enter_child);
}

void forks_watch(fl_session *session)
{
    pthread_once(&handlers_added, add_handlers);
    lock_list();
    session->next = sessions;
    sessions = session;
    unlock_list();
}

void forks_forget(fl_session *session)
{
    lock_list();
    fl_session **place = &sessions;
    while (*place != session)
        place = &(*place)->next;
    *place = session->next;
    unlock_list();
}
