"""A TCP relay on loopback that delays, slows and cuts the connections through it."""

import contextlib
import queue
import socket
import threading
import time

# A slow link's router holds this many seconds of traffic before it pushes back.
BACKLOG = 0.25


def split_address(address):
    host, _, port = address.rpartition(":")
    return host.strip("[]"), int(port)


def start(work, *arguments):
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def hang_up(end):
    with contextlib.suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)


class Relay:
    """Stands before `target`. The rate holds for each direction of each connection.

    `bytes_up` and `bytes_down` count what clients and the server have sent. Each setting may
    change while it runs.
    """

    def __init__(self, target, round_trip=0.0, bits_per_second=None):
        self.target = target
        self.round_trip = round_trip
        self.bits_per_second = bits_per_second
        self.bytes_up = self.bytes_down = 0
        self._cut_points = []
        self._ends = set()
        self._muted = set()
        self._lock = threading.RLock()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self._acceptor = start(self._accept)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        hang_up(self._listener)
        self._acceptor.join()
        self._listener.close()
        self.cut()

    def cut(self):
        """Breaks every connection, and loses what was on its way."""
        with self._lock:
            for end in self._ends:
                hang_up(end)
            self._ends.clear()

    def cut_after(self, *counts):
        """Cuts when each of these numbers of bytes, from now and both ways, has come in."""
        with self._lock:
            passed = self.bytes_up + self.bytes_down
            self._cut_points = sorted(self._cut_points + [passed + count for count in counts])

    def mute(self):
        """Makes the present connections swallow everything, as a dead link does."""
        with self._lock:
            self._muted |= self._ends

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                start(self._serve, self._listener.accept()[0])

    def _serve(self, client):
        with client, contextlib.suppress(OSError), \
                socket.create_connection(split_address(self.target)) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with self._lock:
                self._ends |= {client, server}
            upward = start(self._carry, client, server, True)
            self._carry(server, client, False)
            upward.join()
            with self._lock:
                self._ends -= {client, server}

    def _count(self, data, upward):
        """Returns the part of the data before the next cut, and whether that cut is here."""
        with self._lock:
            passed = self.bytes_up + self.bytes_down
            cut = bool(self._cut_points) and self._cut_points[0] <= passed + len(data)
            if cut:
                data = data[:max(self._cut_points.pop(0) - passed, 0)]
            if upward:
                self.bytes_up += len(data)
            else:
                self.bytes_down += len(data)
            return data, cut

    def _carry(self, source, sink, upward):
        flight = queue.Queue(1024)
        deliverer = start(self._deliver, flight, sink)
        free_at = 0.0
        with contextlib.suppress(OSError):
            while data := source.recv(8192 if self.bits_per_second else 1 << 18):
                if source not in self._ends:
                    break
                data, cut = self._count(data, upward)
                free_at = max(free_at, time.monotonic())
                if self.bits_per_second:
                    free_at += 8 * len(data) / self.bits_per_second
                flight.put((free_at + self.round_trip / 2, data))
                if cut:
                    flight.join()
                    self.cut()
                if free_at - BACKLOG > time.monotonic():
                    time.sleep(max(free_at - BACKLOG - time.monotonic(), 0))
        flight.put((max(free_at, time.monotonic()) + self.round_trip / 2, None))
        deliverer.join()

    def _deliver(self, flight, sink):
        data = b""
        while data is not None:
            due, data = flight.get()
            if due > time.monotonic():
                time.sleep(max(due - time.monotonic(), 0))
            if sink not in self._muted:
                with contextlib.suppress(OSError):
                    if data is None:
                        sink.shutdown(socket.SHUT_WR)
                    else:
                        sink.sendall(data)
            flight.task_done()
