"""`find`, and the `Scene` that serves many patterns."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from . import _core, _request
from ._matches import Matches
from ._numbers import integer, real
from ._request import DEFAULT_EPSILON, Options, distances, first, plain, plane, selection, weighting
from ._searcher import Searcher, warn
from ._settings import UINT64, Engine, Field, Progress, Settings, running
from ._source import Source

# Any tolerance has the points read as reals.
AS_REALS: Options = [("tolerance", ["1"])]


class Scene:
    """Points that are read, chosen and indexed once, for any number of patterns.

    The options are those of `find`, for the scene alone. The points are copied.

    >>> import starshift
    >>> primes = starshift.Scene([2, 3, 5, 7, 11, 13, 17, 19])
    >>> [len(primes.find([0, gap])) for gap in (2, 4, 7)]
    [4, 3, 0]
    """

    def __init__(
        self,
        points: Any,
        *,
        columns: Any = None,
        label: Any = None,
        where: Mapping[Any, Any] | None = None,
        keep: tuple[int, Any] | None = None,
        sky: bool = False,
        centre: tuple[float, float] | None = None,
        radius: Any = None,
        **reading: Any,
    ) -> None:
        self._source = Source(points, "scene", _request.reading(reading, 1))
        self._source.load()
        chosen = selection("scene", self._source, columns, label, [where], keep)
        self._labels = [option for option in chosen if option[0] == "scene-label"]
        # A request has as many columns of labels for the pattern, which is not known yet.
        self._options = chosen + [("pattern-label", keys) for _, keys in self._labels]
        self._options += plane(sky and "scene", centre, radius)
        self._searchers: dict[bool, tuple[Options, Searcher]] = {}
        warn(self._searcher(AS_REALS, Settings()).warnings)
        self._source.detach()

    def _searcher(self, kind: Options, settings: Settings) -> Searcher:
        """The points as reals, or for exact matching as integers or on the last grid that was asked for."""
        kept = self._searchers.get(kind is AS_REALS)
        if kept is None or kept[0] != kind:
            kept = kind, Searcher(self._source, _core.Request(self._options + kind), settings)
            self._searchers[kind is AS_REALS] = kept
        return kept[1]

    @property
    def _reals(self) -> Searcher:
        return self._searchers[True][1] if True in self._searchers else self._searcher(AS_REALS, Settings())

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_searchers": {}}

    def find(self, pattern: Any, **options: Any) -> Matches:
        """The same as `starshift.find(pattern, self, **options)`."""
        return find(pattern, self, **options)

    def spacing(self) -> float | None:
        """The typical distance from a point to the nearest other. A useful tolerance is well below it."""
        return self._reals.native.spacing(Settings())

    def __len__(self) -> int:
        return len(self._reals.points.coordinates)

    def __repr__(self) -> str:
        return f"<Scene of {len(self)} points in {self._reals.points.coordinates.shape[1]}D>"


def find(
    pattern: Any,
    scene: Any,
    *,
    mismatches: int | str | None = None,
    best: bool = False,
    weights: Any = None,
    tolerance: Any = None,
    epsilon: float = DEFAULT_EPSILON,
    rigid: bool = False,
    mirror: bool | Literal["no", "allow", "only"] = False,
    scale: Sequence[float] | None = None,
    one_to_one: bool = False,
    cover: bool = False,
    shifts_only: bool = False,
    max_shift: Any = None,
    max_angle: float | None = None,
    fit: str | None = None,
    grid: Any = None,
    limit: int | None = None,
    columns: Any = None,
    pattern_columns: Any = None,
    scene_columns: Any = None,
    label: Any = None,
    pattern_label: Any = None,
    scene_label: Any = None,
    where: Mapping[Any, Any] | None = None,
    pattern_where: Mapping[Any, Any] | None = None,
    scene_where: Mapping[Any, Any] | None = None,
    keep: tuple[int, Any] | None = None,
    pattern_keep: tuple[int, Any] | None = None,
    scene_keep: tuple[int, Any] | None = None,
    sky: bool | Literal["pattern", "scene"] = False,
    centre: tuple[float, float] | None = None,
    radius: Any = None,
    engine: Engine = "auto",
    field: Field = "auto",
    threads: int | None = None,
    time_limit: float | None = None,
    max_memory: int | None = None,
    max_terms: int | None = None,
    progress: bool | Callable[[Progress], object] = False,
    explain: bool = False,
    **reading: Any,
) -> Matches:
    """Every placement of a pattern in a scene. An answer that is empty and complete proves that there is none.

    Parameters
    ----------
    pattern, scene
        A row for each point: the path of a file in any format that the command reads, a list, an array, a data frame,
        an astropy table or `SkyCoord`, or a dict of columns. A flat list is points on a line. Repeated points count
        once. The scene may be a prepared `Scene`.
    mismatches
        The weight that may be missing, or a share such as "20%". By default 0, and with `best` 90%.
    best
        Exact: all the placements that miss the least. With a tolerance: one, and the proof that none is better.
    weights
        A positive integer for each point of the pattern, or the name of their column.
    tolerance
        The Euclidean distance within which real points are paired, or one for each axis. Without it the coordinates
        must be integers of 64 bits, and are matched exactly.
    epsilon
        The slack: a paired point lies within (1 + epsilon) · tolerance of its partner.
    rigid, mirror, scale
        Allow rotations; with those allow (True) or demand ("only") a reflection; allow any scale in (least, most).
    one_to_one
        Let no two points of the pattern share a partner.
    cover
        Give a whole net of placements, and not one for each occurrence.
    shifts_only
        With a tolerance and under translation, give only the shift of each occurrence, in ascending order. That takes
        near-linear time however many there are. There are then no `pairs`, `missing` is -1 and the residuals are NaN.
    max_shift, max_angle
        Allow only placements that move the pattern's centroid by at most so far, or turn by at most so many degrees.
    fit
        Refit each match to its true pairs, with "same", "affine", "projective" or "polynomial:N" for N from 2 to 5.
        With `best`, the last three grow small patches: the match is not proved best, and finding none proves nothing.
    grid
        Snap to multiples of a step such as 0.01 or "1/24", or of one for each axis, and match exactly.
    limit
        Give only the first matches.
    columns
        The coordinates, by name or by number from 0. By default they are guessed as by the command: x, y and z or the
        like, and otherwise all numeric columns. The pattern's are put in the order of the scene's.
    label
        Pair only points that agree in these columns. In the pattern "*" agrees with anything, and "ASP|GLU" with
        either. `pattern_label` and `scene_label` may also hold a label, or a row of them, for each point.
    where, keep
        Use only the rows with some values, as in {"atom": ["CA", "CB"]}; then only the least in a column, as in
        (50, "mag"), or the greatest, as in (50, "-flux"). `pairs` still counts all rows.
    pattern_columns, scene_columns, pattern_label, scene_label, pattern_where, scene_where, pattern_keep, scene_keep
        The same for one of the two.
    sky, centre, radius
        Project RA and Dec, in degrees, onto the plane at `centre`, and use the points within `radius` of it. Distances
        are then in arcseconds, or angles such as "2arcmin". Columns whose names begin with x or y stay as they are,
        and so does the other input if `sky` names one.
    engine, field, threads, max_memory, max_terms
        As for the command. The limit on memory is in bytes, and by default what the process may still take.
    time_limit
        Seconds after which the matches so far are returned, with `complete` set to False.
    progress, explain
        Show progress on standard error, or hand each `Progress` to a function; print the stages.
    **reading
        The command's options for reading: input_format, encoding, delimiter, decimal, header, comment, hdu, model,
        skip_lines and skip_bad_rows. A pair gives one value for the pattern and one for the scene.

    Returns
    -------
    Matches
        A sequence of `Match`. What the command would warn of is a `UserWarning`.

    Raises
    ------
    ValueError
        For bad input, or input over a limit.

    Examples
    --------
    >>> import starshift
    >>> triangle = [[0, 0], [3, 0], [0, 4]]
    >>> stars = [[50, 50], [10, 10.02], [9.99, 16], [2, 10.01]]
    >>> (match,) = starshift.find(triangle, stars, tolerance=0.05, rigid=True, scale=(0.5, 3))
    >>> round(match.angle), round(match.scale, 1), match.pairs.tolist()
    (90, 2.0, [1, 2, 3])
    """
    with running(engine, field, threads, time_limit, max_memory, max_terms, progress, explain) as settings:
        if isinstance(scene, Scene):
            if any(option is not None for option in (scene_columns, scene_label, scene_where, scene_keep, where, keep)):
                raise ValueError("a Scene has its columns and rows already: give those options when it is made")
            sky, theirs, options = sky_beside(scene, sky, centre, radius), scene._source, list(scene._labels)
        else:
            theirs = Source(scene, "scene", _request.reading(reading, 1))
            chosen = first(scene_columns, columns), first(scene_label, label), [where, scene_where]
            options = selection("scene", theirs, *chosen, first(scene_keep, keep))
        own = Source(pattern, "pattern", _request.reading(reading, 0), theirs.frame)
        chosen = first(pattern_columns, columns), first(pattern_label, label), [where, pattern_where]
        options += selection("pattern", own, *chosen, first(pattern_keep, keep)) + weighting(own, weights)
        options += plane(sky, centre, radius) + plain(
            mismatches=mismatches,
            best=bool(best),
            tolerance=distances(tolerance, "tolerance", bool(sky)),
            epsilon=None if tolerance is None else real(epsilon, "epsilon"),
            rigid=bool(rigid),
            mirror=None if not mirror or mirror == "no" else mirror if isinstance(mirror, str) else "allow",
            scale=scale,
            one_to_one=bool(one_to_one),
            cover=bool(cover),
            shifts_only=bool(shifts_only),
            max_shift=distances(max_shift, "max_shift", bool(sky)),
            max_angle=max_angle,
            fit=fit,
            grid=grid,
        )
        request, most = _core.Request(options), None if limit is None else integer(limit, "limit", UINT64)
        if isinstance(scene, Scene):
            searcher = scene._searcher(plain(grid=grid) if tolerance is None else AS_REALS, settings)
        else:
            searcher = Searcher(theirs, request, settings)
            warn(searcher.warnings)
        return searcher.find(own, request, bool(best), most, settings)


def sky_beside(scene: Scene, sky: Any, centre: Any, radius: Any) -> Any:
    """The value of `sky` for a search in a prepared scene, which has settled its own projection."""
    is_projected = scene._reals.native.centre() is not None
    if is_projected and (centre is not None or radius is not None):
        raise ValueError("a Scene on the sky has its centre and radius already: give them when it is made")
    if sky in (True, "scene") and not is_projected and len(scene):
        raise ValueError('the Scene was made without sky=True. To project the pattern alone, pass sky="pattern"')
    return sky or is_projected
