"""The shipped zones, weights and correlations, against the annexes."""

import gzip
import json
import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import udfs
from workbooks.addins import functions_wheel
from xlcalc import exercises
from xlcalc.errors import InputError
from xlcalc.scr.catastrophe import annexes
from xlcalc.scr.catastrophe.natural import PERILS, regions_of

TODAY, LATER = "solvency2-2025", "solvency2-2027"


def tables(name):
    exercise = exercises.load(name)
    return {(x, region): annexes.published(x, region, exercise) for x in PERILS for region in regions_of(x, exercise)}


def extracted(what, name):
    folder = Path(os.environ.get("XLCALC_PUBLIC_DATA", "")) / "law"
    if not folder.is_dir():
        pytest.skip("XLCALC_PUBLIC_DATA has no folder law, with the extracted annexes")
    (path,) = folder.glob(f"catastrophe_{what}{'_2027' * (name == LATER)}.json*")
    return json.loads(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())


@pytest.mark.parametrize("name", ["solvency2", TODAY, LATER])
def test_every_region_has_a_weight_and_a_row_for_each_of_its_zones(name):
    for zones in tables(name).values():
        assert len(zones.weight) == len(zones.correlation) == len(zones.zoning.labels)
        assert (np.diag(zones.correlation) == 1).all()


@pytest.mark.parametrize(("name", "count"), [("solvency2", 68), (TODAY, 68), (LATER, 75)])
def test_the_tables_are_those_extracted_from_the_consolidated_texts(name, count):
    """The extraction has both halves of each matrix, and ours one, so this also shows that they are symmetric."""
    ours, weights, matrices = (
        tables(name),
        extracted("weights", name)["tables"],
        extracted("matrices", name)["matrices"],
    )
    assert len(matrices) == count
    for key, matrix in matrices.items():
        peril, region = key.split("/")
        assert ours[peril, region].correlation.tolist() == matrix["values"], key
        rows = sorted(weights[peril]["weights"].items(), key=lambda row: int(row[0]))
        printed = [row[region] for _, row in rows if region in row] or [1]
        surplus = key == "flood/BG" and name != LATER  # Annex X has a 29th weight for 28 zones
        assert ours[peril, region].weight.tolist() == printed[: len(printed) - surplus], key
    zonings = {region: zones.zoning for (_, region), zones in ours.items()}
    for region, zones in extracted("zone_map", name)["mapping"].items():
        printed = [annexes.folded(x["zone"]) for x in zones.values()]
        assert list(map(annexes.folded, zonings[region].labels)) == printed, region


@pytest.mark.parametrize("name", [TODAY, LATER])
def test_the_regions_are_those_extracted_from_the_consolidated_texts(name):
    exercise = exercises.load(name)
    for peril, printed in extracted("regions", name)["perils"].items():
        regions = regions_of(peril, exercise)
        assert regions == [x.replace("ST", "SM") for x in printed["matrix"]["labels"]]
        assert dict(zip(regions, exercise[f"catastrophe.{peril}.factors"].value, strict=True)) == printed["factors"]
        assert exercise[f"catastrophe.{peril}.correlation"].value.tolist() == printed["matrix"]["values"]


@pytest.mark.parametrize(
    ("name", "peril", "region", "first", "weights"),
    [
        (TODAY, "windstorm", "SE", 9, [1.6, 3.5, 5.2, 2.4]),  # from 2019/981
        (TODAY, "windstorm", "FI", 13, [2.9, 3.7, 7.9, 7.0]),
        (TODAY, "earthquake", "GR", 19, [7.2, 2.8, 4.8, 6.8]),
        (TODAY, "earthquake", "SK", 9, [1.0, 3.2, 2.9, 3.2]),
        (TODAY, "earthquake", "RO", 1, [0, 0.1, 0.8, 2.0]),
        (LATER, "flood", "HU", 1, [0.6, 4.2, 4.9, 0.5]),  # and from here on, from 2026/269
        (LATER, "flood", "RO", 42, [4.0, 11.9, 7.9, 2.0]),
        (LATER, "flood", "GB", 121, [2.0, 2.3, 2.3, 0.5]),
        (LATER, "flood", "IE", 9, [3.2, 4.1, 0.4, 1.3]),
        (LATER, "flood", "NL", 87, [4.83, 2.20, 3.95, 1.38]),
        (LATER, "hail", "PL", 29, [1.5, 2.7, 2.8, 3.0]),
        (LATER, "hail", "CZ", 1, [4.1, 4.7, 5.1, 5.7]),
    ],
)
def test_weights_as_the_official_journal_prints_them(name, peril, region, first, weights):
    assert udfs.EIOPA_CAT_ZONE_WEIGHT(peril, region, list(range(first, first + 4)), name).tolist() == weights


@pytest.mark.parametrize(
    ("peril", "region", "zone", "start"),
    [
        ("flood", "IE", 13, [0.75, 0.5, 0.5, 0.5, 0.75, 0.25, 1, 1, 1, 1, 0.25, 0.5, 1, 0.75, 0.75, 0.75, 0.25]),
        ("flood", "IE", 8, [0.75, 0.25, 0.25, 0.75, 0.25, 0.75, 0.5, 1, 0.75, 0.25, 0, 0.5, 1, 0, 0.75, 0.75]),
        ("flood", "FI", 3, [0, 0.25, 1, 0.75, 1, 0.25, 0.5, 0.25, 0, 0.5, 0, 0, 1, 0.75, 1, 1, 0, 0, 0]),
        ("flood", "NL", 3, [0.5, 1, 1, 0.5, 0.75, 0.5, 0, 0.25, 0.75, 0.5, 0.25, 0.25, 0.5, 0.5, 1, 0]),
        ("earthquake", "RO", 9, [*[0.75] * 8, 1, 0.75, 1, 1, 0.75, 0.5, 0.25, 0]),
    ],
)
def test_correlations_as_2026_269_prints_them(peril, region, zone, start):
    assert udfs.EIOPA_CAT_ZONE_CORRELATION(peril, region, exercise=LATER)[zone - 1, : len(start)].tolist() == start


@pytest.mark.parametrize(
    ("region", "spellings", "zone"),
    [
        ("DE", ["01067", 1067, 1067.0, "1067.0", "D-01067", "de 01067", "d1067", "01", 1, "01 067", "01xxx"], 1),
        ("DE", [10115, "10", "10115 Berlin", "DE-10115", "10***"], 9),
        ("AT", [1010, "A-1010", "10"], 1),
        ("BE", [9000, "B-9000", 9], 9),
        ("NL", ["1012 AB", "1012ab", "nl-1012 xx", 1012, 10], 1),
        ("NL", ["9999 XA"], 90),
        ("GB", ["SW1A 1AA", "sw1a1aa", "SW", "GB-SW1A 1AA", "sw19"], 103),
        ("UK", ["S1 2HE", "s10", "S"], 90),
        ("PL", ["00-950", "00950", 950, "PL 00-950", "00"], 1),
        ("PL", ["80-001", 80001], 80),
        ("CZ", ["602 00", 60200, "CZ-602 00"], 41),
        ("SK", ["010 01", 1001], 1),
        ("GR", ["104 31", "GR-10431"], 1),
        ("IT", ["00184", 184, "00010", "I-00184"], 1),
        ("IT", [10121, "10xxx"], 11),
        ("PT", ["4000-322", 4000, 4000322], 30),
        ("FR", ["06000", 6000, 98000, "F-06000"], 6),
        ("FR", [20000, "2A", "2b"], 20),
        ("MC", ["98000"], 6),
        ("AD", ["AD500"], 9),
        ("LI", [9490], 19),
        ("VA", ["00120"], 1),
        ("DK", [1050, "DK-2900"], 10),
        ("FI", ["00100", 100, "FIN-02150", 10300], 1),
        ("FI", [22100], 19),
        ("SI", [1000, "SI-1261"], 4),
        ("HR", ["Međimurska", "medimurska"], 20),
        ("HU", ["Hajdú-Bihar", "Hadju-Bihar"], 22),
        ("BG", ["Dobrich", "TOLBUKIN"], 16),
        ("RO", ["București"], 41),
        ("SE", [12], 10),
        ("NO", ["03", 3], 3),
        ("NO", [20], 19),
        ("IE", ["dn"], 6),
        ("MQ", [97200], 1),
    ],
)
def test_places_as_people_spell_them(region, spellings, zone):
    peril = "windstorm" if region in ("NL", "GB", "UK", "PL", "DK", "FI", "SE", "NO", "IE") else "earthquake"
    assert [udfs.EIOPA_CAT_ZONE(peril, region, x, TODAY) for x in spellings] == [zone] * len(spellings)


def test_a_column_of_several_countries():
    assert udfs.EIOPA_CAT_ZONE("flood", ["DE", "RO", "de"], [99084, 10011, 4109], LATER).tolist() == [95, 1, 4]
    with pytest.raises(InputError, match="location, row 3: '05000' has no zone of DE"):
        udfs.EIOPA_CAT_ZONE("flood", ["DE", "AT", "DE"], [99084, 1010, "05000"], LATER)


@pytest.mark.parametrize(
    ("region", "location", "message"),
    [
        *(("DE", x, "has no zone of DE") for x in ("62000", "A-1010", 803311, 803, "1.067", "Berlin", "80 33", "8a")),
        ("AT", 101, "has no zone of AT"),
        ("SI", 10, "has no zone of SI"),
        ("FR", 97110, "regions GU, MA, SM and RE"),
        ("IT", 10, "may be a postcode that has lost its zeros"),
        ("SM", 47890, "San Marino"),
        ("CH", 8001, "has no zone of CH"),
        ("HU", "Baranja", "Did you mean Baranya"),
        ("NL", 1012, "NL is no earthquake region.*it has no charge"),
        ("US", 10001, "not among the earthquake regions"),
    ],
)
def test_a_place_without_a_zone_is_refused(region, location, message):
    with pytest.raises(InputError, match=message):
        udfs.EIOPA_CAT_ZONE("earthquake", region, location, TODAY)


def test_each_exercise_gives_its_own_loss():
    def hail(name):
        return udfs.EIOPA_CAT_REGION_LOSS_BY_ZONE("hail", "DE", [6e5, 4e5], [1067, 1069], motor=5e4, exercise=name)

    assert [hail("solvency2"), hail(TODAY), hail(LATER)] == approx([150, 150, 0.0003 * 0.5 * 2e6])
    with pytest.raises(InputError, match="qis5 does not have"):
        hail("qis5")
    with pytest.raises(InputError, match="It is one in solvency2-2027"):
        udfs.EIOPA_CAT_REGION_LOSS_BY_ZONE("hail", "PL", 1, "00-950", exercise=TODAY)


def test_the_look_ups_feed_the_function_that_takes_weights():
    place, insured = ("windstorm", "AT"), [3e6, 1e6, 2e6]
    zones = udfs.EIOPA_CAT_ZONE(*place, [1010, 4720, 6020], TODAY)
    weights, matrix = (x(*place, zones, TODAY) for x in (udfs.EIOPA_CAT_ZONE_WEIGHT, udfs.EIOPA_CAT_ZONE_CORRELATION))
    by_hand = udfs.EIOPA_CAT_REGION_LOSS(*place, weights, insured, correlation=matrix, exercise=TODAY)
    assert weights.tolist() == [0.6, 3.2, 1.6]
    assert udfs.EIOPA_CAT_REGION_LOSS_BY_ZONE(*place, insured, zone=zones, exercise=TODAY) == approx(by_hand)


def test_the_functions_wheel_reads_a_table_only_when_it_is_needed(tmp_path):
    zipfile.ZipFile(BytesIO(functions_wheel.content())).extractall(tmp_path)
    for peril in set(PERILS) - {"hail"}:
        (tmp_path / "xlcalc" / "exercises" / "zones" / f"{peril}.txt").unlink()
    code = f"import udfs; print(udfs.__file__, udfs.EIOPA_CAT_ZONE_WEIGHT('hail', 'AT', 4, '{TODAY}'))"
    output = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert output.stdout.startswith(str(tmp_path)) and output.stdout.split()[-1] == "23.6"
