"""Writes tables into PERF.md, and plots beside the docs."""

import math
import re
from collections.abc import Sequence

import matplotlib
from matplotlib.figure import Figure

from .cases import ROOT


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def milliseconds(seconds: float) -> str:
    if math.isinf(seconds):
        return "not reached"
    return f"{seconds * 1e3:,.{1 if seconds < 0.01 else 0}f}"


def write_section(name: str, text: str) -> None:
    """Replaces what stands between the section's two comments."""
    page = ROOT / "PERF.md"
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    pattern = re.compile(f"{start}.*{end}", re.DOTALL)
    new, count = pattern.subn(lambda _: f"{start}\n{text}\n{end}", page.read_text())
    print(text, end="\n\n", flush=True)
    if count != 1:
        raise SystemExit(f"{page} has no section from {start} to {end}")
    page.write_text(new)


def save_plot(figure: Figure, name: str) -> None:
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(ROOT / "docs" / f"{name}.svg", metadata={"Date": None, "Creator": None})
