#!/usr/bin/env python3
"""Write the sample matrices beside this script. Every place is made up."""

import math
import random
from pathlib import Path

Places = dict[str, tuple[float, float]]


def write_matrix(name: str, rows: Places, columns: Places) -> None:
    lines = ["," + ",".join(columns)]
    for row, here in rows.items():
        distances = (str(round(math.dist(here, there))) for there in columns.values())
        lines.append(",".join([row, *distances]))
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n")


def main() -> None:
    draw = random.Random(1).uniform
    towns = [(draw(100, 900), draw(100, 900)) for _ in range(5)]
    customers = {
        f"c{number}": (x + draw(-90, 90), y + draw(-90, 90))
        for number, (x, y) in enumerate(towns * 12, 1)
    }
    sites = {f"s{number}": (draw(0, 1000), draw(0, 1000)) for number in range(1, 41)}
    write_matrix("sample.customers.csv", customers, sites)
    write_matrix("sample.sites.csv", sites, sites)


if __name__ == "__main__":
    main()
