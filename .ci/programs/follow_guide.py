"""Follows a page of the manual as a reader would, in the current folder: follow_guide.py PAGE

What is done with a fenced block depends on its language, and on the text or the comment just before it:

    any block, after "... `NAME`:"      is saved as the file NAME, if that paragraph has the word "save"
    sh                                  is run, and must succeed
    sh, after <!-- exits N -->          is run, and must end with that code
    sh, after <!-- retries -->          is run until it succeeds, for a server that does not say when it is ready
    sh, after <!-- starts NAME -->      is left running, until <!-- stops NAME --> or the end of the page
    any block, after <!-- type NAME --> is typed into that program, which must answer "ok"
    text                                must be in the output of the last command
    text, after <!-- from NAME -->      must be in the output of that program
    any block, after <!-- not run -->   is passed over, and so is the rest of the page after <!-- the rest is not run -->

In expected output, "..." stands for any text. The manual's ports on 127.0.0.1 are replaced by free ones.
"""
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PATIENCE_SECONDS = 300
PARTS = re.compile(r"^<!-- (?P<mark>[^\n]*) -->$|^```(?P<language>\w*)\n(?P<body>.*?)^```$", re.M | re.S)


class Command:
    """A block of shell commands, with all that it has printed."""

    def __init__(self, script: str) -> None:
        print("$", script, flush=True)
        self.log = tempfile.NamedTemporaryFile("a")
        self.checked = 0
        self.process = subprocess.Popen(
            ["bash", "-ec", script], stdin=subprocess.PIPE, stdout=self.log, stderr=self.log, text=True, start_new_session=True)

    def output(self) -> str:
        return Path(self.log.name).read_text()

    def finish(self, code: int) -> None:
        self.process.communicate(timeout=PATIENCE_SECONDS)
        if self.process.returncode != code:
            sys.exit(f"{self.output()}\nThe exit code is {self.process.returncode}, and the page expects {code}.")
        print(self.output(), flush=True)

    def type(self, line: str) -> None:
        """Types a line, and waits for the answer."""
        self.checked = len(self.output())
        print(line, end="", file=self.process.stdin, flush=True)
        self.expect("ok")

    def expect(self, text: str) -> None:
        """Waits for the lines in their order, after those that were expected before."""
        lines = [".*".join(r"\s+".join(map(re.escape, piece.split())) for piece in line.split("...")) for line in text.splitlines()]
        deadline = time.monotonic() + PATIENCE_SECONDS
        for line in filter(None, lines):
            while True:
                is_over = self.process.poll() is not None or time.monotonic() > deadline
                found = re.compile(line).search(self.output(), self.checked)
                if found:
                    self.checked = found.end()
                    break
                if is_over:
                    sys.exit(f"{self.output()}\nThe page expects:\n{text}\nNothing matches {line}")
                time.sleep(0.05)

    def stop(self) -> None:
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGTERM)
            self.process.wait(PATIENCE_SECONDS)
        # The shell may end before the program that it started.
        for _ in range(100):
            try:
                os.killpg(self.process.pid, 0)
            except ProcessLookupError:
                return
            time.sleep(0.05)
        os.killpg(self.process.pid, signal.SIGKILL)


def repeat_until_it_succeeds(script: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while subprocess.run(["bash", "-ec", script], capture_output=True).returncode != 0 and time.monotonic() < deadline:
        time.sleep(1)


def with_free_ports(page: str) -> str:
    probes = {port: socket.create_server(("127.0.0.1", 0)) for port in ("20000", "5020", "8443")}
    for port, probe in probes.items():
        page = re.sub(rf"(?<=127\.0\.0\.1:){port}\b|(?<=Loopback, ){port}\b", str(probe.getsockname()[1]), page)
        probe.close()
    return page


def follow(page: str, running: dict[str, Command]) -> None:
    last, verb, name = None, "", ""
    for part in PARTS.finditer(page):
        if part["mark"] == "the rest is not run":
            break
        if part["mark"]:
            verb, _, name = part["mark"].partition(" ")
            if verb == "stops":
                running.pop(name).stop()
                verb = ""
            continue
        paragraph = page[:part.start()].rstrip().rpartition("\n\n")[2]
        file = re.search(r"\b[Ss]ave\b.*`([^`]+)`:$", paragraph, re.S)
        if verb == "not":
            pass
        elif file:
            Path(file[1]).write_text(part["body"])
        elif verb == "type":
            running[name].type(part["body"])
        elif verb == "starts":
            last = running[name] = Command(part["body"])
        elif part["language"] == "sh":
            if verb == "retries":
                repeat_until_it_succeeds(part["body"])
            last = running[""] = Command(part["body"])
            last.finish(int(name) if verb == "exits" else 0)
            del running[""]
        elif part["language"] == "text":
            (running[name] if verb == "from" else last).expect(part["body"])
        verb = ""
    if last is None:
        sys.exit("The page has no command.")


if __name__ == "__main__":
    programs: dict[str, Command] = {}
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    try:
        follow(with_free_ports(Path(sys.argv[1]).read_text()), programs)
    finally:
        for program in programs.values():
            program.stop()
            print(program.output())
