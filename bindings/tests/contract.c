/* What the header promises of misuse, errors, transactions, monitors and threads. */
#include <assert.h>
#include <pthread.h>
#include <string.h>

#include "pathdb.h"

#define LOAD(id)                                                                 \
    "{\"source\": \"lab\", \"files\": {\"name\": \"lab.csv\", \"content\": \""   \
    "pathway,substrate,enzyme,product\\n" id ",pyruvate,1.1.1.27,L-lactate\"}}"

static char *message;

/* Whether a call failed so, and said why. */
static int failed(pathdb_status status, pathdb_status expected, const char *word) {
    int is_so = status == expected && message && strstr(message, word);
    pathdb_free(message);
    return is_so;
}

static int has(pathdb_store *store, const char *arguments) {
    char *result;
    assert(pathdb_call(store, "contains", arguments, NULL, &result, NULL) == PATHDB_OK);
    int is_there = strcmp(result, "true") == 0;
    pathdb_free(result);
    return is_there;
}
#define HAS(store, id) has(store, "{\"address\": \"lab:" id "\"}")

static void *ask_often(void *store) {
    for (int i = 0; i < 5; i++) assert(HAS(store, "kept"));
    return NULL;
}

static void null_and_bad_text_are_errors(pathdb_store *store) {
    pathdb_store *other = store;
    pathdb_transaction *changes;
    char *result = (char *)"untouched";
    assert(failed(pathdb_open(NULL, NULL, &other, &message), PATHDB_MISUSE, "path") && !other);
    assert(failed(pathdb_open("\xff", NULL, &other, &message), PATHDB_MISUSE, "UTF-8"));
    assert(failed(pathdb_open(":memory:", NULL, NULL, &message), PATHDB_MISUSE, "store"));
    assert(failed(pathdb_open(":memory:", "{\"cashe\": 1}", &other, &message),
                  PATHDB_INVALID_OPTION, "cashe"));
    assert(failed(pathdb_call(NULL, "stats", NULL, NULL, &result, &message), PATHDB_MISUSE, "store"));
    assert(!result);
    assert(failed(pathdb_call(store, NULL, NULL, NULL, NULL, &message), PATHDB_MISUSE, "method"));
    assert(failed(pathdb_call(store, "list", "\xc3", NULL, NULL, &message), PATHDB_MISUSE, "UTF-8"));
    assert(failed(pathdb_call(store, "list", "[", NULL, NULL, &message), PATHDB_INVALID_OPTION,
                  "JSON"));
    assert(failed(pathdb_call(store, "show", "{\"query\": \"a\\u0000b\"}", NULL, NULL, &message),
                  PATHDB_NOT_FOUND, "b\""));
    assert(pathdb_call(store, "serch", NULL, NULL, NULL, NULL) == PATHDB_INVALID_OPTION);
    assert(pathdb_snapshot(NULL, &other, NULL) == PATHDB_MISUSE);
    assert(pathdb_begin(NULL, &changes, NULL) == PATHDB_MISUSE && !changes);
    assert(pathdb_transaction_call(NULL, "remove", NULL, NULL, NULL, NULL) == PATHDB_MISUSE);
    assert(pathdb_commit(NULL, NULL) == PATHDB_MISUSE);
    pathdb_close(NULL), pathdb_rollback(NULL), pathdb_cancel(NULL);
    pathdb_monitor_free(NULL), pathdb_free(NULL);
}

static void a_transaction_is_all_or_nothing(pathdb_store *store) {
    pathdb_transaction *changes;
    pathdb_store *before;
    assert(pathdb_snapshot(store, &before, &message) == PATHDB_OK && !message);
    assert(pathdb_call(before, "load", LOAD("no"), NULL, NULL, NULL) == PATHDB_READ_ONLY);

    assert(pathdb_begin(store, &changes, NULL) == PATHDB_OK);
    assert(pathdb_transaction_call(changes, "load", LOAD("undone"), NULL, NULL, NULL) == PATHDB_OK);
    assert(pathdb_call(store, "load", LOAD("no"), NULL, NULL, NULL) == PATHDB_BUSY);
    pathdb_rollback(changes);

    assert(pathdb_begin(store, &changes, NULL) == PATHDB_OK);
    assert(pathdb_transaction_call(changes, "load", LOAD("kept"), NULL, NULL, NULL) == PATHDB_OK);
    assert(pathdb_transaction_call(changes, "stats", NULL, NULL, NULL, NULL) ==
           PATHDB_INVALID_OPTION);
    assert(!HAS(store, "kept"));
    assert(pathdb_commit(changes, NULL) == PATHDB_OK);
    assert(HAS(store, "kept") && !HAS(store, "undone") && !HAS(before, "kept"));
    pathdb_close(before);
}

int main(void) {
    pathdb_store *store;
    assert(pathdb_open(":memory:", "{\"timeout\": 0}", &store, NULL) == PATHDB_OK);
    null_and_bad_text_are_errors(store);
    a_transaction_is_all_or_nothing(store);

    pathdb_monitor *monitor = pathdb_monitor_new();
    assert(pathdb_call(store, "verify", NULL, monitor, NULL, NULL) == PATHDB_OK);
    pathdb_cancel(monitor);
    assert(pathdb_call(store, "load", LOAD("late"), monitor, NULL, NULL) == PATHDB_CANCELLED);
    assert(!HAS(store, "late"));
    pathdb_monitor_free(monitor);

    pthread_t threads[3];
    for (int i = 0; i < 3; i++) assert(pthread_create(&threads[i], NULL, ask_often, store) == 0);
    for (int i = 0; i < 3; i++) assert(pthread_join(threads[i], NULL) == 0);

    /* A transaction may outlive its store's handle. */
    pathdb_transaction *changes;
    assert(pathdb_begin(store, &changes, NULL) == PATHDB_OK);
    pathdb_close(store);
    assert(pathdb_commit(changes, NULL) == PATHDB_OK);
    return 0;
}
