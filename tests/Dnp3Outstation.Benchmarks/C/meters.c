// Modbus TCP meters of 60 floats, a port each, and optionally the masters that take their gateway's unsolicited responses.
// Float k of meter m is 230 + m + k, and moves by an eighth at each read. Float 0 also jumps by 1,000 or more at every JUMP-EVERY'th read.
// Input: "masters HOST PORT" connects the masters. "report" prints, for the time since the last report:
//   reads, the fewest of any meter, jumps that were reported, jumps that were not, and the median and 99th percentile delay in ns.
#include "common.h"

enum { MOST_DELAYS = 1 << 20 };
typedef enum { INPUT, LISTENER, LINE, MASTER } Role;

typedef struct {
    int listener, line, master;
    long reads, reads_at_report;
    float jumped_to;
    int64_t jumped_at; // 0 once the jump has been reported
    Inbox inbox;
} Meter;

static Meter *meters;
static int count, jump_every, epoll, reported, missed;
static int64_t delays[MOST_DELAYS];

static uint64_t tag(Role role, int meter) { return (uint64_t)role << 32 | meter; }

static void answer(int number) {
    Meter *meter = &meters[number];
    uint8_t request[MODBUS_REQUEST], reply[MODBUS_HEADER + 4 * FLOATS];
    if (recv(meter->line, request, sizeof request, MSG_WAITALL) != sizeof request) {
        close(meter->line);
        meter->line = 0;
        return;
    }

    int floats = request[11] / 2;
    if (memcmp(request + 7, (uint8_t[]){3, 0, 0, 0}, 4) || floats > FLOATS) fail("A request is not a read from register 0.");
    if (jump_every == 0 && floats != FLOATS) fail("A request reads %d floats, not all %d.", floats, FLOATS);
    long turn = ++meter->reads + number;
    bool jumps = jump_every > 0 && turn % jump_every == 0;
    memcpy(reply, (uint8_t[]){request[0], request[1], 0, 0, 0, 3 + 4 * floats, request[6], 3, 4 * floats}, MODBUS_HEADER);
    for (int k = 0; k < floats; k++) {
        float value = 230 + number + k + turn % 4 / 8.0f + (k == 0 && jump_every > 0 ? turn / jump_every % 4 * 1000 : 0);
        if (k == 0 && jumps) meter->jumped_to = value;
        uint32_t bits;
        memcpy(&bits, &value, 4);
        bits = htonl(bits);
        memcpy(reply + MODBUS_HEADER + 4 * k, &bits, 4);
    }

    if (jumps && meter->master) {
        missed += meter->jumped_at != 0;
        meter->jumped_at = now(CLOCK_REALTIME);
    }
    send(meter->line, reply, MODBUS_HEADER + 4 * floats, MSG_NOSIGNAL);
}

// Whether the response holds just the jump, as g32v5 with an index and a count of one or two octets.
static bool reports_jump(const Meter *meter, const uint8_t *response, int size) {
    static const uint8_t narrow[] = {32, 5, 0x17, 1, 0, 0x01}, wide[] = {32, 5, 0x28, 1, 0, 0, 0, 0x01};
    bool has_header = (size == 8 + sizeof narrow && !memcmp(response + 4, narrow, sizeof narrow))
        || (size == 8 + sizeof wide && !memcmp(response + 4, wide, sizeof wide));
    return response[1] == UNSOLICITED_RESPONSE && has_header && !memcmp(response + size - 4, &meter->jumped_to, 4);
}

// The time of arrival is the kernel's, so it does not count that this process may be busy with other meters.
static void listen_as_master(Meter *meter) {
    Inbox *inbox = &meter->inbox;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct timespec))];
    struct iovec room = {inbox->wire + inbox->held, sizeof inbox->wire - inbox->held};
    struct msghdr message = {.msg_iov = &room, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
    int received = recvmsg(meter->master, &message, 0);
    if (received <= 0) fail("The gateway closed a master's connection.");
    inbox->held += received;
    uint8_t response[MAX_FRAGMENT];
    for (int size; (size = take_fragment(inbox, response, true)); confirm_if_asked(meter->master, response)) {
        if (!meter->jumped_at || !reports_jump(meter, response, size) || reported == MOST_DELAYS) continue;
        struct cmsghdr *stamp = CMSG_FIRSTHDR(&message);
        delays[reported++] = (stamp ? nanoseconds(*(struct timespec *)CMSG_DATA(stamp)) : now(CLOCK_REALTIME)) - meter->jumped_at;
        meter->jumped_at = 0;
    }
}

static void connect_masters(const char *host, int port) {
    for (int n = 0; n < count; n++) {
        int fd = meters[n].master = open_socket(host, port + n, false);
        setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int));
        watch(epoll, fd, tag(MASTER, n));
        send_fragment(fd, TO_OUTSTATION, (uint8_t[]){FIR | FIN, ENABLE_UNSOLICITED, 60, 2, 6, 60, 3, 6, 60, 4, 6}, 11);
    }
    say("Connected");
}

static int compare(const void *a, const void *b) { return *(int64_t *)a < *(int64_t *)b ? -1 : *(int64_t *)a > *(int64_t *)b; }

static void report(void) {
    long reads = 0, fewest = INT32_MAX;
    for (Meter *meter = meters; meter < meters + count; meter++) {
        reads += meter->reads - meter->reads_at_report;
        fewest = least(fewest, meter->reads - meter->reads_at_report);
        meter->reads_at_report = meter->reads;
        meter->jumped_at = 0;
    }

    qsort(delays, reported, sizeof *delays, compare);
    printf("%ld %ld %d %d %lld %lld\n", reads, fewest, reported, missed, (long long)delays[reported / 2],
           (long long)delays[reported * 99L / 100]);
    fflush(stdout);
    reported = missed = 0;
}

static void obey(void) {
    char line[100], host[16];
    int port;
    if (!fgets(line, sizeof line, stdin)) exit(0);
    if (sscanf(line, "masters %15s %d", host, &port) == 2) connect_masters(host, port);
    else report();
}

static void take_line(int number) {
    Meter *meter = &meters[number];
    int line = accept_from(meter->listener);
    if (meter->line) close(meter->line);
    meter->line = line;
    watch(epoll, line, tag(LINE, number));
}

int main(int argc, char **argv) {
    if (argc != 5) fail("usage: meters HOST PORT COUNT JUMP-EVERY");
    count = atoi(argv[3]);
    jump_every = atoi(argv[4]);
    meters = calloc(count, sizeof *meters);
    epoll = epoll_create1(0);
    watch(epoll, STDIN_FILENO, tag(INPUT, 0));
    for (int n = 0; n < count; n++) {
        meters[n].listener = open_socket(argv[1], atoi(argv[2]) + n, true);
        watch(epoll, meters[n].listener, tag(LISTENER, n));
    }

    say("Listening");
    for (;;) {
        struct epoll_event events[BATCH];
        for (int ready = epoll_wait(epoll, events, BATCH, -1), n = 0; n < ready; n++) {
            int number = (uint32_t)events[n].data.u64;
            switch ((Role)(events[n].data.u64 >> 32)) {
                case INPUT: obey(); break;
                case LISTENER: take_line(number); break;
                case LINE: answer(number); break;
                case MASTER: listen_as_master(&meters[number]); break;
            }
        }
    }
}
