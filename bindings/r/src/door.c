/* libpathdb for R. Each routine returns list(status, value): the status by its name, and the result
 * or else the message. The R half turns that into a value or a condition. */
#include <pthread.h>
#include <time.h>
#include <unistd.h>

#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include "pathdb.h"

/* How often a call looks for an interrupt. */
#define POLL_NANOSECONDS 50000000L

static const char *text(SEXP string) { return Rf_translateCharUTF8(Rf_asChar(string)); }

/* Takes over a string of the library's. */
static SEXP adopt(char *string) {
    SEXP copy = string ? Rf_ScalarString(Rf_mkCharCE(string, CE_UTF8)) : R_NilValue;
    pathdb_free(string);
    return copy;
}

static SEXP outcome(const char *status, SEXP value) {
    PROTECT(value);
    SEXP list = PROTECT(Rf_allocVector(VECSXP, 2));
    SET_VECTOR_ELT(list, 0, Rf_mkString(status));
    SET_VECTOR_ELT(list, 1, value);
    UNPROTECT(2);
    return list;
}

static SEXP failure(pathdb_status status, char *message) {
    return outcome(pathdb_status_name(status), adopt(message));
}

/* A handle is an external pointer. Its tag says which kind it is, and it keeps the id of the
 * process that made it, whose threads a forked child lacks. */

static int is_transaction(SEXP handle) {
    return R_ExternalPtrTag(handle) == Rf_install("pathdb_transaction");
}

/* NULL if it was released, saved and restored, or made before a fork. */
static void *address(SEXP handle) {
    int is_ours = TYPEOF(handle) == EXTPTRSXP &&
                  (is_transaction(handle) || R_ExternalPtrTag(handle) == Rf_install("pathdb_store"));
    int is_usable = is_ours && Rf_asInteger(R_ExternalPtrProtected(handle)) == getpid();
    return is_usable ? R_ExternalPtrAddr(handle) : NULL;
}

static SEXP closed(void) {
    return outcome("closed", Rf_mkString("this store or transaction is closed, or belongs to "
                                         "another R process\n  open it again with pathdb_open"));
}

static void finalise(SEXP handle) {
    void *pointer = address(handle);
    if (!pointer) return;
    R_ClearExternalPtr(handle);
    if (is_transaction(handle)) {
        pathdb_rollback(pointer);
    } else {
        pathdb_close(pointer);
    }
}

static SEXP new_handle(void *pointer, const char *kind) {
    SEXP process = PROTECT(Rf_ScalarInteger(getpid()));
    SEXP handle = PROTECT(R_MakeExternalPtr(pointer, Rf_install(kind), process));
    R_RegisterCFinalizerEx(handle, finalise, TRUE);
    UNPROTECT(2);
    return outcome("ok", handle);
}

static SEXP open_store(SEXP path, SEXP options) {
    pathdb_store *store;
    char *message;
    pathdb_status status = pathdb_open(text(path), text(options), &store, &message);
    return status ? failure(status, message) : new_handle(store, "pathdb_store");
}

static SEXP begin(SEXP handle) {
    if (!address(handle)) return closed();
    if (is_transaction(handle)) return outcome("misuse", Rf_mkString("transactions do not nest"));
    pathdb_transaction *transaction;
    char *message;
    pathdb_status status = pathdb_begin(address(handle), &transaction, &message);
    return status ? failure(status, message) : new_handle(transaction, "pathdb_transaction");
}

static SEXP commit(SEXP handle) {
    pathdb_transaction *transaction = address(handle);
    if (!transaction || !is_transaction(handle)) return closed();
    R_ClearExternalPtr(handle);
    char *message;
    pathdb_status status = pathdb_commit(transaction, &message);
    return status ? failure(status, message) : outcome("ok", R_NilValue);
}

static SEXP release(SEXP handle) {
    finalise(handle);
    return outcome("ok", R_NilValue);
}

/* A call runs on a thread of its own, which touches nothing of R's, so that R's thread stays free
 * to look for an interrupt. */
typedef struct {
    void *handle;
    int is_transaction;
    const char *method, *arguments;
    pathdb_monitor *monitor;
    pathdb_status status;
    char *result, *message;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t finished;
    int is_finished;
} Job;

static void *work(void *data) {
    Job *job = data;
    job->status = job->is_transaction
                      ? pathdb_transaction_call(job->handle, job->method, job->arguments,
                                                job->monitor, &job->result, &job->message)
                      : pathdb_call(job->handle, job->method, job->arguments, job->monitor,
                                    &job->result, &job->message);
    pthread_mutex_lock(&job->lock);
    job->is_finished = 1;
    pthread_cond_signal(&job->finished);
    pthread_mutex_unlock(&job->lock);
    return NULL;
}

static SEXP wait_for(void *data) {
    Job *job = data;
    for (;;) {
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_nsec += POLL_NANOSECONDS;
        deadline.tv_sec += deadline.tv_nsec / 1000000000L;
        deadline.tv_nsec %= 1000000000L;
        pthread_mutex_lock(&job->lock);
        if (!job->is_finished) pthread_cond_timedwait(&job->finished, &job->lock, &deadline);
        int is_finished = job->is_finished;
        pthread_mutex_unlock(&job->lock);
        if (is_finished) return R_NilValue;
        R_CheckUserInterrupt();
    }
}

/* The job is on the stack that an interrupt unwinds, so its thread must end first. */
static void join(void *data, Rboolean is_interrupted) {
    Job *job = data;
    if (is_interrupted) pathdb_cancel(job->monitor);
    pthread_join(job->thread, NULL);
    pathdb_monitor_free(job->monitor);
    if (is_interrupted) {
        pathdb_free(job->result);
        pathdb_free(job->message);
    }
}

static SEXP call(SEXP handle, SEXP method, SEXP arguments) {
    if (!address(handle)) return closed();
    Job job = {.handle = address(handle),
               .is_transaction = is_transaction(handle),
               .method = text(method),
               .arguments = text(arguments),
               .lock = PTHREAD_MUTEX_INITIALIZER,
               .finished = PTHREAD_COND_INITIALIZER};
    SEXP continuation = PROTECT(R_MakeUnwindCont());
    job.monitor = pathdb_monitor_new();
    if (pthread_create(&job.thread, NULL, work, &job) != 0) {
        pathdb_monitor_free(job.monitor);
        UNPROTECT(1);
        return outcome("io", Rf_mkString("no thread can start"));
    }
    R_UnwindProtect(wait_for, &job, join, &job, continuation);
    UNPROTECT(1);
    return job.status ? failure(job.status, job.message) : outcome("ok", adopt(job.result));
}

static const R_CallMethodDef ROUTINES[] = {
    {"open", (DL_FUNC)open_store, 2}, {"begin", (DL_FUNC)begin, 1}, {"commit", (DL_FUNC)commit, 1},
    {"release", (DL_FUNC)release, 1}, {"call", (DL_FUNC)call, 3},   {NULL, NULL, 0}};

void R_init_pathdb(DllInfo *library) {
    R_registerRoutines(library, NULL, ROUTINES, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
