"""Runs a server, whose last argument is a serial port, on a pseudo-terminal, and expects it to answer a class 0 poll."""
import os
import select
import subprocess
import sys
import time
import tty

POLL = bytes.fromhex("05640BC40A000100ACD1C0C0013C0106FF50")
PATIENCE = 300

line, port = os.openpty()
tty.setraw(port)
server = subprocess.Popen([*sys.argv[1:], os.ttyname(port)], stdin=subprocess.DEVNULL)
try:
    received = b""
    deadline = time.monotonic() + PATIENCE
    while len(received) < 13 and server.poll() is None and time.monotonic() < deadline:
        if select.select([line], [], [], 2)[0]:
            received += os.read(line, 4096)
        else:
            os.write(line, POLL)
finally:
    server.kill()
    server.wait()

# Unconfirmed data from address 10 to address 1, with the function code of a response.
is_response = received[:2] == b"\x05\x64" and received[3:8] == bytes.fromhex("4401000A00") and received[12:13] == b"\x81"
sys.exit(0 if is_response else f"expected a response, and got {received.hex(' ') or 'nothing'}")
