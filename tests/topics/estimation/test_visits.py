import pandas as pd
import pytest

from bankaccess import InputError
from bankaccess.topics.estimation.reader.visits import VisitReader


@pytest.mark.parametrize("rows", [1, 30_000], ids=["whole", "streamed"])
@pytest.mark.parametrize("places_apart", [False, True])
def test_points_group_thousands_in_a_file_with_semicolons(tmp_path, rows, places_apart):
    header, where = ("", "") if places_apart else (";lat;lon", ";42,02;-87,67")
    line = f"170310101001;The only branch;2019-01;1.500{where}\n"
    (tmp_path / "visits.csv").write_text(f"geoid;branch;period;visitors{header}\n{line * rows}")
    (tmp_path / "places.csv").write_text("branch,lat,lon\nThe only branch,42.02,-87.67\n")
    batches = VisitReader().read(sorted(tmp_path.iterdir()), lambda message: None)
    visits = pd.concat(batch for kind, batch in batches if kind == "visits")
    assert visits["count"].tolist() == [1500] * rows


@pytest.mark.parametrize("site", ["ID_STORE", "PERSISTENT_ID_STORE", "STORE_NUMBER"])
def test_two_advan_sites_of_one_company_stay_apart(tmp_path, site):
    rows = {"PERSISTENT_ID": "chain", site: ["a", "b"], "LATITUDE": [42, 41], "LONGITUDE": -87.7}
    table = pd.DataFrame(rows).assign(VISITOR_HOME_CBGS='{"170310101001": 4}')
    table.to_csv(tmp_path / "advan.csv", index=False)
    batches = VisitReader().read([tmp_path / "advan.csv"], lambda message: None)
    if site == "STORE_NUMBER":
        with pytest.raises(InputError, match="names a company"):
            dict(batches)
    else:
        assert dict(batches)["sites"]["id"].tolist() == ["a", "b"]
