"""The command for access."""

from bankaccess.cli import console
from bankaccess.cli.options import Deciles, Output, takes_selection
from bankaccess.measure.selection import Selection
from bankaccess.topics.access import report


@takes_selection
def access(
    selection: Selection,
    output: Output = None,
    deciles: Deciles = "place",
) -> None:
    """Access for each block group, as .csv, .xlsx, .parquet, .geojson or .gpkg."""
    console.check_output(output)
    console.tell_basis(selection)
    console.write(report.export(selection, deciles), output)
