// The floor of a poll or a control: a server that answers every request with the same objects, framed in advance.
#include "common.h"

static const uint64_t LISTENER = 1ull << 32;

int main(int argc, char **argv) {
    if (argc != 5) fail("usage: answer HOST PORT COUNT OBJECTS-FILE");
    static uint8_t fragment[MAX_FRAGMENT] = {0, RESPONSE}, answers[SEQUENCE + 1][MAX_WIRE];
    int size = 4 + read_file(argv[4], fragment + 4, MAX_FRAGMENT - 4), wire_size = 0, epoll = epoll_create1(0);
    for (int sequence = 0; sequence <= SEQUENCE; sequence++) {
        fragment[0] = FIR | FIN | sequence;
        wire_size = encode(answers[sequence], TO_MASTER, fragment, size);
    }

    for (int n = 0; n < atoi(argv[3]); n++) {
        int listener = open_socket(argv[1], atoi(argv[2]) + n, true);
        watch(epoll, listener, LISTENER | listener);
    }

    say("Listening");
    for (;;) {
        struct epoll_event events[BATCH];
        for (int count = epoll_wait(epoll, events, BATCH, -1), n = 0; n < count; n++) {
            int fd = (uint32_t)events[n].data.u64;
            uint8_t request[292];
            if (events[n].data.u64 & LISTENER) {
                int connection = accept_from(fd);
                watch(epoll, connection, connection);
            } else if (recv(fd, request, sizeof request, 0) > 11) {
                send_all(fd, answers[request[11] & SEQUENCE], wire_size);
            } else {
                close(fd);
            }
        }
    }
}
