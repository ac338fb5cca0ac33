// The floor of a gateway: reads 60 floats from each meter ten times a second, and does nothing else.
// Given an address for masters, it also sends each jump of a meter's first float as an unsolicited response.
#include "common.h"

// The least CPU comes of reading all meters in one burst, and the least delay of reading a few at a time.
enum { BURSTS_FOR_CPU = 1, BURSTS_FOR_DELAY = 100 };

typedef struct {
    int line, listener, master, sequence;
    float reported;
} Feed;

static void report_jump(Feed *feed, const uint8_t *reply) {
    uint8_t response[] = {0, UNSOLICITED_RESPONSE, 0, 0, 32, 5, 0x17, 1, 0, 0x01, reply[12], reply[11], reply[10], reply[9]};
    float value;
    memcpy(&value, response + 10, 4);
    if (value - feed->reported < 5 && feed->reported - value < 5) return;
    feed->reported = value;
    response[0] = FIR | FIN | CON | UNS | (feed->sequence++ & SEQUENCE);
    send_fragment(feed->master, TO_MASTER, response, sizeof response);
    uint8_t confirms[292];
    recv(feed->master, confirms, sizeof confirms, MSG_DONTWAIT);
}

static void read_meters(Feed *first, Feed *end) {
    static const uint8_t request[MODBUS_REQUEST] = {0, 0, 0, 0, 0, 6, 1, 3, 0, 0, 0, 2 * FLOATS};
    for (Feed *feed = first; feed < end; feed++) send_all(feed->line, request, sizeof request);
    for (Feed *feed = first; feed < end; feed++) {
        uint8_t reply[MODBUS_HEADER + 4 * FLOATS];
        if (recv(feed->line, reply, sizeof reply, MSG_WAITALL) != sizeof reply) fail("A meter closed its connection.");
        if (feed->master) report_jump(feed, reply);
    }
}

int main(int argc, char **argv) {
    if (argc != 4 && argc != 6) fail("usage: gateway METERS-HOST METERS-PORT COUNT [HOST PORT]");
    bool reports = argc == 6;
    int count = atoi(argv[3]), bursts = reports ? least(BURSTS_FOR_DELAY, count) : BURSTS_FOR_CPU;
    Feed *feeds = calloc(count, sizeof *feeds);
    for (int n = 0; n < count; n++) {
        feeds[n].line = open_socket(argv[1], atoi(argv[2]) + n, false);
        if (reports) feeds[n].listener = open_socket(argv[4], atoi(argv[5]) + n, true);
    }

    say("Listening");
    for (int n = 0; reports && n < count; n++) feeds[n].master = accept_from(feeds[n].listener);
    for (int64_t due = now(CLOCK_MONOTONIC);;)
        for (int burst = 0; burst < bursts; burst++) {
            read_meters(feeds + count * burst / bursts, feeds + count * (burst + 1) / bursts);
            due += SECOND / 10 / bursts;
            sleep_until(due);
        }
}
