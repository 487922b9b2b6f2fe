"""Rates of writing and replaying. Product and baselines take turns, and each gives its median."""

import asyncio
import time
from statistics import median

from sarwatch.store import rebuild
from tests.bench.clients import wrk
from tests.bench.same_job import STREAM
from tests.bench.workload import Mix
from tests.support.service import eventually

BODIES_PER_S = {1: 10_000, 500: 40}  # more than can be posted; `_post` checks that
CONNECTIONS = {1: 64, 500: 4}


async def _post(url, token, mix, size, folder, seconds):
    """How many reports were answered, in bodies of `size`, and in how many seconds."""
    count, connections = BODIES_PER_S[size] * seconds, CONNECTIONS[size]
    bodies = mix.take(count) if size == 1 else [mix.take(size) for _ in range(count)]
    mix.forget_cases()  # the last of these will never be posted
    async with wrk(url, token, bodies, folder, connections, seconds) as totals:
        requests, took_s, errors = await totals()
    assert errors == 0, f"{errors} requests failed"
    assert requests + connections < len(bodies), "the load ran out of fresh reports"
    return requests * size, took_s


async def _product_rate(product, size, seconds):
    """Reports a second, until the last is forwarded; and how long that was after the burst."""
    before, token = await product.sequence(), product.tokens["zlm"]
    reports, took_s = await _post(product.url, token, product.mix, size, product.folder, seconds)
    catch_up_s = await product.catch_up()
    assert await product.sequence() - before >= reports, "some reports were not recorded"
    await _quiet(product.forwarded)
    return reports / (took_s + catch_up_s), catch_up_s


async def _same_job_rate(product, url, size, seconds):
    """Reports a second, until the last is published."""

    async def published():
        return (await product.nats.jetstream().stream_info(STREAM)).state.last_seq

    before = await published()
    reports, took_s = await _post(url, "", Mix(), size, product.folder, seconds)
    ended = time.perf_counter()

    async def caught_up():
        return await published() - before >= reports

    await eventually(caught_up)
    rate = reports / (took_s + time.perf_counter() - ended)
    await _quiet(published)
    return rate


async def _quiet(progress):
    """Let the requests that wrk abandoned finish, so that they do not slow the next turn."""
    before = None
    while before != (before := await progress()):
        await asyncio.sleep(0.25)


async def single(product, plain_url, same_job_url, rounds, seconds):
    ours, plain, same_job = [], [], []
    for _ in range(rounds):
        reports, took_s = await _post(plain_url, "", Mix(), 1, product.folder, seconds)
        plain.append(reports / took_s)
        ours.append((await _product_rate(product, 1, seconds))[0])
        same_job.append(await _same_job_rate(product, same_job_url, 1, seconds))
    return {
        "single_vs_same_job": median(ours) / median(same_job),
        "single_vs_plain_insert": median(ours) / median(plain),
        "single_per_s": median(ours),
        "same_job_single_per_s": median(same_job),
        "plain_insert_per_s": median(plain),
    }


async def batches(product, library, same_job_url, rounds, seconds):
    ours, bare, same_job = [], [], []
    for _ in range(rounds):
        bare.append(await asyncio.to_thread(library.save_rate, seconds))
        ours.append(await _product_rate(product, 500, seconds))
        same_job.append(await _same_job_rate(product, same_job_url, 500, seconds))
    rate, catch_up_s = map(median, zip(*ours, strict=True))
    return {
        "batch_vs_same_job": rate / median(same_job),
        "batch_vs_eventsourcing": rate / median(bare),
        "batch_per_s": rate,
        "same_job_batch_per_s": median(same_job),
        "eventsourcing_save_per_s": median(bare),
        "forwarder_catch_up_s": catch_up_s,
    }


async def replaying(product, library, rounds):
    database, ours, theirs = product.database, [], []
    events = await database.value("SELECT count(case_id) FROM events")
    for _ in range(rounds):
        theirs.append(await asyncio.to_thread(library.read_rate))
        started = time.perf_counter()
        async for ids in rebuild.case_ids_in_log(database):
            assert len(await rebuild.fold_cases(database, ids)) == len(ids)
        ours.append(events / (time.perf_counter() - started))
    return {
        "replay_vs_eventsourcing": median(ours) / median(theirs),
        "replay_per_s": median(ours),
        "eventsourcing_read_per_s": median(theirs),
    }
