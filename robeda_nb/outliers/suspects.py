"""Suspects, and the groups of them among which the data cannot choose."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, product

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.classical.projection import Projection
from robeda_nb.outliers import deletion

MOST_WAYS = 32


@dataclass(frozen=True)
class Suspect:
    """`expected` is the value that would fit, and `p` clean data's chance of such a suspect."""

    position: int
    expected: float
    p: float


@dataclass(frozen=True)
class SuspectGroup:
    """Suspects of which so many are `wrong`, with nothing in the data to say which.

    `ways` are the choices that would explain the data, up to one more than `MOST_WAYS`.
    """

    members: tuple[Suspect, ...]
    wrong: int
    ways: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Search:
    """What a search found, and what it could not have found.

    `worst` is the observation that fits least well, suspect or not. `reach` is how far off a
    typical one must be to be caught about half the time.
    """

    groups: tuple[SuspectGroup, ...]
    unchecked: Ints
    worst: int | None = None
    reach: float = math.inf

    @property
    def suspects(self) -> list[Suspect]:
        return [member for group in self.groups for member in group.members]

    @property
    def aside(self) -> list[int]:
        """One choice of observations whose removal leaves nothing suspect."""
        return [position for group in self.groups for position in group.ways[0]]

    def renumbered(self, observed: Ints) -> "Search":
        """With positions counted among the `observed` rows, and not among them all."""
        place = {row: i for i, row in enumerate(observed.tolist())}
        groups = (
            SuspectGroup(
                tuple(replace(each, position=place[each.position]) for each in group.members),
                group.wrong,
                tuple(tuple(place[row] for row in way) for way in group.ways),
            )
            for group in self.groups
        )
        worst = None if self.worst is None else place[self.worst]
        return Search(tuple(groups), np.searchsorted(observed, self.unchecked), worst, self.reach)

    def ways(self) -> list[list[int]]:
        """Every such choice, or none if there are too many to try."""
        if math.prod(len(group.ways) for group in self.groups) > MOST_WAYS:
            return []
        return list(map(list, _joint_ways(self.groups)))


def exact_groups(
    model: Projection, kept: Projection, values: Floats, p: Mapping[int, float]
) -> list[SuspectGroup]:
    """Join each suspect to the observations that could be wrong in its place.

    Those are the ones that nothing checks once it is gone, and on which its expected value rests.
    """
    from scipy.sparse.csgraph import connected_components

    if not p:
        return []
    rows, gaps = np.array(list(p)), kept.solve(values).residuals
    rivals = np.setdiff1d(deletion.checkable(model), [*deletion.checkable(kept), *rows])
    weights = kept.hat(rows, rivals)
    linked = np.abs(weights) > 1e-6
    number = connected_components(linked @ linked.T, directed=False)[1]
    groups = []
    for each in dict.fromkeys(number.tolist()):
        own = np.flatnonzero(number == each)
        others = np.flatnonzero(linked[own].any(axis=0))
        members = [Suspect(i, float(values[i] - gaps[i]), p[i]) for i in rows[own].tolist()]
        for other in others:
            twin = own[linked[own, other].argmax()]
            shift = gaps[rows[twin]] / weights[twin, other]
            position = int(rivals[other])
            members.append(Suspect(position, float(values[position] + shift), p[rows[twin]]))
        ways = _ways(rows[own].tolist(), rivals[others].tolist(), weights[np.ix_(own, others)])
        groups.append(SuspectGroup(tuple(members), len(own), tuple(islice(ways, MOST_WAYS + 1))))
    return groups


def joined(groups: Sequence[SuspectGroup], rival: Mapping[int, float]) -> list[SuspectGroup]:
    """Allow for a rival choice of all the wrong observations, given with their expected values."""
    apart = [group for group in groups if any(set(way) <= set(rival) for way in group.ways)]
    touched = [group for group in groups if group not in apart]
    if not touched:
        return apart
    members = {member.position: member for group in touched for member in group.members}
    elsewhere = {member.position for group in apart for member in group.members}
    way = tuple(position for position in rival if position not in elsewhere)
    wrong, p = sum(group.wrong for group in touched), max(each.p for each in members.values())
    if len(way) != wrong:
        return list(groups)
    for position in way:
        members.setdefault(position, Suspect(position, rival[position], p))
    ways = (*islice(_joint_ways(touched), MOST_WAYS), way)
    place = groups.index(touched[0])
    return [*apart[:place], SuspectGroup(tuple(members.values()), wrong, ways), *apart[place:]]


def _joint_ways(groups: Sequence[SuspectGroup]) -> Iterator[tuple[int, ...]]:
    for choice in product(*(group.ways for group in groups)):
        yield tuple(position for way in choice for position in way)


def _ways(own: Sequence[int], rivals: Sequence[int], weights: Floats) -> Iterator[tuple[int, ...]]:
    """The suspects as found, and then with ever more of them exchanged for their rivals."""
    yield tuple(own)
    for count in range(1, min(weights.shape) + 1):
        for back in combinations(range(len(own)), count):
            for out in combinations(range(len(rivals)), count):
                if abs(np.linalg.det(weights[np.ix_(back, out)])) > 1e-9:
                    staying = [position for i, position in enumerate(own) if i not in back]
                    yield (*staying, *(rivals[j] for j in out))
