"""A long job holds up nobody else, and ends when it is cancelled, killed, left or too slow."""

import os
import sys

import psutil
import pytest
from app_pages import SECONDS, serving
from playwright.sync_api import expect

pytestmark = [pytest.mark.end_to_end, pytest.mark.xdist_group("browser")]

# No __main__ guard, the spawn start method, and a server that announces neither its start nor its end.
SCRIPT = """
import multiprocessing, socket, uvicorn
from hanomstats.app import create_app

multiprocessing.set_start_method("spawn")
listener = socket.create_server(("127.0.0.1", 0))
print(f"http://127.0.0.1:{listener.getsockname()[1]}", flush=True)
uvicorn.Server(uvicorn.Config(create_app(workers=1, time_limit=3), lifespan="off", log_level="error")).run([listener])
"""


def start_long_job(visitor):
    """Only the last of these boxes makes a question, so the page is busy with nothing else."""
    visitor.type(power_difference="")
    visitor.sees("Enter the difference")
    visitor.choose(power_method="bootstrap")
    visitor.type(power_k_groups=20, power_difference=0.25)  # minutes of work, so it cannot end by itself
    expect(visitor.view.locator(".busy.working")).to_contain_text("Computing… The time limit is")


def busiest(server):
    """The worker that uses the processor now. One that is still starting does too, but not for long."""
    for _ in range(SECONDS * 4):
        workers = server.process.children()
        for worker in workers:
            worker.cpu_percent()
        psutil.wait_procs(workers, timeout=0.25)
        if len(busy := [worker for worker in workers if worker.is_running() and worker.cpu_percent() > 0]) == 1:
            return busy[0]
    raise AssertionError("no single worker is busy")


def has_ended(process):
    """An orphan stays a zombie where nothing reaps it."""
    for _ in range(SECONDS * 10):
        if psutil.wait_procs([process], timeout=0.1)[0] or process.status() == psutil.STATUS_ZOMBIE:
            return True
    return False


def test_a_long_job_blocks_nobody_and_can_be_stopped(visit, server):
    first = visit()
    first.open_power("single-stage")
    first.sees("To reach power 0.8")
    stale = first.link("#power_table")
    start_long_job(first)
    expect(first.view.locator(".verdict, img, .downloads")).to_have_count(0)
    assert first.page.request.get(stale).status == 409

    second = visit()
    second.sees("0.2453")
    expect(first.view.locator(".busy.working")).to_contain_text("120 seconds")

    worker = busiest(server)
    first.page.click(".cancel")
    first.sees("Cancelled")
    assert has_ended(worker) and first.page.request.get(stale).status == 409

    first.page.click(".retry")
    expect(first.view.locator(".busy.working")).to_be_visible()
    os.kill(busiest(server).pid, 9)
    first.sees("ended unexpectedly")
    first.open("critical")
    first.sees("2.911526")
    assert len(server.process.children()) <= 3

    first.open("power")
    first.page.click(".retry")
    expect(first.view.locator(".busy.working")).to_be_visible()
    worker = busiest(server)
    first.page.close()
    assert has_ended(worker)


def test_the_time_limit_and_the_end_of_a_killed_server(visit, tmp_path):
    (script := tmp_path / "serve.py").write_text(SCRIPT)
    with serving([sys.executable, script]) as server:
        visitor = visit(server.address)
        visitor.open_power("two-stage")
        start_long_job(visitor)
        visitor.sees("Stopped at the time limit of 3 seconds")
        visitor.page.click(".retry")
        expect(visitor.view.locator(".busy.working")).to_be_visible()  # on the worker that replaced the first
        (worker,) = server.process.children()
    assert has_ended(worker)
