// What the floors and load clients share: clocks, loopback sockets, and DNP3 frames between master 1 and outstation 10.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FRAGMENT = 2048, MAX_WIRE = 2700, SEGMENT = 249, BATCH = 256 };
enum { FIR = 0x80, FIN = 0x40, CON = 0x20, UNS = 0x10, SEQUENCE = 0x0F, IIN2_ERRORS = 0x07 };
enum { CONFIRM = 0, READ = 1, ENABLE_UNSOLICITED = 20, RESPONSE = 129, UNSOLICITED_RESPONSE = 130 };
enum { FLOATS = 60, MODBUS_REQUEST = 12, MODBUS_HEADER = 9 };
typedef enum { TO_MASTER, TO_OUTSTATION } Direction;

static const int64_t SECOND = 1000000000;

static inline _Noreturn void fail(const char *format, ...) {
    va_list values;
    va_start(values, format);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    exit(1);
}

static inline void say(const char *line) {
    puts(line);
    fflush(stdout);
}

static inline int64_t nanoseconds(struct timespec time) { return time.tv_sec * SECOND + time.tv_nsec; }

static inline int64_t now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return nanoseconds(time);
}

static inline void sleep_until(int64_t due) {
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){due / SECOND, due % SECOND}, NULL);
}

static inline int read_file(const char *path, uint8_t *octets, int room) {
    FILE *file = fopen(path, "rb");
    if (!file) fail("Cannot read %s: %s.", path, strerror(errno));
    int size = fread(octets, 1, room, file);
    fclose(file);
    return size;
}

// An accepted socket inherits these options. Closing with a reset leaves no port in TIME_WAIT.
static inline int open_socket(const char *host, int port, bool listens) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = inet_addr(host)};
    int on = 1, fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0) fail("Cannot make a socket: %s.", strerror(errno));
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    struct sockaddr *place = (struct sockaddr *)&address;
    if (listens ? bind(fd, place, sizeof address) || listen(fd, 16) : connect(fd, place, sizeof address))
        fail("Cannot %s %s:%d: %s.", listens ? "listen on" : "connect to", host, port, strerror(errno));
    return fd;
}

static inline int accept_from(int listener) {
    int fd = accept(listener, NULL, NULL);
    if (fd < 0) fail("Cannot accept a connection: %s.", strerror(errno));
    return fd;
}

static inline void watch(int epoll, int fd, uint64_t tag) {
    if (epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.u64 = tag}})) fail("epoll: %s.", strerror(errno));
}

static inline void send_all(int fd, const uint8_t *octets, int size) {
    if (send(fd, octets, size, MSG_NOSIGNAL) != size) fail("Cannot send: %s.", strerror(errno));
}

static inline uint16_t crc(const uint8_t *octets, int size) {
    static uint16_t table[256];
    if (!table[1])
        for (int octet = 0; octet < 256; octet++) {
            uint16_t sum = octet;
            for (int bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >> 1) ^ 0xA6BC : sum >> 1;
            table[octet] = sum;
        }
    uint16_t sum = 0;
    for (int n = 0; n < size; n++) sum = (sum >> 8) ^ table[(uint8_t)(sum ^ octets[n])];
    return ~sum;
}

static inline int least(int a, int b) { return a < b ? a : b; }

static inline uint8_t *put_block(uint8_t *wire, const uint8_t *octets, int size) {
    uint16_t sum = crc(octets, size);
    wire = mempcpy(wire, octets, size);
    *wire++ = sum;
    *wire++ = sum >> 8;
    return wire;
}

// Writes the frames of a fragment, and returns their size.
static inline int encode(uint8_t *wire, Direction direction, const uint8_t *fragment, int size) {
    uint8_t *end = wire;
    for (int done = 0; done < size; done += SEGMENT) {
        int length = 1 + least(SEGMENT, size - done);
        uint8_t segment[1 + SEGMENT] = {(done == 0 ? 0x40 : 0) | (done + SEGMENT >= size ? 0x80 : 0) | done / SEGMENT};
        memcpy(segment + 1, fragment + done, length - 1);
        end = put_block(end, direction == TO_MASTER ? (uint8_t[]){0x05, 0x64, 5 + length, 0x44, 1, 0, 10, 0}
                                                    : (uint8_t[]){0x05, 0x64, 5 + length, 0xC4, 10, 0, 1, 0}, 8);
        for (int at = 0; at < length; at += 16) end = put_block(end, segment + at, least(16, length - at));
    }
    return end - wire;
}

static inline void send_fragment(int fd, Direction direction, const uint8_t *fragment, int size) {
    uint8_t wire[MAX_WIRE];
    send_all(fd, wire, encode(wire, direction, fragment, size));
}

static inline void confirm_if_asked(int fd, const uint8_t *response) {
    if (response[0] & CON) send_fragment(fd, TO_OUTSTATION, (uint8_t[]){FIR | FIN | (response[0] & (UNS | SEQUENCE)), CONFIRM}, 2);
}

// What has arrived on a connection and is not yet a whole fragment.
typedef struct {
    int held;
    uint8_t wire[2 * MAX_WIRE];
} Inbox;

static inline void check_block(const uint8_t *block, int size) {
    if (crc(block, size) != (block[size] | block[size + 1] << 8)) fail("A frame has a wrong CRC.");
}

// Takes the first fragment out of the inbox and returns its size, or 0 if it is not whole yet.
static inline int take_fragment(Inbox *inbox, uint8_t *fragment, bool checks_blocks) {
    int size = 0;
    for (uint8_t *frame = inbox->wire, *end = frame + inbox->held; end - frame >= 10;) {
        check_block(frame, 8);
        int length = frame[2] - 5;
        uint8_t *next = frame + 10 + length + 2 * ((length + 15) / 16);
        if (length < 0 || size + length - 1 > MAX_FRAGMENT) fail("A frame or a fragment has a wrong length.");
        if (next > end) break;
        for (int at = 0; at < length; at += 16) {
            uint8_t *block = frame + 10 + at / 16 * 18;
            int count = least(16, length - at), transport = at == 0;
            if (checks_blocks) check_block(block, count);
            memcpy(fragment + size, block + transport, count - transport);
            size += count - transport;
        }
        if (length > 0 && (frame[10] & 0x80)) {
            if (size < 4 || (fragment[3] & IIN2_ERRORS)) fail("A response is too short, or has an error in IIN2.");
            inbox->held = end - next;
            memmove(inbox->wire, next, inbox->held);
            return size;
        }
        frame = next;
    }
    return 0;
}
