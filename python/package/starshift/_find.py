"""`find`, and the `Scene` that serves many patterns."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from ._matches import Matches
from ._numbers import integer, real
from ._points import Selection, read
from ._query import DEFAULT_EPSILON, Question, distance, mismatches_of, pair, steps_of
from ._searcher import Searcher
from ._settings import UINT64, Engine, Field, Progress, Settings, running
from ._table import listed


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
    ) -> None:
        selection = Selection(columns, label, None, (where,), keep, bool(sky))
        plane = plane_of(sky, centre, radius)
        self._searcher = Searcher(read(points, "scene", selection, centre=plane[0], radius=plane[1]))

    def find(self, pattern: Any, **options: Any) -> Matches:
        """The same as `starshift.find(pattern, self, **options)`."""
        return find(pattern, self, **options)

    def spacing(self) -> float | None:
        """The typical distance from a point to the nearest other. A useful tolerance is well below it."""
        return self._searcher.real_scene().spacing(Settings())

    def __len__(self) -> int:
        return len(self._searcher.points.coordinates)

    def __repr__(self) -> str:
        return f"<Scene of {len(self)} points in {self._searcher.points.dimensions}D>"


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
) -> Matches:
    """Every placement of a pattern in a scene. An answer that is empty and complete proves that there is none.

    Parameters
    ----------
    pattern, scene
        A row for each point: a list, an array, a data frame, an astropy table or a dict of columns. A flat list is
        points on a line. Repeated points count once. The scene may be a prepared `Scene`.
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
    grid
        Snap to multiples of a step such as 0.01 or "1/24", or of one for each axis, and match exactly.
    limit
        Give only the first matches.
    columns
        The coordinates. By default x, y and z if there are such, and otherwise all numeric columns.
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
        As for the command. The default limit on memory is the machine's, in bytes.
    time_limit
        Seconds after which the matches so far are returned, with `complete` set to False.
    progress, explain
        Show progress on standard error, or hand each `Progress` to a function; print the stages.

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
        if sky not in (False, True, "pattern", "scene"):
            raise ValueError(f'sky must be True, False, "pattern" or "scene", not {sky!r}')
        if isinstance(scene, Scene):
            if any(option is not None for option in (scene_columns, scene_label, scene_where, scene_keep, where, keep)):
                raise ValueError("a Scene has its columns and rows already: give those options when it is made")
            searcher = scene._searcher
            if (centre or radius) and searcher.points.centre:
                raise ValueError("a Scene on the sky has its centre and radius already: give them when it is made")
            if sky in (True, "scene") and not searcher.points.centre and len(scene):
                raise ValueError(
                    'the Scene was made without sky=True. To project the pattern alone, pass sky="pattern"'
                )
            sky = sky or searcher.points.centre is not None
            plane = plane_of(sky, centre, radius)
        else:
            plane = plane_of(sky, centre, radius)
            theirs = Selection(
                first(scene_columns, columns),
                first(scene_label, label),
                None,
                (where, scene_where),
                first(scene_keep, keep),
                None if sky is True else sky == "scene",
                weights,
            )
            searcher = Searcher(read(scene, "scene", theirs, centre=plane[0], radius=plane[1]))
        own = Selection(
            first(pattern_columns, columns),
            first(pattern_label, label),
            weights,
            (where, pattern_where),
            first(pattern_keep, keep),
            None if sky is True else sky == "pattern",
        )
        known = searcher.points
        points = read(pattern, "pattern", own, like=known.axes, centre=known.centre or plane[0], radius=plane[1])
        if tolerance is not None and (grid is not None or not listed(tolerance)):
            raise ValueError("give a tolerance, or one for each axis, and then no grid")
        question = Question(
            tolerances=[]
            if tolerance is None
            else [distance(each, "tolerance", bool(sky)) for each in listed(tolerance)],
            epsilon=real(epsilon, "epsilon"),
            rigid=bool(rigid),
            mirror=mirror if isinstance(mirror, str) else "allow" if mirror else "no",
            cover=bool(cover),
            shifts_only=bool(shifts_only),
            scale=pair(scale, "scale"),
            one_to_one=bool(one_to_one),
            best=bool(best),
            mismatches=mismatches_of(mismatches, points),
        )
        steps = [] if grid is None else steps_of(grid, points.dimensions)
        return searcher.find(
            points, question, steps, None if limit is None else integer(limit, "limit", UINT64), settings
        )


def first(own: Any, shared: Any) -> Any:
    return shared if own is None else own


def plane_of(sky: Any, centre: Any, radius: Any) -> tuple[tuple[float, float] | None, float | None]:
    if not sky and (centre is not None or radius is not None):
        raise ValueError("centre and radius need sky=True")
    return pair(centre, "centre"), None if radius is None else distance(radius, "radius", True)
