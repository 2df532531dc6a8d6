#!/usr/bin/env python3
"""Time the real window from outside, from the start of its process: benches/window.py WYTHE FILE.ifc…

It needs Linux, Xvfb and Mesa's lavapipe. The first geometry is seen in the screen's own pixels, and the end of the load
is the arrival of a line of the log. One more run has Mesa draw nothing, which leaves out the software rasteriser's time.
"""

import json
import mmap
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

WIDTH, HEIGHT = 1280, 720
# Within the 3D view, and clear of the cards in its corners.
LEFT, RIGHT, TOP, BOTTOM = 520, 860, 130, 620
SETTINGS = {
    "format": "wythe-settings",
    "version": 1,
    "theme": "light",
    "offered_association": True,
    "layout": {"window_size": [WIDTH, HEIGHT], "tree_width": 270, "inspector_width": 300},
}
RUNS = int(os.environ.get("RUNS", "5"))
PATIENCE = 300


class Screen:
    """An X server whose pixels lie in a file."""

    def __init__(self, folder: Path) -> None:
        size = f"{WIDTH + 100}x{HEIGHT + 100}x24"
        command = [
            "Xvfb",
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-fbdir",
            str(folder),
            "-screen",
            "0",
            size,
        ]
        self.server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        assert self.server.stdout
        self.display = ":" + self.server.stdout.readline().strip()
        with open(folder / "Xvfb_screen0", "rb") as file:
            self.dump = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)
        header = struct.unpack(">25I", self.dump[:100])
        self.start: int = header[0] + 12 * header[19]
        self.stride: int = header[12]

    def reds(self, row: int) -> bytes:
        at = self.start + row * self.stride + 2
        return self.dump[at + 4 * LEFT : at + 4 * RIGHT : 4]

    def shows_geometry(self) -> bool:
        """The backdrop is a gradient from top to bottom, so only geometry varies along a row of it."""
        has_backdrop = self.reds(BOTTOM)[0] - self.reds(TOP)[0] > 4
        rows = (self.reds(row) for row in range(TOP, BOTTOM, 12))
        return has_backdrop and any(max(row) - min(row) > 16 for row in rows)


def open_window(wythe: str, model: str, screen: Screen, draws: bool) -> tuple[float, float]:
    """The seconds until the first geometry shows, and until all is drawn."""
    with tempfile.TemporaryDirectory() as home:
        (Path(home) / "wythe").mkdir()
        (Path(home) / "wythe/settings.json").write_text(json.dumps(SETTINGS))
        own = {"DISPLAY": screen.display, "WAYLAND_DISPLAY": "", "XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
        environment = os.environ | own | {"WINIT_X11_SCALE_FACTOR": "1", "GALLIUM_NOOP": str(not draws).lower()}
        began = time.perf_counter()
        window = subprocess.Popen([wythe, "-v", model], env=environment, stderr=subprocess.PIPE, text=True)
        ends: list[float] = []

        def listen() -> None:
            for line in window.stderr or []:
                if "all geometry is drawn" in line:
                    ends.append(time.perf_counter() - began)

        threading.Thread(target=listen).start()
        first = None if draws else 0.0
        while (first is None or not ends) and window.poll() is None and time.perf_counter() < began + PATIENCE:
            time.sleep(0.01)
            if first is None and screen.shows_geometry():
                first = time.perf_counter() - began
        window.kill()
        window.wait()
    if first is None or not ends:
        sys.exit(f"{model} was never shown")
    return first, ends[0]


def info(wythe: str, model: str) -> float:
    began = time.perf_counter()
    subprocess.run([wythe, "info", "--json", model], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    wythe = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        screen = Screen(Path(folder))
        try:
            for model in sys.argv[2:]:
                rounds = []
                for _ in range(RUNS):
                    first, whole = open_window(wythe, model, screen, draws=True)
                    _, own = open_window(wythe, model, screen, draws=False)
                    rounds.append((first, whole, own, info(wythe, model)))
                first, whole, own, plain = (statistics.median(times) for times in zip(*rounds))
                print(f"{model}: first geometry {first:.2f} s ({first / whole:.0%} of the load), all {whole:.2f} s")
                print(f"  with nothing drawn {own:.2f} s, {own / plain:.2f} times the {plain:.2f} s of `wythe info`")
        finally:
            screen.server.terminate()


if __name__ == "__main__":
    main()
