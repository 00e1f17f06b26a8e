"""What the band analyses take."""

from collections.abc import Mapping
from dataclasses import dataclass, field

ALL = "all"
ADULT, YOUNG = "adult", "young"
MAX_YEARS, MAX_CELLS = 100, 20_000

ByYear = Mapping[int, float]


@dataclass(frozen=True)
class Cohort:
    """The birds of one group and age that were banded in one summer."""

    levels: tuple[str, ...]
    age: str
    year: int
    banded: float
    recovered: tuple[float, ...]
    """In each hunting season from that year's on."""

    @property
    def group(self) -> str:
        return group_name(self.levels)


def group_name(levels: tuple[str, ...]) -> str:
    return ", ".join(levels) or ALL


@dataclass(frozen=True)
class Matrices:
    columns: tuple[str, ...]
    """The names of the grouping columns, which a cohort's ``levels`` follow."""
    cohorts: tuple[Cohort, ...]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(cohort.group for cohort in self.cohorts))

    @property
    def ages(self) -> list[str]:
        return sorted({cohort.age for cohort in self.cohorts})

    @property
    def years(self) -> range:
        last = max(cohort.year + len(cohort.recovered) for cohort in self.cohorts)
        return range(min(cohort.year for cohort in self.cohorts), last)


@dataclass(frozen=True, eq=False)
class Yearly:
    covariates: Mapping[str, ByYear] = field(default_factory=dict)
    """Every column of numbers, by its name in terms."""
    figures: Mapping[str, ByYear] = field(default_factory=dict)
    """Those with a known meaning, such as ``harvest`` and ``reporting_rate``."""

    def __or__(self, other: "Yearly") -> "Yearly":
        return Yearly({**self.covariates, **other.covariates}, {**self.figures, **other.figures})


@dataclass(frozen=True)
class RewardCohort:
    population: str
    reward: float
    banded: float
    recovered: tuple[float, ...]
    """Directly, in the regular season and then, if it was recorded, outside it."""
