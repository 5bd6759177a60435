/* Hands one call of a stand-in to the resident process of this `make`, and starts that process if there is none.
 *
 *     courier PYTHON COMMAND ARGUMENT...
 *
 * A build makes hundreds of calls, and many take less time than even a bare Python needs to start, so this is C.
 * If anything is amiss before the work has begun, the command runs in the ordinary way instead.
 * resident.py is the other end, and `Request` in worker.py describes the message.
 */

#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

#define BEGUN '+'  /* the resident's first answer; its second is the exit status */
#define LISTENER 3 /* the descriptor on which it is started */
#define MALLOC_TUNING \
    "glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=0x10000000:glibc.malloc.trim_threshold=0x20000000"
#define MOST_DESCRIPTORS 64 /* that a call can hand over, its folder included; worker.py has the same number */
#ifndef MSG_NOSIGNAL /* older macOS has the option SO_NOSIGPIPE instead */
#define MSG_NOSIGNAL 0
#endif
#define COUNT(array) (sizeof(array) / sizeof(array)[0])

extern char **environ;

/* The descriptors that this process was started with. */
struct descriptors {
    int count, numbers[MOST_DESCRIPTORS];
};

/* These are blocked while the resident starts, until it has the handler that removes its socket. */
static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

static uint64_t hash(const void *data, size_t size) {
    uint64_t code = 0xCBF29CE484222325u; /* FNV-1a */
    for (size_t at = 0; at < size; at++) code = (code ^ ((const unsigned char *)data)[at]) * 0x100000001B3u;
    return code;
}

/* Lists the open descriptors. Fails if a standard stream is closed, or if there are too many. */
static int list_descriptors(struct descriptors *found) {
    for (int stream = 0; stream < 3; stream++)
        if (fcntl(stream, F_GETFD) < 0) return 0;
    DIR *listing = opendir("/dev/fd");
    if (!listing) return 0;
    found->count = 0;
    for (struct dirent *entry; found->count < MOST_DESCRIPTORS && (entry = readdir(listing));)
        if (entry->d_name[0] != '.' && atoi(entry->d_name) != dirfd(listing))
            found->numbers[found->count++] = atoi(entry->d_name);
    closedir(listing);
    return found->count < MOST_DESCRIPTORS;
}

/* Whether a limit is so low that what the resident and earlier calls have used could count against this call. */
static int is_tightly_limited(void) {
    static const struct {
        int resource;
        rlim_t ample;
    } needs[] = {{RLIMIT_CPU, RLIM_INFINITY}, {RLIMIT_AS, 1 << 30}, {RLIMIT_DATA, 1 << 30}, {RLIMIT_NOFILE, 256}};
    struct rlimit limit;
    for (size_t n = 0; n < COUNT(needs); n++)
        if (getrlimit(needs[n].resource, &limit) || limit.rlim_cur < needs[n].ample) return 1;
    return 0;
}

/* The resident unblocks these signals, so it cannot serve a caller that has blocked one. */
static int blocks_an_ending_signal(void) {
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    for (size_t n = 0; n < COUNT(ending_signals); n++)
        if (sigismember(&blocked, ending_signals[n])) return 1;
    return 0;
}

/* A hash of the settings that a process inherits and that a worker cannot take on later, such as resource limits.
 * It is part of the socket's name, so a call that differs in any of them gets a resident of its own. */
static uint64_t inheritance(const char *self, const char *python) {
    static const char *const binding[] = {"PYTHON", "LEXFST_", "LC_", "LANG", "LD_"};
    struct {
        struct rlimit limits[RLIM_NLIMITS];
        long installed, root, group, priority;
        gid_t groups[256];
        char is_ignored[32]; /* for each signal */
#ifdef __linux__
        cpu_set_t processors;
#endif
    } facts;
    struct stat status;
    struct sigaction action;
    memset(&facts, 0, sizeof facts);
    for (int resource = 0; resource < RLIM_NLIMITS; resource++) getrlimit(resource, &facts.limits[resource]);
    for (int number = 1; number < (int)COUNT(facts.is_ignored); number++)
        facts.is_ignored[number] = !sigaction(number, NULL, &action) && action.sa_handler == SIG_IGN;
#ifdef __linux__
    sched_getaffinity(0, sizeof facts.processors, &facts.processors);
#endif
    facts.installed = stat(self, &status) ? 0 : status.st_mtime;
    facts.root = stat("/", &status) ? 0 : (long)status.st_dev;
    facts.group = getegid();
    facts.priority = getpriority(PRIO_PROCESS, 0);
    if (getgroups(COUNT(facts.groups), facts.groups) < 0) facts.groups[0] = (gid_t)getpid();
    uint64_t code = hash(&facts, sizeof facts) + hash(self, strlen(self)) + hash(python, strlen(python));
    for (char **entry = environ; *entry; entry++)
        for (size_t n = 0; n < COUNT(binding); n++)
            if (!strncmp(*entry, binding[n], strlen(binding[n]))) code += hash(*entry, strlen(*entry));
    return code;
}

/* The socket's path, in a folder that only this user can enter. Its name has the process group, which all the calls
 * of one `make` share. */
static int find_address(struct sockaddr_un *address, uint64_t code) {
    const char *base = getenv("XDG_RUNTIME_DIR");
    if (!base || !*base) base = getenv("TMPDIR");
    if (!base || !*base) base = "/tmp";
    char *path = address->sun_path;
    if (*base != '/' || strlen(base) + 50 > sizeof address->sun_path) return 0;
    int length = sprintf(path, "%s/lexfst-%u", base, (unsigned)geteuid());
    struct stat folder;
    mkdir(path, 0700);
    if (lstat(path, &folder) || folder.st_uid != geteuid() || folder.st_mode != (S_IFDIR | 0700)) return 0;
    sprintf(path + length, "/%d-%llx", (int)getpgrp(), (unsigned long long)code);
    address->sun_family = AF_UNIX;
    return 1;
}

static int connect_to(const struct sockaddr_un *address) {
    int channel = socket(AF_UNIX, SOCK_STREAM, 0);
    fcntl(channel, F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
    setsockopt(channel, SOL_SOCKET, SO_NOSIGPIPE, &(int){1}, sizeof(int));
#endif
    if (!connect(channel, (const struct sockaddr *)address, sizeof *address)) return channel;
    int cause = errno;
    close(channel);
    errno = cause;
    return -1;
}

/* The socket listens before the resident exists, so calls simply wait for it. */
static void start_resident(const struct sockaddr_un *address, const char *python, const struct descriptors *held) {
    sigset_t ending;
    sigemptyset(&ending);
    for (size_t n = 0; n < COUNT(ending_signals); n++) sigaddset(&ending, ending_signals[n]);
    sigprocmask(SIG_BLOCK, &ending, NULL);
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    int is_first = !bind(listener, (const struct sockaddr *)address, sizeof *address) && !listen(listener, 128);
    if (!is_first || fork()) {
        close(listener);
        sigprocmask(SIG_UNBLOCK, &ending, NULL);
        return;
    }
    for (int n = 0; n < held->count; n++) close(held->numbers[n]); /* it must hold none of the build's pipes open */
    for (int stream = 0; stream < 3; stream++) open("/dev/null", O_RDWR); /* each takes the lowest free number */
    if (listener != LISTENER) {
        dup2(listener, LISTENER);
        close(listener);
    }
    /* Let workers use huge pages and keep the memory that they free. Otherwise a tenth of a build's time goes into
     * getting fresh memory from the system. */
    setenv("GLIBC_TUNABLES", MALLOC_TUNING, 0);
    execl(python, python, "-P", "-m", "lexfst.cli.shims.resident", (char *)NULL);
    _exit(1);
}

static int send_request(int channel, int count, char **arguments, struct descriptors sent) {
    char *body;
    size_t size;
    FILE *text = open_memstream(&body, &size);
    mode_t mask = umask(0);
    umask(mask);
    if (!text) return 0;
    fprintf(text, "%u%c", (unsigned)mask, 0);
    for (int n = 0; n < sent.count; n++) fprintf(text, "%d ", sent.numbers[n]);
    fprintf(text, "%c%d%c", 0, count, 0);
    for (int n = 0; n < count; n++) fprintf(text, "%s%c", arguments[n], 0);
    for (char **entry = environ; *entry; entry++) fprintf(text, "%s%c", *entry, 0);
    int folder = open(".", O_RDONLY | O_CLOEXEC);
    if (fclose(text) || folder < 0) return 0;
    sent.numbers[sent.count++] = folder;
    size_t used = (size_t)sent.count * sizeof *sent.numbers;

    uint32_t length = (uint32_t)size;
    struct iovec head = {&length, sizeof length};
    union {
        struct cmsghdr header;
        char room[2 * sizeof(struct cmsghdr) + sizeof sent.numbers]; /* CMSG_SPACE is no constant on macOS */
    } rights;
    memset(&rights, 0, sizeof rights);
    rights.header.cmsg_len = CMSG_LEN(used);
    rights.header.cmsg_level = SOL_SOCKET;
    rights.header.cmsg_type = SCM_RIGHTS;
    memcpy(CMSG_DATA(&rights.header), sent.numbers, used);
    struct msghdr message = {.msg_iov = &head, .msg_iovlen = 1, .msg_control = &rights, .msg_controllen = CMSG_SPACE(used)};
    if (sendmsg(channel, &message, MSG_NOSIGNAL) != sizeof length) return 0;
    for (ssize_t done; size; body += done, size -= (size_t)done)
        if ((done = send(channel, body, size, MSG_NOSIGNAL)) <= 0) return 0;
    return 1;
}

/* The next byte, or -1 if the other end has gone. */
static int answer(int channel) {
    unsigned char byte;
    return recv(channel, &byte, 1, 0) == 1 ? byte : -1;
}

/* The channel to a resident that has begun the work, or -1. */
static int hand_over(int argc, char **argv) {
    struct descriptors held;
    if (is_tightly_limited() || blocks_an_ending_signal() || !list_descriptors(&held)) return -1;
    struct sockaddr_un address = {0};
    if (!find_address(&address, inheritance(argv[0], argv[1]))) return -1;
    int channel = connect_to(&address);
    if (channel < 0) {
        if (errno == ECONNREFUSED) unlink(address.sun_path); /* left by a resident that was killed */
        start_resident(&address, argv[1], &held);
        channel = connect_to(&address);
    }
    if (channel < 0 || !send_request(channel, argc - 2, argv + 2, held)) return -1;
    return answer(channel) == BEGUN ? channel : -1;
}

static int run_alone(int argc, char **argv) {
    char **line = calloc((size_t)argc + 3, sizeof *line);
    if (line) {
        memcpy(line, (char *[]){argv[1], "-P", "-m", "lexfst.cli.shims"}, 4 * sizeof *line);
        memcpy(line + 4, argv + 2, (size_t)(argc - 2) * sizeof *line);
        execv(argv[1], line);
    }
    fprintf(stderr, "%s: error: cannot run %s: %s\n", argv[2], argv[1], strerror(errno));
    return 1;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: courier PYTHON COMMAND ARGUMENT...\n", stderr);
        return 2;
    }
    int channel = hand_over(argc, argv);
    if (channel < 0) return run_alone(argc, argv);
    int status = answer(channel);
    if (status < 0) fprintf(stderr, "%s: error: lexfst's resident process was ended\n", argv[2]);
    return status < 0 ? 1 : status;
}
