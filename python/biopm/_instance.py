"""An instance, and the ways to make one."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _engine, _places
from ._errors import InputError, warn

PathLike = str | os.PathLike[str]
Columns = Mapping[str, Any] | str | None
Conditions = Mapping[str, Any] | str | Sequence[str] | None
LONGEST_DISTANCE = float(np.finfo(np.float32).max)


class Instance:
    """Customers, candidate sites and the distances between them. It never changes, and can be pickled.

    Make one with `biopm.read`, `Instance.from_points` or `Instance.from_matrices`.
    """

    notes: list[str]
    """What was understood of the input, such as the columns that were used."""

    def __init__(self, engine: _engine.Instance, notes: Iterable[str] = (), labels: Any = None) -> None:
        self._engine, self.notes = engine, list(notes)
        self._labels = [] if labels is None else labels.tolist() if hasattr(labels, "tolist") else list(labels)
        self.n_customers, self.n_sites, self.default_p = engine.counts()

    @staticmethod
    def from_points(
        customers: Any, sites: Any = None, *, weight: Any = None, crs: Any = None, **flags: Any
    ) -> "Instance":
        """From GeoDataFrames, DataFrames with coordinates, or arrays with a row of x and y for each place.

        A frame's index gives the ids. `weight` is a column or an array. `crs` is the coordinate system of both, where
        they bring none. The other keywords are those of `read`.

        >>> Instance.from_points([[0, 0], [6, 8]], [[3, 4], [0, 9]], weight=[10, 1]).evaluate([0]).tolist()
        [55.0]
        """
        for keyword, places in [("customer_crs", customers), ("site_crs", sites)]:
            if crs is not None and places is not None and getattr(places, "crs", None) is None:
                flags.setdefault(keyword, crs)
        return read(customers=customers, sites=sites, weight=weight, **flags)

    @staticmethod
    def from_matrices(
        to_sites: ArrayLike,
        between_sites: ArrayLike | None = None,
        *,
        weights: ArrayLike | None = None,
        customer_ids: Iterable[Hashable] | None = None,
        site_ids: Iterable[Hashable] | None = None,
    ) -> "Instance":
        """From n × m distances to the sites, and symmetric m × m distances between them, which `f2` needs.

        Arrays of any numeric type and layout are copied once, into the instance. DataFrames bring their labels.

        >>> instance = Instance.from_matrices([[1, 4]], [[0, 3], [3, 0]], site_ids=["north", "south"])
        >>> instance.evaluate(["north", "south"]).tolist()
        [1.0, 6.0]
        """
        frame: Any = to_sites if hasattr(to_sites, "columns") else None
        between: Any = between_sites
        if frame is not None and hasattr(between, "columns"):
            if not all(axis.is_unique and set(axis) == set(frame.columns) for axis in between.axes):
                raise InputError("`between_sites` must have the columns of `to_sites` as its index and its columns")
            between = between.reindex(index=frame.columns, columns=frame.columns)
        cells = _arrays.numbers("to_sites", to_sites, 2)
        _arrays.check_range("to_sites", cells, LONGEST_DISTANCE)
        if between is not None:
            between = _arrays.numbers("between_sites", between, 2)
            if between.shape != 2 * cells.shape[1:]:
                raise InputError(f"`between_sites` has the shape {between.shape}, but there are {cells.shape[1]} sites")
            _arrays.check_range("between_sites", between, LONGEST_DISTANCE)
        keywords: dict[str, Any] = {}
        labels: dict[str, Any] = {}
        for axis, (keyword, given) in enumerate([("customer_ids", customer_ids), ("site_ids", site_ids)]):
            labels[keyword] = list(given) if given is not None else None if frame is None else frame.axes[axis]
            if labels[keyword] is not None:
                ids = keywords[keyword] = _arrays.ids(keyword, labels[keyword])
                if len(ids) != cells.shape[axis] or (isinstance(ids, list) and len(set(ids) - {""}) != len(ids)):
                    raise InputError(f"`{keyword}` must hold {cells.shape[axis]} different ids")
        if weights is not None:
            weights = _arrays.aligned("weights", weights, None if frame is None else frame.index)
            keywords["weights"] = _arrays.weights("weights", weights, len(cells))
        try:
            return Instance(_engine.from_matrices(cells, between, keywords), labels=labels["site_ids"])
        except InputError as error:
            raise InputError(f"`{'between_sites' if 'symmetric' in str(error) else 'to_sites'}`: {error}") from None

    @cached_property
    def site_ids(self) -> list[Any]:
        """The sites' ids, in order: a frame's own labels, and otherwise text."""
        own = {str(label): label for label in self._labels}
        return [own.get(text, text) for text in self._engine.site_ids()]

    @property
    def customer_ids(self) -> list[str]:
        return self._engine.customer_ids()

    @property
    def crs(self) -> str | None:
        """The coordinate system of the positions, if it is known."""
        return self._engine.crs()

    @property
    def unit(self) -> str | None:
        """The unit of the distances to the customers, if it is known."""
        return self._engine.units()[0]

    @property
    def fingerprint(self) -> str:
        """Equal for instances with the same distances, weights and site ids."""
        return self._engine.fingerprint()

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {text: number for number, text in enumerate(self._engine.site_ids())}

    def _number(self, keyword: str, site: Any) -> int:
        by_id = self._numbers.get(str(site))
        if not isinstance(site, (int, np.integer)):
            if by_id is None:
                raise InputError(f"`{keyword}` has the unknown site id {site!r}; ids are like {self.site_ids[0]!r}")
            return by_id
        by_id = None if by_id is None or isinstance(self.site_ids[by_id], str) else by_id
        if by_id is not None and by_id != site and 0 <= site < self.n_sites:
            remedy = f'give "{site}" for the id, or a NumPy array for indices'
            raise InputError(f"`{keyword}` has {site}, which is one site's id and another's index; {remedy}")
        return int(site) if by_id is None else by_id

    def _indices(self, keyword: str, sites: Any) -> NDArray[np.uintp]:
        """Ids, indices or a mask as indices, for one plan or for rows of plans."""
        is_series = hasattr(sites, "reindex") and sites.ndim == 1
        if is_series and sites.dtype.kind == "b" and self._labels:
            sites = [str(label) for label in sites.index[sites.to_numpy(dtype=bool)]]
        sites = sites.to_numpy() if hasattr(sites, "reindex") and sites.ndim == 1 and sites.dtype.kind == "b" else sites
        if not (isinstance(sites, np.ndarray) and sites.dtype.kind in "biu"):
            items = [sites] if isinstance(sites, str) or not isinstance(sites, Iterable) else list(sites)
            if items and all(
                isinstance(item, (list, tuple, set, np.ndarray)) and str(item) not in self._numbers for item in items
            ):
                rows = [self._indices(keyword, item) for item in items]
                if any(row.shape != (rows[0].size,) for row in rows):
                    raise InputError(f"`{keyword}` must have as many sites in each plan")
                return np.array(rows)
            is_mask = bool(items) and all(isinstance(item, (bool, np.bool_)) for item in items)
            sites = np.array(items if is_mask else [max(-1, min(self._number(keyword, item), 2**62)) for item in items])
        if sites.dtype.kind == "b":
            counts = sites.sum(axis=-1).ravel()
            if sites.shape[-1:] != (self.n_sites,) or counts.min() != counts.max():
                raise InputError(f"`{keyword}` as a mask needs {self.n_sites} entries, and as many set in each plan")
            sites = np.nonzero(sites)[-1].reshape(*sites.shape[:-1], counts[0])
        if sites.ndim > 2 or (sites.size and not (sites.min() >= 0 and sites.max() < self.n_sites)):
            raise InputError(f"`{keyword}` must hold ids, or indices from 0 to {self.n_sites - 1}")
        return np.atleast_1d(np.asarray(sites, dtype=np.uintp))

    def evaluate(self, plans: Any, *, radius: float | None = None) -> NDArray[np.float64]:
        """The exact objectives of a plan, or a row of them for each of many plans of one size.

        A plan is ids, indices or a mask. The columns are `f1`; `f2` if there are two sites and distances between
        sites; and `f3` if there is a radius. No constraint is checked.

        >>> instance = Instance.from_points([[0, 0]], [[1, 0], [4, 0], [9, 0]])
        >>> instance.evaluate([[0, 1], [1, 2]], radius=2).tolist()
        [[1.0, 6.0, 1.0], [4.0, 10.0, 0.0]]
        """
        indices = self._indices("plans", plans)
        values = self._engine.evaluate(np.atleast_2d(indices), radius)
        return values if indices.ndim == 2 else values.reshape(-1)

    def save(self, path: PathLike, p: int | None = None) -> None:
        """Writes a `.biopm` file, which `read` and the commands open at once, with `p` as its default."""
        self._engine.save(path, p)

    def __repr__(self) -> str:
        return f"<biopm.Instance: {self.n_customers} customers, {self.n_sites} sites>"


def read(
    file: PathLike | None = None,
    *,
    customers: Any = None,
    sites: Any = None,
    customer_matrix: PathLike | None = None,
    site_matrix: PathLike | None = None,
    weight: Any = None,
    metric: Literal["euclidean", "manhattan", "haversine"] | None = None,
    distances: Literal["auto", "stored", "computed"] = "auto",
    customer_columns: Columns = None,
    site_columns: Columns = None,
    matrix_columns: Columns = None,
    customer_layer: str | None = None,
    site_layer: str | None = None,
    matrix_layer: str | None = None,
    site_matrix_layer: str | None = None,
    customer_crs: Any = None,
    site_crs: Any = None,
    no_header: str | Sequence[str] = (),
    skip_incomplete: bool = False,
    symmetrize: Literal["min", "mean", "max"] | None = None,
    missing: float | None = None,
    no_route: float | Sequence[float] = (),
    region: Any = None,
    site_spacing: float | None = None,
    avoid: Any = None,
    open_where: Conditions = None,
    exclude_where: Conditions = None,
    split: str | None = None,
    synthetic: str | None = None,
    n_customers: int | None = None,
    n_sites: int | None = None,
    instance_seed: int | None = None,
    threads: int | None = None,
) -> Instance:
    """Reads an instance. The keywords are the commands' input flags.

    `customers`, `sites`, `region` and `avoid` take paths or frames. `avoid` also takes a list, and any of its entries
    may be a pair of an area and a buffer.

    >>> read(synthetic="uniform", n_customers=30, n_sites=20)
    <biopm.Instance: 30 customers, 20 sites>
    """
    flags, labels = dict(locals()), None
    flags["no_header"] = [no_header] if isinstance(no_header, str) else no_header
    flags["no_route"] = np.atleast_1d(no_route).tolist()
    flags["matrix_columns"] = _places.columns("matrix_columns", matrix_columns, ["customer", "site", "distance"])
    flags["region"], flags["avoid"] = None if region is None else _places.area("region", region), _places.areas(avoid)
    for keyword in ("open_where", "exclude_where"):
        flags[keyword] = _places.conditions(keyword, flags[keyword])
    for role, given in [("customer", customers), ("site", sites)]:
        flags[f"{role}_crs"] = _places.crs_text(flags[f"{role}_crs"])
        named = _places.columns(f"{role}_columns", flags[f"{role}_columns"], ["id", "name", "x", "y"])
        flags[f"{role}_columns"] = named and {key: str(column) for key, column in named.items()}
        if given is not None and not _places.is_path(given):
            flags[f"{role}_points"], own = _places.points(f"{role}s", flags.pop(f"{role}s"), named or {}, flags)
            labels = own if role == "site" else None
    if "customer_points" in flags and not isinstance(weight, str):
        flags["weight"] = None
    engine, notes, warnings = _engine.read(flags)
    warn(warnings)
    return Instance(engine, notes, labels)
