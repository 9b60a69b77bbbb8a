"""An example project: platinum on titania, as a photocatalyst for making hydrogen. All its data are made up."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from tierlab import DataSet, Experiment, Home, Project, Sample, WorkPackage
from tierlab.meta import MetaAttr


class Catalyst(Sample):
    """Each field gets a checked input in the forms, and a column in the table."""

    # How it was made.
    loading = MetaAttr(Annotated[float, Field(ge=0, le=10, description="Platinum, by mass")], float, unit="wt%")
    temperature = MetaAttr(Annotated[float, Field(ge=20, le=900, description="Of calcination")], float, unit="°C")
    solvent = MetaAttr(Literal["water", "ethanol", "methanol", "DMF"], str)
    additives = MetaAttr(list[str], list)
    reduced = MetaAttr(Annotated[bool, Field(description="In flowing hydrogen, after calcination")], bool)
    made_on = MetaAttr(date, date)

    # What was measured. The notebooks fill these in.
    crystallite_size = MetaAttr(Annotated[float, Field(gt=0, description="Of anatase, from XRD")], float, unit="nm")
    rate = MetaAttr(Annotated[float, Field(description="Of hydrogen evolution")], float, unit="mmol/g/h")
    efficiency = MetaAttr(Annotated[float | None, Field(description="Apparent quantum efficiency")], float, unit="%")

    # Python can read a private field, but the browser never shows it.
    booking_code = MetaAttr(str, str, cas_field="private")


project = Project([Home, WorkPackage, Experiment, Catalyst, DataSet], __file__)

if __name__ == "__main__":
    project.launch()
