"""The tutorial's commands run in order, and do what its text says."""

import json
import re
import shlex
import shutil
from pathlib import Path

from tests.support.command import hedgewatt_command

ROOT = Path(__file__).resolve().parents[2]


def test_the_tutorial_runs_from_an_export_to_the_next_days_bid(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/tutorial", tmp_path / "tutorial"))
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL))
    printed = []
    for line in script.replace("\\\n", "").splitlines():
        command, _, target = line.partition(" > ")
        finished = hedgewatt_command(*shlex.split(command)[1:])
        assert finished.code == 0, finished.err
        assert "Warning:" not in finished.err
        if target:
            Path(target).write_text(finished.out)
        printed.append(finished.out)

    prices, schedule, backtest, _, settled, next_day = printed
    assert "107, from 2025-06-01 to 2025-09-15" in prices
    assert all(label in schedule for label in ("Expected profit", "Samples' CVaR", "Worst-case CVaR"))
    kept = dict(re.findall(r"^(DRO.*?)  .*? (-?[\d.]+)%", backtest.split("\n\n")[1], re.MULTILINE))
    assert float(kept["DRO, weight 0.1, blocks"]) > float(kept["DRO, weight 0.1"])
    assert "MY_AUCTION" in json.dumps(json.loads(Path("bid.json").read_text()))
    assert "2025-09-16" in settled and "2025-09-17" in next_day
    assert len(Path("schedule.csv").read_text().splitlines()) == 25
    assert Path("blocks.csv").exists()
