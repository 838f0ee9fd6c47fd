/* An LD_PRELOAD stub: /stub/i2c-*, /stub/spidev* and /stub/gpiochip* are device nodes that answer at once.
 *
 * The file named by STUB_STAMPS is an array of doubles: a count, then the time of each I2C transfer that
 * carried a frame. Chips are set up from the main thread, so those are the transfers from any other.
 * A line that is requested with edge detection reads its events from the FIFO named by STUB_EDGES.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

_Static_assert(sizeof(long) == 8, "stat must equal stat64");

enum { I2C_MAJOR = 89, SPI_MAJOR = 153, GPIO_MAJOR = 254, DESCRIPTORS = 1024 };

static char is_stub[DESCRIPTORS];
static long address;
static double *stamps;
static long most_stamps;
static pthread_t main_thread;

__attribute__((constructor)) static void map_stamps(void) {
    int fd = openat(AT_FDCWD, getenv("STUB_STAMPS"), O_RDWR);
    long size = lseek(fd, 0, SEEK_END);
    stamps = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
    most_stamps = size / sizeof *stamps - 1;
    main_thread = pthread_self();
    close(fd);
}

static void stamp(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (pthread_equal(pthread_self(), main_thread) || stamps[0] == most_stamps) return;
    stamps[(long)stamps[0] + 1] = now.tv_sec + 1e-9 * now.tv_nsec;
    stamps[0]++;
}

static int starts_with(const char *text, const char *prefix) { return !strncmp(text, prefix, strlen(prefix)); }

static int major_of(const char *path) {
    if (starts_with(path, "/stub/i2c-")) return I2C_MAJOR;
    if (starts_with(path, "/stub/spidev")) return SPI_MAJOR;
    return starts_with(path, "/stub/gpiochip") ? GPIO_MAJOR : 0;
}

static int new_stub(void) {
    int fd = memfd_create("stub", MFD_CLOEXEC);
    is_stub[fd] = 1;
    return fd;
}

static int new_request(const struct gpio_v2_line_config *config) {
    if (!(config->flags & GPIO_V2_LINE_FLAG_EDGE_RISING)) return new_stub();
    int fd = openat(AT_FDCWD, getenv("STUB_EDGES"), O_RDWR | O_CLOEXEC);
    is_stub[fd] = 1;
    return fd;
}

static int ours(int fd) { return fd >= 0 && fd < DESCRIPTORS && is_stub[fd]; }

/* Chips are at 0x40, 0x41, 0x45 and the TLC59116's fourteen addresses. Silence elsewhere frees group addresses. */
static int answers(void) {
    if (address >= 0x60 && address <= 0x6F) return address != 0x68 && address != 0x6B;
    return address == 0x40 || address == 0x41 || address == 0x45;
}

int ioctl(int fd, unsigned long request, void *argument) {
    if (!ours(fd)) return syscall(SYS_ioctl, fd, request, argument);
    struct i2c_smbus_ioctl_data *smbus = argument;
    struct gpio_v2_line_request *lines = argument;
    switch ((unsigned)request) {
    case I2C_RDWR:
        stamp();
        return ((struct i2c_rdwr_ioctl_data *)argument)->nmsgs;
    case I2C_FUNCS:
        *(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
        break;
    case I2C_SLAVE:
        address = (long)argument & 0x7F;
        break;
    case I2C_SMBUS:
        if (smbus->read_write == I2C_SMBUS_WRITE) break;
        smbus->data->byte = 0;
        return answers() ? 0 : (errno = EREMOTEIO, -1);
    case SPI_IOC_RD_MODE:
    case SPI_IOC_RD_LSB_FIRST:
        *(char *)argument = 0;
        break;
    case GPIO_GET_CHIPINFO_IOCTL:
        ((struct gpiochip_info *)argument)->lines = 54;
        break;
    case GPIO_V2_GET_LINE_IOCTL:
        lines->fd = new_request(&lines->config);
    }
    return 0;
}

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    return major_of(path) ? new_stub() : openat(AT_FDCWD, path, flags, mode);
}

int close(int fd) {
    if (ours(fd)) is_stub[fd] = 0;
    return syscall(SYS_close, fd);
}

ssize_t write(int fd, const void *data, size_t size) {
    return ours(fd) ? (ssize_t)size : syscall(SYS_write, fd, data, size);
}

static int stat_path(const char *path, struct stat *status, int flags) {
    if (!major_of(path)) return fstatat(AT_FDCWD, path, status, flags);
    *status = (struct stat){.st_mode = S_IFCHR | 0660, .st_rdev = makedev(major_of(path), 0)};
    return 0;
}

int stat(const char *path, struct stat *status) { return stat_path(path, status, 0); }
int lstat(const char *path, struct stat *status) { return stat_path(path, status, AT_SYMLINK_NOFOLLOW); }

/* Wheels built for an older glibc call these instead. */
int __xstat(int version, const char *path, struct stat *status) { return stat(path, status); }
int __lxstat(int version, const char *path, struct stat *status) { return lstat(path, status); }

/* libgpiod asks sysfs which subsystem a node's device number belongs to. */
char *realpath(const char *path, char *buffer) {
    char *resolved = starts_with(path, "/sys/dev/char/254:") ? strdup("/sys/bus/gpio") : canonicalize_file_name(path);
    if (!resolved || !buffer) return resolved;
    strcpy(buffer, resolved);
    free(resolved);
    return buffer;
}

#define ALSO_64(name) __asm__(".globl " #name "64\n.set " #name "64, " #name)
ALSO_64(open);
ALSO_64(stat);
ALSO_64(lstat);
ALSO_64(__xstat);
ALSO_64(__lxstat);
