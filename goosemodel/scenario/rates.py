"""The vital rates: how geese breed and survive when left alone."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from goosemodel.scenario import parameters as p
from goosemodel.scenario.fields import Record
from goosemodel.scenario.spread import check_spread


class ShareRate(Record):
    mean: Annotated[float, p.LEVER_RATE]
    sd: Annotated[float, p.SHARE_SD]
    se: Annotated[float, p.SHARE_SE] = 0

    @model_validator(mode="after")
    def _spread_is_possible(self) -> Self:
        check_spread(self.mean, self.sd, self.se)
        return self


class ClutchRate(Record):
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
    if not isinstance(value, list | tuple) or len(value) != len(p.AGE_CLASSES):
        raise ValueError(
            "Give a list of six shares from 0 to 1, for ages 1, 2, 3, 4, 5 and 6 or more."
        )
    return value


class Rates(Record):
    adult_survival: ShareRate
    juvenile_survival: ShareRate
    nest_success: ShareRate
    clutch_size: ClutchRate
    hatchability: ShareRate
    gosling_survival: ShareRate
    breeding_propensity: Annotated[
        tuple[Annotated[float, p.BREEDING_PROPENSITY], ...], BeforeValidator(one_for_each_age)
    ]

    def by_name(self) -> dict[str, Rate]:
        """The rates that vary from year to year."""
        return {name: getattr(self, name) for name in p.RATES}
