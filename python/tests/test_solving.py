import itertools
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import biopm

TABLES = "--customers data/towns.csv --sites data/candidates.csv --weight population"


def command(line):
    name, *words = line.split()
    return subprocess.run([Path(sys.executable).with_name(name), *words], capture_output=True, text=True, check=False)


def test_a_proved_front_is_the_brute_force_one(small):
    values = small.evaluate(np.array([plan for plan in itertools.combinations(range(11), 4) if 2 in plan]))
    best = {tuple(a) for a in values if not ((values >= a).all(axis=1) & (values > a).any(axis=1)).any()}
    result = biopm.solve(small, p=4, open="c", exclude=np.arange(12) == 11, prove=True)
    assert set(map(tuple, result.values)) == best and (result.gap, result.stopped_by) == (0, "proved")
    assert small.evaluate(result.sites).tolist() == result.values.tolist()
    assert result.to_frame().columns.tolist() == ["f1", "f2", "sites"] and "c" in result.to_frame().sites[0]


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--algorithm bvns --k-max 3", {"algorithm": "bvns", "k_max": 3}),
        ("--objectives f1,f2,f3 --radius 30 --open g5", {"objectives": "f1,f2,f3", "radius": 30, "open": ["g5"]}),
    ],
)
def test_python_and_the_command_give_one_front(hungary, flags, keywords):
    assert command(f"biopm-run {TABLES} -p 6 --iterations 8 --seed 7 {flags} -o theirs.json").returncode == 0
    result = biopm.solve(hungary, p=6, iterations=8, seed=7, **keywords)
    result.save("ours.json")
    ours, theirs = (json.loads(Path(name).read_text()) for name in ("ours.json", "theirs.json"))
    assert ours["front"] == theirs["front"] and result.hypervolume == theirs["hypervolume"]
    assert biopm.read_front("theirs.json", hungary).sites.tolist() == result.sites.tolist()


def test_the_commands_are_installed(hungary):
    hungary.save("saved.biopm", p=3)
    assert command(f"biopm-compile {TABLES} -p 3 -o compiled.biopm").returncode == 0
    assert biopm.read("compiled.biopm").fingerprint == biopm.read("saved.biopm").fingerprint == hungary.fingerprint
    assert json.loads(command("biopm-front eval saved.biopm --open g1,g2").stdout)["f1"] == hungary.evaluate([0, 1])[0]
    assert command("biopm-run --no-such-flag").returncode == 2


def test_ranges_warm_starts_and_comparisons(hungary):
    results = biopm.solve(hungary, p=range(2, 5), iterations=3)
    assert [result.sites.shape[1] for result in results.values()] == [2, 3, 4]
    assert [path.name for path in results.save("front.csv")] == ["front-p2.csv", "front-p3.csv", "front-p4.csv"]
    proved = biopm.solve(hungary, p=4, prove=True, checkpoint="state.json")
    for keywords in ({"start": proved}, {"start": proved.sites}, {"resume": proved}, {"resume": "state.json"}):
        assert biopm.solve(hungary, p=4, iterations=1, **keywords).hypervolume == proved.hypervolume
    assert biopm.compare(proved, "front-p4.csv", -proved.values)[0].covers == [1, 1, 1]
    assert biopm.merge(results[4], proved).values.tolist() == proved.values.tolist()


def test_results_are_saved_drawn_displayed_and_pickled(hungary):
    result = biopm.solve(hungary, p=3, prove=True)
    for ending in ("csv", "json", "dat", "geojson", "gpkg", "svg", "html"):
        result.save(f"front.{ending}")
    assert biopm.read_front("front.dat").values.tolist() == result.values.tolist()
    assert result.plot().collections[0].get_offsets().tolist() == result.values.tolist()
    assert result._repr_html_().startswith("<iframe") and "Budapest" in result._repr_html_()
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.site_ids, copy.gap, copy.knee) == (result.site_ids, 0, result.knee)
    assert copy.instance.evaluate(copy.sites).tolist() == result.values.tolist()


@pytest.mark.parametrize(
    "keywords",
    [{"p": 13}, {"p": -1}, {"p": 2.5}, {"open": ["z"]}, {"exclude": [99]}, {"time_limit": -1}, {"gap": 0.1}]
    + [{"objectives": "f9"}, {"threads": 0}, {"simd": "mmx"}, {"min_distance": float("nan")}, {"iterations": "many"}]
    + [{"max_points": 0}, {"radius": -1, "objectives": "f1,f3"}, {"start": [[0, 0]]}],
)
def test_bad_keywords_are_named(small, keywords):
    with pytest.raises(biopm.InputError, match=next(iter(keywords))) as caught:
        biopm.solve(small, **{"p": 2, **keywords})
    assert "--" not in str(caught.value)
