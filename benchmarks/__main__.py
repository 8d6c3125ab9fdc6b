"""Print each measured ratio beside its target. A miss is reported, not raised; a wrong answer is raised."""

import compileall
import os
import platform
from importlib.metadata import version

from . import edges, growth, peers
from .timing import ROOT

# pip compiles the peers as it installs them, but not an editable install, and Python may be set never to.
for folder in ("reliplan", "plugins"):
    compileall.compile_dir(ROOT / folder, quiet=1)

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}", end=", ")
print(*(f"{name} {version(name)}" for name in ("numpy", "scipy", "surpyval")), sep=", ")
print(f"\n{'Work':48}{'ours':>11}{'peer':>11}{'ratio':>9}{'target':>8}")
for race in peers.races():
    ratio = race.peer / race.ours
    times = f"{race.ours * 1000:8.1f} ms{race.peer * 1000:8.1f} ms"
    print(
        f"{race.name:48}{times}{ratio:8.1f}x{race.target:7g}x  {'met' if ratio >= race.target else 'MISSED'}",
        flush=True,
    )
print(f"\n{'Large inputs':48}{'ours':>11}{'baseline':>11}{'ratio':>9}{'at most':>8}")
for edge in edges.edges():
    ratio = edge.ours / edge.baseline
    times = f"{edge.ours:9.2f} s{edge.baseline:9.2f} s"
    print(f"{edge.name:48}{times}{ratio:8.1f}x{edge.most:7g}x  {'met' if ratio <= edge.most else 'MISSED'}", flush=True)
print(f"\n{'Growth (target: at most 12x, under 500 MB)':48}{'10^5':>11}{'10^6':>11}{'ratio':>9}{'peak':>8}")
for name, small, large, megabytes in growth.measurements():
    met = large / small <= 12 and megabytes < 500
    print(
        f"{name:48}{small:9.2f} s{large:9.2f} s{large / small:8.1f}x{megabytes:5.0f} MB  {'met' if met else 'MISSED'}",
        flush=True,
    )
