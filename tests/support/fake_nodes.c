/* An LD_PRELOAD shim that hands I2C, SPI and GPIO device nodes to the server in fake_nodes.py.
 *
 * A fake descriptor is a connection to that server, so dup(), close() and exit need no code here.
 * Each call goes over as it was made; the server then reads and writes our memory, as a kernel would.
 * Between calls it may send READABLE, only so that poll() finds something to read.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

_Static_assert(sizeof(long) == 8, "the server reads 64-bit structures, and stat must equal stat64");

enum { OPEN, STAT, ADOPT, FSTAT, IOCTL, READ, WRITE, FLOCK, PEEK, POKE, RETURN, READABLE };
struct packet { int64_t kind, first, second; };

static pthread_mutex_t one_call_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static int starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Every path of these kinds is ours, so that a test can never reach real hardware by such a name. */
static int is_fake_path(const char *path) {
    return starts_with(path, "/dev/i2c-") || starts_with(path, "/dev/spidev") ||
           starts_with(path, "/dev/gpiochip");
}

static const char *server_path(void) { return getenv("FAKE_NODES_SOCKET") ?: ""; }

static int is_fake_fd(int fd) {
    struct sockaddr_un peer = {0};
    socklen_t size = sizeof peer;
    int saved = errno;
    int fake = getpeername(fd, &peer, &size) == 0 && peer.sun_family == AF_UNIX && peer.sun_path[0] &&
               strcmp(peer.sun_path, server_path()) == 0;
    errno = saved;
    return fake;
}

static int put(int fd, const void *data, long size) {
    return TEMP_FAILURE_RETRY(send(fd, data, size, MSG_NOSIGNAL)) == size;
}

static int get(int fd, void *data, long size) { return TEMP_FAILURE_RETRY(recv(fd, data, size, 0)) == size; }

static long forward(int fd, int kind, int64_t first, int64_t second) {
    struct packet packet = {kind, first, second};
    pthread_mutex_lock(&one_call_at_a_time);
    int ok = put(fd, &packet, sizeof packet);
    while (ok && (ok = get(fd, &packet, sizeof packet)) && packet.kind != RETURN) {
        if (packet.kind == READABLE) continue;
        void *memory = (void *)packet.first;
        ok = packet.kind == PEEK ? put(fd, memory, packet.second) : get(fd, memory, packet.second);
    }
    pthread_mutex_unlock(&one_call_at_a_time);
    if (!ok) {
        shutdown(fd, SHUT_RDWR); /* a bad pointer must not leave the server waiting */
        errno = EIO;
        return -1;
    }
    /* A real transfer returns only once its last bit has gone. */
    struct timespec done = {packet.second / 1000000000, packet.second % 1000000000};
    while (packet.second && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &done, NULL) == EINTR) {}
    if (packet.first >= 0) return packet.first;
    errno = -packet.first;
    return -1;
}

/* Make a new descriptor, whose first call says what it is for. */
static int new_fd(int kind, int64_t first, int64_t second) {
    struct sockaddr_un server = {.sun_family = AF_UNIX};
    strncpy(server.sun_path, server_path(), sizeof server.sun_path - 1);
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (connect(fd, &server, sizeof server) == 0 && forward(fd, kind, first, second) == 0) return fd;
    int saved = errno;
    close(fd);
    errno = saved;
    return -1;
}

int open(const char *path, int flags, ...) {
    if (is_fake_path(path)) return new_fd(OPEN, (intptr_t)path, strlen(path));
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    return openat(AT_FDCWD, path, flags, mode);
}

int ioctl(int fd, unsigned long request, void *argument) {
    if (!is_fake_fd(fd)) return syscall(SYS_ioctl, fd, request, argument);
    long result = forward(fd, IOCTL, (uint32_t)request, (intptr_t)argument);
    if (result < 0 || (uint32_t)request != GPIO_V2_GET_LINE_IOCTL) return result;
    struct gpio_v2_line_request *lines = argument;
    lines->fd = new_fd(ADOPT, result, 0);
    return lines->fd < 0 ? -1 : 0;
}

ssize_t read(int fd, void *data, size_t size) {
    return is_fake_fd(fd) ? forward(fd, READ, (intptr_t)data, size) : syscall(SYS_read, fd, data, size);
}

ssize_t write(int fd, const void *data, size_t size) {
    return is_fake_fd(fd) ? forward(fd, WRITE, (intptr_t)data, size) : syscall(SYS_write, fd, data, size);
}

int flock(int fd, int operation) {
    return is_fake_fd(fd) ? forward(fd, FLOCK, operation, 0) : syscall(SYS_flock, fd, operation);
}

int fstat(int fd, struct stat *status) {
    if (!is_fake_fd(fd)) return syscall(SYS_fstat, fd, status);
    long device = forward(fd, FSTAT, 0, 0);
    *status = (struct stat){.st_mode = S_IFCHR | 0660, .st_nlink = 1, .st_ino = device, .st_rdev = device};
    return device < 0 ? -1 : 0;
}

static int stat_path(const char *path, struct stat *status, int flags) {
    if (!is_fake_path(path)) return fstatat(AT_FDCWD, path, status, flags);
    int fd = new_fd(STAT, (intptr_t)path, strlen(path));
    if (fd < 0) return -1;
    int result = fstat(fd, status);
    close(fd);
    return result;
}

int stat(const char *path, struct stat *status) { return stat_path(path, status, 0); }
int lstat(const char *path, struct stat *status) { return stat_path(path, status, AT_SYMLINK_NOFOLLOW); }

/* Wheels built for an older glibc call these instead. */
int __xstat(int version, const char *path, struct stat *status) { return stat(path, status); }
int __lxstat(int version, const char *path, struct stat *status) { return lstat(path, status); }
int __fxstat(int version, int fd, struct stat *status) { return fstat(fd, status); }

/* libgpiod asks sysfs which subsystem a node's device number belongs to. */
char *realpath(const char *path, char *buffer) {
    int is_gpio = starts_with(path, "/sys/dev/char/254:") && strcmp(basename(path), "subsystem") == 0;
    char *resolved = is_gpio ? strdup("/sys/bus/gpio") : canonicalize_file_name(path);
    if (!resolved || !buffer) return resolved;
    strcpy(buffer, resolved);
    free(resolved);
    return buffer;
}

#define ALSO_64(name) __asm__(".globl " #name "64\n.set " #name "64, " #name)
ALSO_64(open);
ALSO_64(stat);
ALSO_64(lstat);
ALSO_64(fstat);
ALSO_64(__xstat);
ALSO_64(__lxstat);
ALSO_64(__fxstat);
