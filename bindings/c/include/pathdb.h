/* libpathdb: an embedded database engine for biochemical pathways.
 *
 * A method is called by its name. Its arguments are a JSON object, and its result is JSON.
 * docs/c.md lists the methods, and schema/results.schema.json describes the results.
 *
 * Strings    All are UTF-8 and end in NUL. The library keeps none of yours after a call returns.
 * Errors     A function that can fail returns a status. Unless `message` is NULL, it sets *message:
 *            to NULL on success, and otherwise to a text for the user. Its other output is then NULL.
 *            NULL where it is not allowed below, and invalid UTF-8, are PATHDB_MISUSE.
 * Ownership  You own each string and handle that you are given. Release each once: a string with
 *            pathdb_free, a handle with the function named beside its type. Those all accept NULL.
 *            Handles may be released in any order.
 * Threads    Any number of threads may use a store or a monitor at once. A transaction may pass
 *            between threads, but only one may use it at a time. Release no handle while it is in use.
 *            A store works on threads of its own, which end when it is closed. After fork(), open
 *            the store again in the child, and leave the parent's handles alone.
 */
#ifndef PATHDB_H
#define PATHDB_H

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add values, and never change one. */
typedef enum pathdb_status {
    PATHDB_OK = 0,
    PATHDB_INPUT = 1,          /* a file or a value cannot be read as what it should be */
    PATHDB_IO = 2,             /* the operating system refused a read or a write */
    PATHDB_NOT_FOUND = 3,      /* no store, pathway, compound, source or network has that name */
    PATHDB_AMBIGUOUS = 4,      /* several things have that name */
    PATHDB_INVALID_OPTION = 5, /* a method or an argument is unknown, missing or out of range */
    PATHDB_TOO_LARGE = 6,      /* the work would pass one of the stated limits */
    PATHDB_DAMAGED = 7,        /* the store is damaged, or the file is no store */
    PATHDB_NEWER_FORMAT = 8,   /* a newer release wrote the store */
    PATHDB_BUSY = 9,           /* another writer held the store for the whole timeout */
    PATHDB_READ_ONLY = 10,     /* the handle cannot write */
    PATHDB_CANCELLED = 11,     /* pathdb_cancel stopped the work, and nothing has changed */
    PATHDB_MISUSE = 12,        /* a NULL pointer, or a string that is not UTF-8 */
    PATHDB_INTERNAL = 13       /* a fault in pathdb itself */
} pathdb_status;

typedef struct pathdb_store pathdb_store;             /* pathdb_close */
typedef struct pathdb_transaction pathdb_transaction; /* pathdb_commit or pathdb_rollback */
typedef struct pathdb_monitor pathdb_monitor;         /* pathdb_monitor_free */

/* The release, such as "0.1.0". Do not free it. */
const char *pathdb_version(void);

/* A status in one word, such as "not_found". Do not free it. */
const char *pathdb_status_name(int status);

void pathdb_free(char *string);

/* Opens the store at `path`, or a new one in memory if that is ":memory:". A missing file is made by
 * the first change. `options` may be NULL, or give "read_only", "timeout" (the seconds that a change
 * waits for another writer) and "cache_size" (in bytes). */
pathdb_status pathdb_open(const char *path, const char *options, pathdb_store **store,
                          char **message);

/* A read-only handle that keeps seeing the store as it is now. */
pathdb_status pathdb_snapshot(pathdb_store *store, pathdb_store **snapshot, char **message);

void pathdb_close(pathdb_store *store);

/* Runs a method, such as "search" with {"query": "glycolysis", "top": 3}. A change is committed
 * before this returns. `arguments`, `monitor` and `result` may be NULL.
 * The arguments can name any file that the process may read: do not pass on a stranger's JSON. */
pathdb_status pathdb_call(pathdb_store *store, const char *method, const char *arguments,
                          pathdb_monitor *monitor, char **result, char **message);

/* Begins changes that take effect together. Until they end, other writers wait. */
pathdb_status pathdb_begin(pathdb_store *store, pathdb_transaction **transaction, char **message);

/* As pathdb_call, for "load", "insert", "remove" and "remove_lookups". After a file that cannot be
 * read, or a name that is not found, the transaction can go on. A failure while storing undoes all of
 * it, and its later calls and its commit fail as PATHDB_CANCELLED. */
pathdb_status pathdb_transaction_call(pathdb_transaction *transaction, const char *method,
                                      const char *arguments, pathdb_monitor *monitor, char **result,
                                      char **message);

/* Makes the changes durable and visible. It releases the transaction, whether or not it succeeds. */
pathdb_status pathdb_commit(pathdb_transaction *transaction, char **message);

/* Undoes the changes, and releases the transaction. */
void pathdb_rollback(pathdb_transaction *transaction);

/* A switch that stops the calls to which it is given. */
pathdb_monitor *pathdb_monitor_new(void);

/* Makes those calls, and any later ones with this monitor, end soon as PATHDB_CANCELLED. A call
 * that is nearly done may still succeed. It is safe in a signal handler, and accepts NULL. */
void pathdb_cancel(pathdb_monitor *monitor);

void pathdb_monitor_free(pathdb_monitor *monitor);

#ifdef __cplusplus
}
#endif

#endif
