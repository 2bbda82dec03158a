from pathlib import Path

import pytest
import yaml

from vaxflow.cli import main


def test_check_reads_the_data_and_writes_nothing(herd, config, capsys):
    Path("c.yaml").write_text(yaml.safe_dump(config(sweep={"r0": [2, 3]})))
    assert main(["check", "c.yaml"]) == 0
    assert "study s: 4 cases" in capsys.readouterr().out
    Path("c.yaml").write_text(yaml.safe_dump(config(parameters={"days": [1]})))
    with pytest.raises(SystemExit, match=r"^Error: studies\.s: .* 1 values for 2 groups"):
        main(["check", "c.yaml"])
    assert not Path("results").exists()


def test_init_writes_a_sound_project_and_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="vaxflow init DIR"):
        main(["run"])
    assert main(["init", "demo"]) == 0
    monkeypatch.chdir("demo")
    assert main(["check"]) == 0
    Path("config/config.yaml").write_text("mine")
    with pytest.raises(SystemExit, match="exists already"):
        main(["init", "."])
    assert Path("config/config.yaml").read_text() == "mine"
