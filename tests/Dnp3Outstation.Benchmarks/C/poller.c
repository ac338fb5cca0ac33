// The load client: keeps one integrity poll outstanding at each outstation, and checks every response.
// Each line of input is a number of seconds to poll for, and is answered with the number of polls.
#include "common.h"

// Checking every block's CRC would make the client slower than the server. The objects are compared every time.
enum { FULL_CHECK_EVERY = 16, PATIENCE_MS = 60000, MOST_POLLS_TO_SETTLE = 20 };

typedef struct {
    int fd, sequence, unsettled_polls;
    bool is_settled;
    Inbox inbox;
} Master;

static uint8_t expected[MAX_FRAGMENT];
static int expected_size, unsettled;
static bool compares_objects;
static long polls;

static void start_poll(Master *master) {
    master->sequence = (master->sequence + 1) & SEQUENCE;
    uint8_t request[] = {FIR | FIN | master->sequence, READ, 60, 2, 6, 60, 3, 6, 60, 4, 6, 60, 1, 6};
    send_fragment(master->fd, TO_OUTSTATION, request, sizeof request);
}

// The first responses carry the events of the first values. From then on each must be the expected one.
static void judge(Master *master, const uint8_t *response, int size) {
    bool is_expected = response[0] == (FIR | FIN | master->sequence) && response[1] == RESPONSE && size - 4 == expected_size
        && (!compares_objects || !memcmp(response + 4, expected, expected_size));
    if (is_expected) {
        unsettled -= !master->is_settled;
        master->is_settled = true;
    } else if (master->is_settled || ++master->unsettled_polls > MOST_POLLS_TO_SETTLE) {
        fail("A response of %d octets is not the expected one of %d.", size, expected_size + 4);
    }
}

// Returns whether the poll is over.
static bool receive(Master *master) {
    Inbox *inbox = &master->inbox;
    int count = recv(master->fd, inbox->wire + inbox->held, sizeof inbox->wire - inbox->held, 0);
    if (count <= 0) fail("The server closed a connection.");
    inbox->held += count;
    uint8_t response[MAX_FRAGMENT];
    for (int size; (size = take_fragment(inbox, response, !master->is_settled || polls % FULL_CHECK_EVERY == 0));) {
        confirm_if_asked(master->fd, response);
        if ((response[0] & (FIN | UNS)) == FIN) {
            judge(master, response, size);
            return true;
        }
    }
    return false;
}

int main(int argc, char **argv) {
    if (argc != 6) fail("usage: poller HOST PORT COUNT OBJECTS-FILE objects|size");
    int count = unsettled = atoi(argv[3]), epoll = epoll_create1(0);
    expected_size = read_file(argv[4], expected, sizeof expected);
    compares_objects = !strcmp(argv[5], "objects");
    Master *masters = calloc(count, sizeof *masters);
    for (int n = 0; n < count; n++) {
        masters[n].fd = open_socket(argv[1], atoi(argv[2]) + n, false);
        watch(epoll, masters[n].fd, n);
    }

    say("Connected");
    for (double seconds; scanf("%lf", &seconds) == 1; fflush(stdout)) {
        int64_t end = now(CLOCK_MONOTONIC) + seconds * SECOND;
        polls = 0;
        for (int n = 0; n < count; n++) start_poll(&masters[n]);
        for (int outstanding = count; outstanding > 0;) {
            struct epoll_event events[BATCH];
            int ready = epoll_wait(epoll, events, BATCH, PATIENCE_MS);
            if (ready == 0) fail("%d polls were not answered.", outstanding);
            bool goes_on = now(CLOCK_MONOTONIC) < end || unsettled > 0;
            for (int n = 0; n < ready; n++) {
                Master *master = &masters[events[n].data.u64];
                if (!receive(master)) continue;
                polls++;
                if (goes_on) start_poll(master);
                else outstanding--;
            }
        }
        printf("%ld\n", polls);
    }
}
