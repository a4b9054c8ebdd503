/* Keeps a store inside a C or C++ program: loads files in a transaction, and searches.
 *
 *   cargo build --release -p pathdb-c
 *   cc examples/embed_a_store.c -Ibindings/c/include target/release/libpathdb.a -lm -ldl -pthread
 */
#include <stdio.h>
#include <stdlib.h>

#include "pathdb.h"

/* A file is its path, or as here a name and its content. */
static const char TEXTBOOK[] =
    "{\"source\": \"textbook\", \"files\": {\"name\": \"textbook.csv\", \"content\": \""
    "pathway,substrate,enzyme,product\\n"
    "threonine,L-aspartate,2.7.2.4,L-4-aspartyl phosphate\\n"
    "threonine,L-4-aspartyl phosphate,1.2.1.11,L-aspartate semialdehyde\\n"
    "threonine,L-aspartate semialdehyde,1.1.1.3,L-homoserine\\n"
    "threonine,L-homoserine,2.7.1.39,O-phospho-L-homoserine\\n"
    "threonine,O-phospho-L-homoserine,4.2.3.1,L-threonine\\n"
    "lactate,pyruvate,1.1.1.27,L-lactate\\n\"}}";

static char *message;

static void check(pathdb_status status) {
    if (status != PATHDB_OK) {
        fprintf(stderr, "%s: %s\n", pathdb_status_name(status), message);
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    pathdb_store *store;
    pathdb_transaction *changes;
    char *result;

    /* A path such as "pathways.db" keeps the same in a file. */
    check(pathdb_open(":memory:", NULL, &store, &message));

    check(pathdb_begin(store, &changes, &message));
    check(pathdb_transaction_call(changes, "load", TEXTBOOK, NULL, NULL, &message));
    check(pathdb_transaction_call(changes, "remove", "{\"pathways\": \"textbook:lactate\"}", NULL,
                                  NULL, &message));
    check(pathdb_commit(changes, &message));

    /* The result is JSON, for the parser of your choice. */
    check(pathdb_call(store, "search",
                      "{\"query\": \"L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate\", \"top\": 3}",
                      NULL, &result, &message));
    puts(result);
    pathdb_free(result);

    /* An error is a status for the program, and a message for the user. */
    if (pathdb_call(store, "show", "{\"query\": \"threonin\"}", NULL, NULL, &message) ==
        PATHDB_NOT_FOUND) {
        puts(message);
    }
    pathdb_free(message);

    pathdb_close(store);
    return EXIT_SUCCESS;
}
