"""Reads the FCC's `m3.seq`, which has Figure M3 as boundary segments with the conductivity on each side."""

import re
from collections import Counter, defaultdict

import numpy as np
import scipy
import shapely

from ingest.files import InputError, InputFile
from ingest.ledger import Ledger
from ingest.parsed_input import ParsedInput

_SEGMENT = re.compile(r"\s*\d+(\s+-?\d*\.\d+){6}\s*")
_BLOCK_START = "9999"
_FILE_END = "9998"
_SEAWATER_MS_M = 5000.0
# In some places the digitized lines do not quite meet.
_MAX_GAP_DEG = 0.5


def is_m3(file: InputFile) -> bool:
    """Whether nearly all of the file's first lines are boundary segments."""
    return (
        len(file.head) > 3 and sum(bool(_SEGMENT.fullmatch(line)) for line in file.head) >= len(file.head) - 3
    )


def _segments(file: InputFile) -> np.ndarray:
    segments: list[list[float]] = []
    for number, line in file.lines():
        fields = line.split()
        if fields[:1] == [_FILE_END] and fields[1] == fields[2]:
            return np.array(segments)
        # Segment numbers run past 9998, but a marker's second field is not a North American latitude.
        if not _SEGMENT.fullmatch(line):
            if fields and segments:
                raise InputError.at(file, number, "not a segment of Figure M3")
        elif not (fields[0] == _BLOCK_START and abs(float(fields[2]) - float(fields[4])) > 20):
            segments.append([float(field) for field in fields[1:]])
    raise InputError(f"{file}: the file is cut off: it lacks the closing {_FILE_END} line")


def _bridges(ends: np.ndarray) -> list[shapely.LineString]:
    """Return a short line from each loose end to the nearest point on another boundary, to close the gaps."""
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends))))
    corners, counts = np.unique(ends.reshape(-1, 2), axis=0, return_counts=True)
    loose = corners[counts == 1]
    tree = shapely.STRtree(lines)
    bridges = []
    for end, point in zip(loose, shapely.points(loose), strict=True):
        others = [
            line for line in lines[tree.query(point, "dwithin", _MAX_GAP_DEG)] if line.distance(point) > 0
        ]
        targets = [shapely.get_coordinates(shapely.shortest_line(point, line))[1] for line in others]
        targets += [
            loose[k]
            for k in scipy.spatial.KDTree(loose).query_ball_point(end, _MAX_GAP_DEG)
            if (loose[k] != end).any()
        ]
        if targets:
            nearest = min(targets, key=lambda target: np.hypot(*(target - end)))
            # Extend slightly past the target, so that the two lines are certain to cross.
            bridges.append(shapely.LineString([end, nearest + (nearest - end) * 1e-4]))
    return bridges


def read_m3(file: InputFile) -> ParsedInput:
    """Join the segments into regions. Each region gets the conductivity that most of its boundary segments report."""
    table = _segments(file)
    ledger = Ledger(rows_read={file.name: len(table)})
    ends = np.stack([table[:, [1, 0]], table[:, [3, 2]]], axis=1) * [-1, 1]
    has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
    table, ends = table[has_length], ends[has_length]
    network = shapely.union_all([*shapely.linestrings(ends), *_bridges(ends)])
    regions = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    along = ends[:, 1] - ends[:, 0]
    # The first value is the east side's, or the north side's on an east-west segment.
    first_side = np.where(along[:, 1:] != 0, [1e-4, 0], [0, 1e-4])
    votes: dict[int, Counter[float]] = defaultdict(Counter)
    for sign, conductivities in ((1, table[:, 4]), (-1, table[:, 5])):
        beside = shapely.points(ends.mean(axis=1) + sign * first_side)
        for segment, region in shapely.STRtree(regions).query(beside, "within").T:
            votes[region][float(conductivities[segment])] += 1
    majority_votes = sum(count.most_common(1)[0][1] for count in votes.values())
    total_votes = sum(count.total() for count in votes.values())
    if not votes or majority_votes < 0.98 * total_votes:
        raise InputError(f"{file}: its boundaries do not close into regions of one conductivity")
    winners = ((regions[k], count.most_common(1)[0][0]) for k, count in sorted(votes.items()))
    rows = [
        {"geometry": shape.wkb, "conductivity_ms_m": value}
        for shape, value in winners
        if value != _SEAWATER_MS_M
    ]
    return ParsedInput(ledger, side_rows={"m3_regions": rows})
