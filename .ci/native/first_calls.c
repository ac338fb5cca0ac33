// Preloaded into the native tool on x64, this notes which of its methods run. Each gets a breakpoint, which its first call removes.
// The file that FIRST_CALLS names has a record for each method, in order of address, and is changed in place.
#define _GNU_SOURCE
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { BREAKPOINT = 0xCC };

struct method { uint32_t offset; uint16_t has_run; uint16_t first_octet; };

static struct method *methods;
static size_t count;
static uint8_t *image;

static int compare(const void *code, const void *method)
{
    return (const uint8_t *)code - image - ((const struct method *)method)->offset;
}

static void on_breakpoint(int signal, siginfo_t *info, void *context)
{
    greg_t *next = &((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    struct method *method = bsearch((void *)--*next, methods, count, sizeof *methods, compare);
    if (!method) abort();
    method->has_run = 1;
    image[method->offset] = method->first_octet;
}

// The first object is the executable.
static int find_image(struct dl_phdr_info *object, size_t size, void *unused)
{
    image = (uint8_t *)object->dlpi_addr;
    return 1;
}

__attribute__((constructor)) static void set_breakpoints(void)
{
    int file = open(getenv("FIRST_CALLS"), O_RDWR);
    size_t size = lseek(file, 0, SEEK_END);
    methods = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (methods == MAP_FAILED) abort();
    count = size / sizeof *methods;
    dl_iterate_phdr(find_image, NULL);

    struct sigaction action = { .sa_sigaction = on_breakpoint, .sa_flags = SA_SIGINFO };
    sigfillset(&action.sa_mask);
    sigaction(SIGTRAP, &action, NULL);

    size_t start = methods[0].offset & -getpagesize();
    if (mprotect(image + start, methods[count - 1].offset + 1 - start, PROT_READ | PROT_WRITE | PROT_EXEC)) abort();
    for (struct method *method = methods; method < methods + count; method++) {
        method->first_octet = image[method->offset];
        image[method->offset] = BREAKPOINT;
    }
}
