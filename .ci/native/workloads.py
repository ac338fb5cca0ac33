"""The ways in which the tool is commonly run with one meter, each under a master that polls, freezes, operates and reconnects."""
import itertools
import json
import os
import socket
import subprocess
import tempfile
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from peers import ROUND, Master, start_meter

ROOT = Path(__file__).resolve().parents[2]
LISTS = ROOT / "samples" / "lists"
DEVICES = ["pm8000", "pm172eh", "zmp8800", "maxsys", "ime"]
ROUNDS_A_CONNECTION = 10

# Below the ports that the kernel hands out, which another workload could get before the tool listens.
PORTS = itertools.count(24000)


@dataclass(frozen=True)
class Workload:
    name: str
    flags: list[str]
    channel: str = "tcp"
    is_limited: bool = True  # Whether the limit on memory applies.


def free_port() -> int:
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", next(PORTS))) as listener:
            return listener.getsockname()[1]


def workloads() -> list[Workload]:
    modbus = ["--modbus", f"tcp:127.0.0.1:{start_meter()}", "--set", "modbus.interval=100ms"]
    registers = ["--registers", f"{LISTS}/meter-registers.csv"]
    maker = ["--set", "list.addresses=modicon", "--set", "list.wordOrder=high-first"]
    return [
        Workload("default", []),
        *(Workload(device, ["--device", device]) for device in DEVICES),
        Workload("list", ["--points", f"{LISTS}/feeder.csv", "--unsolicited"]),
        Workload("stdin", ["--points", f"{LISTS}/feeder.csv", "--meter", "stdin"]),
        Workload("modbus-list", ["--points", f"{LISTS}/pump-station.csv", *modbus]),
        Workload("modbus-maker", ["--points", f"{LISTS}/maker-map.csv", *maker, *modbus]),
        Workload("modbus-device", ["--device", "pm172eh", *registers, *modbus]),
        Workload("modbus-down", ["--device", "pm8000", *registers, "--modbus", f"tcp:127.0.0.1:{free_port()}"]),
        Workload("config", ["--config", "site.json"]),
        Workload("udp", ["--device", "pm8000"], channel="udp"),
        Workload("serial", ["--device", "zmp8800"], channel="serial"),
        Workload("state", ["--device", "maxsys", "--state", "state"], is_limited=False),
    ]


@contextmanager
def connect(channel: str, port: int, line: int) -> Iterator[Master]:
    if channel == "serial":
        yield Master(lambda octets: os.write(line, octets), lambda most: os.read(line, most), line)
        return
    with socket.socket(type=socket.SOCK_DGRAM if channel == "udp" else socket.SOCK_STREAM) as peer:
        peer.connect(("127.0.0.1", port))
        yield Master(peer.sendall, peer.recv, peer.fileno())


def run(tool: str, workload: Workload, seconds: float, environment: dict[str, str] | None = None) -> dict[str, int]:
    """Returns the figures of /proc/PID/status at the end, in KiB. The tool is killed, so that its code for stopping does not run."""
    port = free_port()
    line, terminal = os.openpty()
    tty.setraw(terminal)
    address = os.ttyname(terminal) if workload.channel == "serial" else f"127.0.0.1:{port}"
    command = [tool, "serve", f"--{workload.channel}", address, *workload.flags]
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w+") as log:
        site = {"device": "pm8000", "master": [{"address": 1, "confirmTimeout": "5s", "unsolicited": {"enabled": True}}]}
        Path(folder, "site.json").write_text(json.dumps(site))
        with subprocess.Popen(command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log, bufsize=0) as server:
            try:
                while "Listening" not in Path(log.name).read_text():
                    if server.poll() is not None:
                        raise RuntimeError(f"{workload.name} did not start: {Path(log.name).read_text()}")
                    time.sleep(0.1)
                exercise(server, workload, lambda: connect(workload.channel, port, line), seconds)
                status = [row.split() for row in Path(f"/proc/{server.pid}/status").read_text().splitlines()]
                return {row[0].rstrip(":"): int(row[1]) for row in status if row[-1] == "kB"}
            finally:
                server.kill()


def exercise(server: subprocess.Popen, workload: Workload, open_master, seconds: float) -> None:
    responses = 0
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        with open_master() as master:
            master.start()
            for number in range(ROUNDS_A_CONNECTION):
                if "stdin" in workload.flags:
                    server.stdin.write(f"Bus voltage {number}.5\nDoor open {number % 2}\nBreaker operations {responses}\n".encode())
                master.ask(ROUND)
                time.sleep(0.5)
            responses += master.responses
    if responses < len(ROUND):
        raise RuntimeError(f"{workload.name} answered only {responses} requests")
