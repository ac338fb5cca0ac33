"""A DNP3 master and a Modbus meter, each with just enough of its protocol to keep the tool at work."""
import select
import socket
import struct
import threading
import time
from contextlib import suppress

FIR, FIN, CON, UNS = 0x80, 0x40, 0x20, 0x10
QUIET_SECONDS = 0.2

# Each is a function code and its objects. A device that refuses one has run the code for that, which is wanted too.
START_UP = ["15 3C0206 3C0306 3C0406", "02 5001 00 07 07 00", "17", "18", "02 3201 07 01 00E8665E6F01", "14 3C0206 3C0306 3C0406"]
ROUND = [
    "01 3C0206 3C0306 3C0406 3C0106", "01 3C0206 3C0306 3C0406", "01 0100 06 0A00 06 1400 06 1500 06 1E00 06 2800 06",
    "01 1E01 00 00 01", "01 1E02 17 01 00", "01 2000 07 05", "01 0200 06 1600 06", "01 3201 07 01", "07 1400 06", "09 1400 06",
    "03 0C01 28 0100 0000 03 01 00000000 00000000 00", "04 0C01 28 0100 0000 03 01 00000000 00000000 00",
    "05 0C01 17 01 00 01 01 64000000 00000000 00", "05 2902 28 0100 0000 0100 00",
]


def with_crc(block: bytes) -> bytes:
    crc = 0
    for octet in block:
        crc ^= octet
        for _ in range(8):
            crc = (crc >> 1) ^ (0xA6BC if crc & 1 else 0)
    return block + struct.pack("<H", crc ^ 0xFFFF)


class Master:
    """Master 1 of outstation 10. It confirms whatever asks for it, and counts the responses."""

    def __init__(self, write, read, descriptor: int) -> None:
        self._write, self._read, self._descriptor = write, read, descriptor
        self._received = b""
        self._sequence = 0
        self._control = 0
        self.responses = 0

    def start(self) -> None:
        self._send_frame(0xC9)
        self._send_frame(0xC0)
        self.ask(START_UP)

    def ask(self, requests: list[str]) -> None:
        for request in requests:
            self._sequence = (self._sequence + 1) % 16
            self._send_fragment(bytes([FIR | FIN | self._sequence]) + bytes.fromhex(request))
            wanted = self.responses + 1
            while self.responses < wanted and select.select([self._descriptor], [], [], QUIET_SECONDS)[0]:
                octets = self._read(4096)
                if not octets:
                    raise ConnectionError("the tool closed the connection")
                self._received += octets
                self._take_frames()

    def _send_fragment(self, fragment: bytes) -> None:
        self._send_frame(0xC4, b"\xC0" + fragment)

    def _send_frame(self, control: int, data: bytes = b"") -> None:
        blocks = [struct.pack("<HBBHH", 0x6405, 5 + len(data), control, 10, 1), *(data[at:at + 16] for at in range(0, len(data), 16))]
        self._write(b"".join(map(with_crc, blocks)))

    def _take_frames(self) -> None:
        while len(self._received) >= 10:
            length = self._received[2] - 5
            size = 10 + length + 2 * ((length + 15) // 16)
            if len(self._received) < size:
                return
            data, self._received = self._received[10:size], self._received[size:]
            # The transport header has its FIR and FIN the other way round.
            if data and data[0] & 0x40:
                self._control = data[1]
            if data and data[0] & 0x80:
                if self._control & CON:
                    self._send_fragment(bytes([FIR | FIN | self._control & (UNS | 0x0F), 0]))
                if self._control & (FIN | UNS) == FIN:
                    self.responses += 1


def start_meter() -> int:
    """Serves Modbus TCP with registers that rise, and returns its port. It drops each connection after 100 requests."""
    listener = socket.create_server(("127.0.0.1", 0))
    started = time.monotonic()

    def answer(request: bytes) -> bytes:
        function, _, count = struct.unpack_from(">BHH", request)
        if function > 4:
            return request[:5]
        data = bytes((count + 7) // 8) if function <= 2 else struct.pack(">H", int(time.monotonic() - started)) * count
        return bytes([function, len(data)]) + data

    def serve(peer: socket.socket) -> None:
        with peer, suppress(OSError, struct.error):
            for _ in range(100):
                transaction, _, size, unit = struct.unpack(">HHHB", peer.recv(7, socket.MSG_WAITALL))
                reply = answer(peer.recv(size - 1, socket.MSG_WAITALL))
                peer.sendall(struct.pack(">HHHB", transaction, 0, len(reply) + 1, unit) + reply)

    def accept() -> None:
        while True:
            threading.Thread(target=serve, args=(listener.accept()[0],), daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    return listener.getsockname()[1]
