// The floor of a store: appends a record of 32 octets to a file and syncs it, at the start and then at a fixed interval.
#include "common.h"
#include <fcntl.h>

int main(int argc, char **argv) {
    if (argc != 3) fail("usage: journal FILE SECONDS");
    int file = open(argv[1], O_WRONLY | O_CREAT | O_APPEND, 0600);
    for (int64_t started = now(CLOCK_MONOTONIC), records = 1;; records++) {
        if (write(file, (uint8_t[32]){0}, 32) != 32 || fdatasync(file)) fail("Cannot write %s: %s.", argv[1], strerror(errno));
        if (records == 1) say("Running");
        sleep_until(started + records * atoi(argv[2]) * SECOND);
    }
}
