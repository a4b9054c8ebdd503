/* ask STORE METHOD ARGUMENTS: prints the result, or the status and the message. */
#include <stdio.h>

#include "pathdb.h"

int main(int count, char **arguments) {
    pathdb_store *store;
    char *result = NULL, *message;
    if (count != 4) return 2;
    pathdb_status status = pathdb_open(arguments[1], NULL, &store, &message);
    if (!status) status = pathdb_call(store, arguments[2], arguments[3], NULL, &result, &message);
    if (status) {
        fprintf(stderr, "%s: %s\n", pathdb_status_name(status), message);
    } else {
        puts(result);
    }
    pathdb_free(result);
    pathdb_free(message);
    pathdb_close(store);
    return status != PATHDB_OK;
}
