"""The command that compares our figures with published ones."""

from bankaccess.cli import console
from bankaccess.cli.options import Data, Json, ResultFile, TableName
from bankaccess.dataset.locate import open_dataset
from bankaccess.topics.validation import api


def validate(
    data: Data = None, output: ResultFile = None, table: TableName = None, json: Json = False
) -> None:
    """Our national figures beside published ones. Tables: comparison, sensitivities."""
    if output:
        console.check_output(output, coordinates=False)
    console.give(api.validation_of(open_dataset(data)), output, table, json)
