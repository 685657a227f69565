"""Runs that are stopped, killed or refused, and then go on as if nothing had happened."""

import contextlib
import random
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import kill_session
from runs import (
    METHODS,
    assert_same_run,
    contents,
    draws_written,
    pid_of_rank,
    small_job,
    snapshot,
    wait_until,
)

OFTEN = "output.checkpoint_seconds=0.01"
ENDLESS = ["sampler.draws=20000", "sampler.thin=50", OFTEN]


def start_and_wait(stiefel, *arguments, draws=0, **options):
    """Returns once the run has a checkpoint and `draws` draws."""
    process = stiefel.start(*arguments, **options)
    wait_until((stiefel.directory / "draws.h5.checkpoint").exists, process)
    wait_until(lambda: draws_written(stiefel.directory / "draws.h5") >= draws, process)
    return process


def assert_stops(process, seconds=60):
    message = process.communicate(timeout=seconds)[1]
    assert process.returncode == 75, message
    assert message.count("pass --resume") == 1


@pytest.mark.parametrize("name", METHODS)
def test_every_method_resumes_again_and_again(stiefel, name):
    """Thinning by 7 puts the stops between draws, as well as in the search and in warm-up."""
    arguments = [*small_job(stiefel.directory, name), "sampler.thin=7", "sampler.warmup=300"]
    stiefel(*arguments, "sampler.draws=130", "output.file=unbroken.h5")
    for _ in range(4):
        process = stiefel.start(*arguments, "sampler.draws=70", "--resume")
        process.stderr.readline()  # the first line comes when sampling is set to begin
        time.sleep(0.004)
        process.send_signal(signal.SIGUSR1)
        assert process.wait() in (0, 75, -signal.SIGUSR1)
    stiefel(*arguments, "sampler.draws=70", "--resume")
    stiefel(*arguments, "sampler.draws=130", "--resume", ranks=3)
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")


@pytest.mark.parametrize(
    ("name", "chains"), [("eigenmodel-auto", 1), ("eigenmodel-gibbs", 1), ("bmf-auto", 3)]
)
def test_ranks_that_share_work_resume(stiefel, name, chains):
    arguments = [*small_job(stiefel.directory, name), f"sampler.chains={chains}", "sampler.thin=1"]
    arguments += ["parallel.scalapack_from=2", "sampler.warmup=5", "--resume"]
    stiefel(*arguments, "sampler.draws=30", "output.file=unbroken.h5", ranks=2)
    stiefel(*arguments, "sampler.draws=7", ranks=2)
    stiefel(*arguments, "sampler.draws=30", ranks=2)
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")
    stiefel(*arguments, "sampler.draws=40")
    assert draws_written(stiefel.directory / "draws.h5") == 40


def test_a_stop_inside_warm_up_resumes_on_other_ranks(stiefel):
    arguments = [*small_job(stiefel.directory), "sampler.warmup=3000", "sampler.thin=7"]
    arguments += ["sampler.draws=30", "sampler.init=spectral"]
    stiefel(*arguments, "sampler.chains=5", "output.file=unbroken.h5")
    process = start_and_wait(stiefel, *arguments, "sampler.chains=5")
    process.send_signal(signal.SIGINT)
    assert_stops(process)
    assert draws_written(stiefel.directory / "draws.h5") == 0
    stiefel(*arguments, "--resume", ranks=2)
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("eigenmodel-auto", ["sampler.draws=300"]),
        ("pca-auto", ["sampler.draws=2000", "sampler.thin=10", "sampler.until_ess=1000"]),
    ],
)
def test_fifty_kills_lose_nothing(stiefel, seed, name, settings):
    """With a checkpoint after every step or so, most kills land in the middle of a write."""
    arguments = [*small_job(stiefel.directory, name), *settings]
    began = time.monotonic()
    stiefel(*arguments, "output.file=unbroken.h5")
    duration = time.monotonic() - began
    chance = random.Random(seed)
    kills = 0
    while kills < 50:
        pause = chance.choice([0, 0.003, 0.03])
        process = stiefel.start(*arguments, f"output.checkpoint_seconds={pause}", "--resume")
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(chance.uniform(0, 0.7 * duration))
        process.kill()
        message = process.communicate()[1]
        assert process.returncode in (0, -signal.SIGKILL), message
        kills += process.returncode != 0
        if process.returncode == 0 or kills % 10 == 0:
            stiefel(*arguments, "--resume")
            assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")
            for file in stiefel.directory.glob("draws.h5*"):
                file.unlink()


def test_killed_ranks_resume_on_other_ranks(stiefel):
    arguments = [*small_job(stiefel.directory), "sampler.draws=600", "sampler.thin=5"]
    stiefel(*arguments, "output.file=unbroken.h5")
    for ranks, draws in [(4, 0), (2, 30), (3, 150)]:
        kill_session(
            start_and_wait(stiefel, *arguments, OFTEN, "--resume", draws=draws, ranks=ranks)
        )
    stiefel(*arguments, "--resume")
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")
    assert len(list(stiefel.directory.glob("draws.h5*"))) == 2


def test_a_signal_to_any_one_rank_stops_all(stiefel):
    arguments = [*small_job(stiefel.directory), *ENDLESS, "sampler.chains=2"]
    process = start_and_wait(stiefel, *arguments, ranks=3)
    subprocess.run(["kill", "-TERM", str(pid_of_rank(process, 1))], check=True)
    assert_stops(process)


def test_a_step_that_is_cut_short_is_taken_again(stiefel):
    arguments = [*small_job(stiefel.directory, "eigenmodel-gibbs", nodes=500), "model.rank=4"]
    arguments += ["sampler.chains=1", "sampler.warmup=1", "sampler.draws=3", "sampler.thin=1"]
    arguments += ["sampler.init=random"]
    stiefel(*arguments, "output.file=unbroken.h5")
    process = start_and_wait(stiefel, *arguments)
    time.sleep(0.1)
    process.terminate()
    assert_stops(process)
    stiefel(*arguments, "--resume")
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")


def test_a_signal_does_not_wait_for_lapack(stiefel):
    """One eigendecomposition of this size takes about a minute."""
    arguments = small_job(stiefel.directory, "eigenmodel-gibbs", nodes=7000)
    arguments += ["sampler.chains=1", "sampler.draws=1", "sampler.init=random"]
    process = start_and_wait(stiefel, *arguments)
    time.sleep(2)
    process.terminate()
    assert_stops(process, seconds=15)


def test_a_running_file_can_be_read_but_not_taken(stiefel):
    arguments = [*small_job(stiefel.directory), *ENDLESS]
    process = start_and_wait(stiefel, *arguments, draws=10)
    assert "20000" in stiefel("summary", "draws.h5").stdout.replace(",", "")
    process.send_signal(signal.SIGSTOP)
    for option in ("--force", "--resume"):
        assert "another run" in stiefel(*arguments, option, expect=2).stderr
    process.send_signal(signal.SIGCONT)
    process.send_signal(signal.SIGUSR1)
    assert_stops(process)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_failed_write_ends_all_ranks_and_keeps_the_draws(stiefel, ranks):
    arguments = [*small_job(stiefel.directory), "sampler.draws=400", "sampler.thin=10"]
    process = start_and_wait(stiefel, *arguments, OFTEN, draws=5, ranks=ranks)
    victim = pid_of_rank(process, 1) if ranks else process.pid
    resource.prlimit(victim, resource.RLIMIT_FSIZE, (1000, 1000))
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and message.count("cannot write") == 1, message
    assert np.isfinite(contents(stiefel.directory / "draws.h5")["posterior/U"][:, :5]).all()
    stiefel(*arguments, "--resume")
    stiefel(*arguments, "output.file=unbroken.h5")
    assert_same_run(stiefel.directory / "draws.h5", stiefel.directory / "unbroken.h5")


@pytest.fixture(scope="module")
def stopped_original(module_stiefel):
    arguments = [*small_job(module_stiefel.directory), "sampler.draws=2000", "sampler.thin=20"]
    process = start_and_wait(module_stiefel, *arguments, OFTEN, draws=5)
    process.terminate()
    assert_stops(process)
    return module_stiefel.directory, arguments


@pytest.fixture
def refusal(stiefel, stopped_original):
    """Copies a stopped run here, and gives the message with which resuming it is refused."""
    directory, arguments = stopped_original
    shutil.copytree(directory, stiefel.directory, dirs_exist_ok=True)

    def resume(*changes, **options):
        before = snapshot(stiefel.directory)
        message = stiefel(*arguments, *changes, "--resume", expect=2, **options).stderr
        assert snapshot(stiefel.directory) == before
        return message

    return resume


def test_warmup_and_thinning_are_taken_from_the_earlier_run(stiefel, tmp_path):
    job = [word for word in small_job(tmp_path) if "warmup" not in word]
    chosen = ["sampler.warmup=30", "sampler.thin=3"]
    stiefel(*job, *chosen, "sampler.draws=20", "output.file=unbroken.h5")
    stiefel(*job, *chosen, "sampler.draws=10")
    stiefel(*job, "sampler.draws=20", "--resume", ranks=2)
    resumed, unbroken = (contents(tmp_path / name) for name in ("draws.h5", "unbroken.h5"))
    assert (resumed["posterior/U"] == unbroken["posterior/U"]).all()


def test_changed_settings_are_refused_by_name(refusal):
    changes = ["model.rank=3", "model.c_sd=1", "sampler.seed=2", "sampler.thin=2"]
    changes += ["sampler.chains=5", "sampler.draws=1", "sampler.method=gibbs", "data.holdout=0.1"]
    for change in changes:
        assert change.split("=")[0] in refusal(change)


def test_changed_data_are_refused_by_name(refusal, tmp_path):
    network = tmp_path / "network.csv"
    network.write_bytes(network.read_bytes().rsplit(b"\n", 2)[0])
    assert "data.network = network.csv" in refusal()


def test_a_damaged_checkpoint_is_refused(refusal, tmp_path):
    checkpoint = tmp_path / "draws.h5.checkpoint"
    intact = checkpoint.read_bytes()
    checkpoint.write_bytes(intact[: len(intact) // 2])
    assert "draws.h5.checkpoint" in refusal(ranks=2)
    places = [0, 24, 39, 50, len(intact) // 2, len(intact) - 20, len(intact) - 1]
    flipped = [intact[:k] + bytes([intact[k] ^ 0x40]) + intact[k + 1 :] for k in places]
    for damaged in [b"", intact + b"\0", *flipped]:
        checkpoint.write_bytes(damaged)
        assert "draws.h5.checkpoint is damaged" in refusal()
    checkpoint.unlink()
    assert "draws.h5.checkpoint is missing" in refusal()


def test_draws_that_disagree_with_the_checkpoint_are_refused(refusal, tmp_path):
    file = tmp_path / "draws.h5"
    value = contents(file)["posterior/U"][2, 1, 3, 0]
    file.write_bytes(file.read_bytes().replace(value.tobytes(), np.float64(0.5).tobytes()))
    assert "chain 3" in refusal()
    file.unlink()
    assert "draws.h5 is missing" in refusal()


def test_a_finished_run_is_left_alone_wherever_it_is_moved(stiefel, tmp_path):
    arguments = [*small_job(tmp_path), "sampler.draws=20", "--resume"]
    stiefel(*arguments)
    (tmp_path / "network.csv").rename(tmp_path / "moved.csv")
    arguments.append("data.network=moved.csv")
    for _ in ("with its checkpoint", "and without"):
        before = snapshot(tmp_path)
        assert "finished already" in stiefel(*arguments).stderr
        assert snapshot(tmp_path) == before
        (tmp_path / "draws.h5.checkpoint").unlink(missing_ok=True)
