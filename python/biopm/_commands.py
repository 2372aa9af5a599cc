"""The three commands, as the wheel installs them."""

import signal
import sys

from . import _engine


def _main(name: str) -> int:
    # The command answers Ctrl-C itself, so Python's handler must not stand in its way.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _engine.command(name, [f"biopm-{name}", *sys.argv[1:]])


def compile_main() -> int:
    return _main("compile")


def front_main() -> int:
    return _main("front")


def run_main() -> int:
    return _main("run")
