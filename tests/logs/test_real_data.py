"""The how-to on real logs prints what it says. The logs are not ours to ship, so these may skip."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from statistics import fmean, median, stdev

import pytest

from desim import read_log

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("DESIM_REAL_LOGS", ROOT.parent / "shared" / "data"))
PAGE = (ROOT / "book" / "bank_calls.md").read_text(encoding="utf-8")
BANK, GRILL = PAGE.split("## Read the grill files")

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the real logs are not distributed, and ../shared/data is absent"
)


def bank_calls(**options):
    return read_log(
        DATA / "bank_calls_two_weeks.tsv",
        arrival="vru_entry",
        service="ser_time",
        unit="seconds",
        date="date",
        date_format="%y%m%d",
        **options,
    )


def blocks(language, text):
    return re.findall(rf"^```{language}\n([^`]*)```$", text, re.M)


def study(*months):
    files = [DATA / f"bank_calls_{month}.tsv.gz" for month in months]
    command = [sys.executable, ROOT / "book" / "bank_study.py", *files]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    "column, months", [(2, ["february", "march"]), (3, ["march", "october"]), (4, ["october"])]
)
def test_the_study_prints_what_the_page_shows(column, months):
    printed = study(*months)
    rows = [line.split("|") for line in BANK.splitlines() if line.startswith("| ")]
    assert len(rows) > 10
    number = r"[-+]?\d+(?:[,.]\d+)?"
    found = set(re.findall(number, printed))
    found |= {f"{100 * float(n):+.1f}" for n in found if "," not in n}  # the page gives points
    found |= {n.lstrip("+") for n in found}
    for row in rows:
        assert set(re.findall(number, row[column].replace("−", "-"))) <= found, row
    assert ("agents of their own: IN" in printed) == ("october" in months)
    if months[0] == "february":
        assert set("".join(blocks("text", BANK)).splitlines()) <= set(printed.splitlines())


@needs_data
def test_the_grill_example_prints_what_the_page_shows(monkeypatch, capsys):
    monkeypatch.chdir(DATA)
    exec(*blocks("python", GRILL), {})
    assert [capsys.readouterr().out] == blocks("text", GRILL)


@needs_data
def test_every_bank_call_is_read():
    log = bank_calls()
    assert len(log) == 16_087
    assert [str(day) for day in log.days()] == [f"1999-02-{day:02}" for day in range(7, 19)]
    assert log.arrivals == sorted(log.arrivals)


@needs_data
def test_the_banks_first_week_has_its_documented_counts():
    log = bank_calls(where={"date": range(990207, 990212)}, keep=["outcome"])
    outcomes = log.columns["outcome"]
    assert len(log) == 7_610
    assert Counter(outcomes) == {"AGENT": 6_320, "HANG": 1_217, "PHANTOM": 73}

    pairs = zip(log.services, outcomes, strict=True)
    services = [service for service, outcome in pairs if outcome == "AGENT" and service > 0]
    assert len(services) == 6_306
    assert round(fmean(services), 3) == 171.918
    assert round(stdev(services), 2) == 206.49
    assert median(services) == 104


@needs_data
def test_the_grill_files_have_their_documented_counts():
    assert len(read_log(DATA / "grill_arrivals.csv", unit="seconds")) == 1_434
    services = read_log(DATA / "grill_service.csv", service="service_s", unit="seconds").services
    assert len(services) == 110
    assert round(fmean(services), 2) == 59.71
