"""Where a link's packets go: to a UDP socket, to a simulated receiver, or nowhere."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.errno cimport EAGAIN, EINTR, errno
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from posix.uio cimport iovec

import os
import socket
import sys
import time
from contextlib import suppress

from luxcue_backends.buses.network.hosts import MULTICAST, look_up

cdef extern from *:
    """
    #include <netinet/in.h>
    #include <poll.h>
    #include <sys/socket.h>
    #ifdef __linux__
    typedef struct mmsghdr Message;
    #define send_messages(fd, messages, count) sendmmsg(fd, messages, count, 0)
    #else
    typedef struct { struct msghdr msg_hdr; } Message;
    #define send_messages(fd, messages, count) (sendmsg(fd, &(messages)->msg_hdr, 0) < 0 ? -1 : 1)
    #endif
    """
    enum:
        AF_INET
        POLLOUT
    struct in_addr:
        uint32_t s_addr
    struct sockaddr_in:
        int sin_family
        uint16_t sin_port
        in_addr sin_addr
    struct msghdr:
        void* msg_name
        int msg_namelen
        iovec* msg_iov
        int msg_iovlen
    ctypedef struct Message:
        msghdr msg_hdr
    struct pollfd:
        int fd
        short events
        short revents
    int send_messages(int fd, Message* messages, int count) nogil
    int poll(pollfd* fds, int count, int timeout_ms) nogil

cdef enum:
    # How long to wait for room in the socket's buffer. A large frame fills it faster than the network empties it.
    SEND_TIMEOUT_MS = 50

cdef double LOOK_UP_EVERY_S = 2, LOOK_UP_TIMEOUT_S = 2
cdef int IP_RECVERR = 11  # Linux's value


cdef class NetworkPort:
    """Holds a bus's packets, which its link fills in. This base class sends nothing, and is used for metering."""

    def __init__(self, packets):
        self.buffers = [bytearray(packet.blank) for packet in packets]
        self.datagrams = <Datagram*>allocate(len(packets), sizeof(Datagram))
        for number, buffer in enumerate(self.buffers):
            self.datagrams[number] = Datagram(<uint8_t*><char*>buffer, len(buffer))
        self.ready = True

    def __dealloc__(self):
        PyMem_Free(self.datagrams)

    cdef int send(self, const int* chosen, int count) except -1 nogil:
        """Sends the packets with these numbers, and returns how many were sent. An errno is stored in `error`."""
        return count

    def poll_error(self, double now):
        """A description of the error since the last call, or None if there was none."""
        return None

    def pause(self, double seconds):
        """Sleeps, if the receiver is real."""

    def close(self):
        pass


@cython.final
cdef class SimulatedNetworkPort(NetworkPort):
    cdef readonly object receiver
    cdef public object observer  # called with each datagram, and its multicast group or None
    cdef list groups

    def __init__(self, packets, receiver):
        super().__init__(packets)
        self.receiver, self.groups = receiver, [packet.group for packet in packets]

    cdef int send(self, const int* chosen, int count) except -1 nogil:
        cdef int i
        with gil:
            for i in range(count):
                datagram = bytes(self.buffers[chosen[i]])
                self.receiver.receive(datagram)
                if self.observer is not None:
                    self.observer(datagram, self.groups[chosen[i]])
        return count


@cython.final
cdef class SocketPort(NetworkPort):
    """A UDP port. It is not `ready` until the host's address is known.

    A unicast socket is connected, so that the kernel reports errors on it.
    """

    cdef object host, port, socket, address, lookup
    cdef double asked_at
    cdef int fd
    cdef iovec* vectors
    cdef sockaddr_in* groups
    cdef Message* messages

    def __init__(self, packets, host, port):
        super().__init__(packets)
        self.host, self.port, self.asked_at = host, port, float("-inf")
        self.vectors = <iovec*>allocate(len(packets), sizeof(iovec))
        self.messages = <Message*>allocate(len(packets), sizeof(Message))
        self.ready = host == MULTICAST
        if host == MULTICAST:
            self.groups = <sockaddr_in*>allocate(len(packets), sizeof(sockaddr_in))
            for number, packet in enumerate(packets):
                self.groups[number].sin_family, self.groups[number].sin_port = AF_INET, socket.htons(port)
                self.groups[number].sin_addr.s_addr = int.from_bytes(socket.inet_aton(packet.group), sys.byteorder)
            self.open_socket()

    def __dealloc__(self):
        PyMem_Free(self.vectors)
        PyMem_Free(self.messages)
        PyMem_Free(self.groups)

    def poll_error(self, double now):
        try:
            failure = self.take_error()
            if self.host != MULTICAST and (failure or not self.ready or self.lookup is not None):
                self.find_host(now)
        except OSError as error:
            failure = error
        return failure and f"cannot reach {self.host}:{self.port} ({failure.strerror or failure})"

    def pause(self, double seconds):
        time.sleep(seconds)

    def close(self):
        self.ready = False
        if self.socket is not None:
            self.socket.close()

    cdef open_socket(self):
        self.close()
        self.socket = None
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.setblocking(False)
        if sys.platform == "linux":  # otherwise Linux reports no error when a host does not answer ARP
            self.socket.setsockopt(socket.IPPROTO_IP, IP_RECVERR, 1)
        self.fd, self.ready = self.socket.fileno(), self.host == MULTICAST

    cdef take_error(self):
        number, self.error = self.error, 0
        if self.ready:
            number = self.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) or number
            with suppress(BlockingIOError):
                while number and sys.platform == "linux":  # each error also adds an entry to the error queue
                    self.socket.recv(1, socket.MSG_ERRQUEUE)
        return OSError(number, os.strerror(number)) if number else None

    cdef find_host(self, double now):
        """Starts a look-up of the host, or connects to the result of a finished one. It never blocks."""
        if self.lookup is None:
            if now < self.asked_at + LOOK_UP_EVERY_S:
                return
            self.lookup, self.asked_at = look_up(self.host), now
        if self.lookup.done():
            lookup, self.lookup = self.lookup, None
            if lookup.result() != self.address or not self.ready:
                self.open_socket()
                self.address = lookup.result()
                self.socket.connect((self.address, self.port))
                self.ready = True
        elif not self.ready and now > self.asked_at + LOOK_UP_TIMEOUT_S:
            raise OSError("the name server does not answer")

    cdef int send(self, const int* chosen, int count) except -1 nogil:
        cdef int i, sent, done = 0
        for i in range(count):
            self.address_message(i, chosen[i])
        cdef pollfd room = pollfd(self.fd, POLLOUT, 0)
        cdef bint retrying = False
        while done < count:
            sent = send_messages(self.fd, self.messages + done, count - done)
            if sent > 0:
                done, retrying = done + sent, False
            elif errno == EINTR:
                continue
            elif retrying:
                self.error = errno
                break
            elif errno == EAGAIN:
                retrying = True
                poll(&room, 1, SEND_TIMEOUT_MS)
            else:  # the error is probably from an earlier packet, so this packet is tried again
                self.error, retrying = errno, True
        return done

    cdef void address_message(self, int place, int packet) noexcept nogil:
        cdef msghdr* header = &self.messages[place].msg_hdr
        self.vectors[place].iov_base = self.datagrams[packet].data
        self.vectors[place].iov_len = self.datagrams[packet].size
        header.msg_iov, header.msg_iovlen = &self.vectors[place], 1
        if self.groups:
            header.msg_name, header.msg_namelen = &self.groups[packet], sizeof(sockaddr_in)


cdef void* allocate(size_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count, size)
    if not memory:
        raise MemoryError
    return memory
