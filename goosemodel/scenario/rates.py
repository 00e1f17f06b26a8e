"""The vital rates: how geese breed and survive when left alone."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from goosemodel.fields import Record
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import LEVEL_RATE
from goosemodel.scenario.spread import check_spread


class ShareRate(Record):
    """A rate from 0 to 1: its mean, yearly swing (``sd``) and doubt about the mean (``se``)."""

    mean: Annotated[float, LEVEL_RATE]
    sd: Annotated[float, p.SHARE_SD]
    se: Annotated[float, p.SHARE_SE] = 0

    @property
    def spared(self) -> float:
        """The share that harvest and cull left, where this figure includes them."""
        return 1

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.mean > self.spared + 1e-12 or not self.spared:
            raise ValueError(
                f"A survival of {self.mean:.4g} ({self.mean:.1%}) is impossible when the harvest "
                f"and cull that it includes leave only {self.spared:.4g} ({self.spared:.1%}) of "
                "the birds. Lower the survival, or that harvest or cull."
            )
        check_spread(self.mean, self.sd, self.se, ceiling=self.spared)
        return self


class Removals(Record):
    """The harvest and cull during a banding study."""

    harvest: Annotated[float, p.INCLUDED_HARVEST] = 0
    cull: Annotated[float, p.INCLUDED_CULL] = 0


class Survival(ShareRate):
    """Survival on its own, or as a banding study reports it, with the removals it ``includes``."""

    includes: Removals | None = None

    @property
    def spared(self) -> float:
        """The share of birds that the study's harvest and cull left."""
        return (1 - self.includes.harvest) * (1 - self.includes.cull) if self.includes else 1

    def natural(self) -> ShareRate:
        """The rate with harvest and cull backed out (Beston et al. 2016), so they count once."""
        mean = min(self.mean / self.spared, 1)
        return ShareRate.model_construct(
            mean=mean, sd=self.sd / self.spared, se=self.se / self.spared
        )


class ClutchRate(Record):
    """Eggs in a nest: the mean, yearly swing (``sd``) and doubt about the mean (``se``)."""

    mean: Annotated[float, p.RATES["clutch_size"]]
    sd: Annotated[float, p.CLUTCH_SD]
    se: Annotated[float, p.CLUTCH_SE] = 0

    @model_validator(mode="after")
    def _spread_is_possible(self) -> Self:
        if self.mean == 0 and (self.sd or self.se):
            raise ValueError(
                "A clutch of 0 eggs cannot vary: the largest possible yearly swing (sd) and doubt "
                "(se) are 0. Set them to 0, or raise the mean."
            )
        return self


Rate = ShareRate | ClutchRate


def one_for_each_age(value: object) -> object:
    """Pass on a list with an item for each age class, or raise ``ValueError``."""
    if not isinstance(value, list | tuple) or len(value) != len(p.AGE_CLASSES):
        raise ValueError(
            "Give a list of six shares from 0 to 1, for ages 1, 2, 3, 4, 5 and 6 or more."
        )
    return value


class Rates(Record):
    """All the vital rates. ``breeding_propensity`` is the share of each age that nests."""

    adult_survival: Survival
    juvenile_survival: Survival
    nest_success: ShareRate
    clutch_size: ClutchRate
    hatchability: ShareRate
    gosling_survival: ShareRate
    breeding_propensity: Annotated[
        tuple[Annotated[float, p.BREEDING_PROPENSITY], ...], BeforeValidator(one_for_each_age)
    ]

    def by_name(self) -> dict[str, Rate]:
        """The rates that vary from year to year, as entered."""
        return {name: getattr(self, name) for name in p.RATES}

    def averages(self) -> dict[str, float]:
        """Each vital rate's average, with no harvest or cull in the survivals."""
        return {name: rate.mean for name, rate in self.natural().items()}

    def natural(self) -> dict[str, Rate]:
        """The varying rates as the model uses them, with no harvest or cull in the survivals."""
        return {
            name: rate.natural() if isinstance(rate, Survival) and rate.includes else rate
            for name, rate in self.by_name().items()
        }
