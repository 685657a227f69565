"""What `check` reports of real files, and the manual's pages on input and settings."""

import csv
import re

import pytest


def check(stiefel, *settings):
    return dict(line.split(": ", 1) for line in stiefel("check", *settings).stdout.splitlines())


def test_counts_of_every_real_network(stiefel, shared_data):
    with open(shared_data / "networks.tsv", newline="") as file:
        networks = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert networks
    for network in networks:
        found = stiefel(
            "check", f"data.network={shared_data / 'networks' / network['file']}", expect=None
        )
        if "no igraph" not in found.stderr:
            counts = f"nodes: {network['nodes']}\nlinks: {network['links']}\nmissing pairs: 0\n"
            assert counts in found.stdout, (network["file"], found.stderr)


@pytest.mark.parametrize(
    ("name", "counts"),
    [("USJudgeRatings", [43, 12, 0]), ("meats", [215, 103, 0]), ("bfi", [2800, 28, 731])],
)
def test_counts_of_real_tables(stiefel, shared_data, name, counts):
    report = check(stiefel, "model.type=svd", f"data.table={shared_data}/tables/{name}.csv")
    assert [int(report[key]) for key in ("rows", "columns", "missing cells")] == counts


def test_what_was_changed_is_said_once_on_several_ranks(stiefel, tmp_path):
    (tmp_path / "links.txt").write_text("a b 2\nb a 2\nb c 1\nc c 1\nc d 3\n")
    settings = ["data.network=links.txt", "model.rank=1", "sampler.draws=20", "data.scale=true"]
    errors = stiefel("run", *settings, ranks=2).stderr
    for said in ("repeats merged: 1", "self-links dropped: 1", "cut to 0/1", "data.scale"):
        assert errors.count(said) == 1


def test_check_warns_of_a_likely_slip(stiefel, tmp_path):
    (tmp_path / "links.csv").write_text("from,to\nAnn,Bob\nANN,Cy\n")
    assert "warning: similar names" in stiefel("check", "data.network=links.csv").stderr


def test_a_without_b_is_a_likely_slip(stiefel, tmp_path):
    (tmp_path / "a.txt").write_text("5 0\n0 1\n")
    assert "warning: A has no effect" in stiefel("check", "model.type=bmf", "data.a=a.txt").stderr


def test_the_manual_lists_every_setting_with_its_default(stiefel, root):
    usage = stiefel("check", "--help").stdout
    declared = dict(re.findall(r"^  (\w+\.\w+)(?: = (\S+))?", usage, re.MULTILINE))
    manual = (root / "docs" / "settings.md").read_text()
    listed = dict(re.findall(r"^\| `(\w+\.\w+)` \| (?:`(\S+)` \|)?", manual, re.MULTILINE))
    assert "sampler.seed" in declared
    assert listed == declared


def test_each_format_in_the_manual_is_the_same_network(stiefel, root, tmp_path):
    manual = (root / "docs" / "input.md").read_text()
    formats = manual.split("## Network formats")[1].split("\n## ")[0]
    examples = re.findall(r"```text\n(.*?)```", formats, re.DOTALL)
    assert len(examples) == 7
    for example in examples:
        (tmp_path / "example").write_text(example)
        found = stiefel("check", "data.network=example", expect=None)
        assert "nodes: 3\nlinks: 2\n" in found.stdout or "no igraph" in found.stderr, example
