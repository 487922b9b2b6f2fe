"""The faults. Each does its harm, measures the recovery, and leaves the site as it found it.

Where another member can carry on, recovery is timed from the fault, and the victim stays down
until it is over. Where none can, it is timed from the moment the cause is removed.
"""

import asyncio
import contextlib
import signal
import socket

import asyncpg

from tests.faults.launcher import HOUR_S, MINUTE_S, STEPS, YEAR_S
from tests.faults.members import PATIENCE_S, ROOT, writes_refused
from tests.faults.site import RCCS
from tests.support.service import eventually, nats_answer

_SESSIONS = "SELECT pid FROM pg_stat_activity WHERE application_name = 'sarwatch'"
FULL_DISK = """
    CREATE OR REPLACE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$
"""
# A deferred trigger runs inside COMMIT, which so waits for as long as we hold the lock.
_GATE = 7
_COMMITS_WAIT = f"""
    CREATE OR REPLACE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN PERFORM pg_advisory_xact_lock_shared({_GATE}); RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER gate AFTER INSERT ON events INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION gate()
"""


async def _killed(run, member):
    member.kill()
    recovery = await run.traffic.recovery()
    await member.start()
    return recovery


async def _frozen(run, member):
    member.signal(signal.SIGSTOP)
    recovery = await run.traffic.recovery()
    member.signal(signal.SIGCONT)
    return recovery


async def _stalled(run, proxy):
    proxy.stall()
    recovery = await run.traffic.recovery()
    await proxy.restore()
    return recovery


async def _a_while(run):
    await asyncio.sleep(run.random.uniform(0.1, 1.5))


async def no_receipts(run, meanwhile):
    """No report that is made from now on can be safely stored until `meanwhile` is over."""
    earlier = len(run.traffic.sent)
    await meanwhile
    early = [sent for sent in list(run.traffic.sent.values())[earlier:] if sent.accepted_at]
    assert not early, f"a receipt was given for a report that was not safe: {early[0]}"


@contextlib.asynccontextmanager
async def _both_asking_for_the_lock(site):
    """Overtake both writers until they ask for the head lock. They get it after the block."""
    waiting = f"{_SESSIONS} AND wait_event_type = 'Lock'"
    overtake = "BEGIN; UPDATE head SET sequence = sequence"

    async def both_ask():
        if len(await site.sql(waiting)) < 2:
            return False
        if len(await site.sql(f"{waiting} AND query LIKE '%BEGIN%'")) >= 2:
            return True
        await connection.execute(f"COMMIT; {overtake}")
        return False

    connection = await asyncpg.connect(site.primary.url)
    try:
        await connection.execute(overtake)
        await eventually(both_ask, PATIENCE_S)
        yield
    finally:
        await connection.close()


async def _frozen_with_the_head_lock(run):
    """Freeze a writer that is asking for the lock, and see that it gets it."""
    victim, site = run.random.choice(run.site.services), run.site
    stuck = f"""{_SESSIONS} AND state = 'idle in transaction' AND backend_xid IS NOT NULL
        AND state_change < now() - interval '0.3 s'
    """
    for _ in range(10):
        async with _both_asking_for_the_lock(site):
            victim.signal(signal.SIGSTOP)
        recovery = asyncio.create_task(run.traffic.recovery())
        with contextlib.suppress(AssertionError):  # its wait may have timed out just then
            await eventually(lambda: site.sql(stuck), 2)
            return victim, recovery
        recovery.cancel()
        victim.signal(signal.SIGCONT)
    raise AssertionError("no process could be caught holding the head lock")


async def service_killed(run):
    return await _killed(run, run.random.choice(run.site.services))


async def forwarder_killed(run):
    return await _killed(run, await run.site.forwarder())


async def lock_holder_killed(run):
    victim, recovery = await _frozen_with_the_head_lock(run)
    victim.kill()
    await recovery
    await victim.start()
    return recovery.result()


async def service_frozen(run):
    return await _frozen(run, run.random.choice(run.site.services))


async def forwarder_frozen(run):
    return await _frozen(run, await run.site.forwarder())


async def lock_holder_frozen(run):
    victim, recovery = await _frozen_with_the_head_lock(run)
    await recovery
    victim.signal(signal.SIGCONT)
    return recovery.result()


async def postgres_crashed(run):
    run.site.primary.kill()
    await _a_while(run)
    await run.site.primary.start()
    return await run.traffic.recovery()


async def postgres_restarted(run):
    await run.site.primary.start()
    return await run.traffic.recovery()


async def sessions_terminated(run):
    assert await run.site.sql(f"SELECT pg_terminate_backend(pid) FROM ({_SESSIONS}) s")
    return await run.traffic.recovery()


def _a_database_link(run):
    return run.site.database_links[run.random.choice(run.site.services)]


async def _once_cut(run, proxy):
    await eventually(lambda: not (proxy.cut_before or proxy.cut_after), PATIENCE_S)
    return await run.traffic.recovery()


async def cut_before_commit(run):
    (proxy := _a_database_link(run)).cut_before = b"report_recorded"
    return await _once_cut(run, proxy)


async def cut_after_commit(run):
    """Without the lock, the statement that appends a batch also commits it."""
    (proxy := _a_database_link(run)).cut_after = b"report_recorded"
    return await _once_cut(run, proxy)


async def cut_after_locked_commit(run):
    proxy = _a_database_link(run)
    proxy.cut_after = b"COMMIT\0"

    async def was_cut():
        async with _both_asking_for_the_lock(run.site):
            pass
        await asyncio.sleep(0.2)
        return proxy.cut_after is None

    await eventually(was_cut, PATIENCE_S)
    return await run.traffic.recovery()


async def _cancel_commits(run, waiting_for):
    """Several, so that the retry of one that was cancelled is cancelled too."""
    cancel = f"SELECT pg_cancel_backend(pid) FROM ({_SESSIONS} AND wait_event = $1) s"
    for _ in range(run.random.randint(2, 6)):
        await eventually(lambda: run.site.sql(cancel, waiting_for), PATIENCE_S)
        await asyncio.sleep(0.1)


async def commit_cancelled(run):
    connection = await asyncpg.connect(run.site.primary.url)
    try:
        await connection.execute(_COMMITS_WAIT)
        await connection.execute(f"SELECT pg_advisory_lock({_GATE})")
        await no_receipts(run, _cancel_commits(run, "advisory"))
    finally:
        await connection.close()
    recovery = await run.traffic.recovery()
    await run.site.sql("DROP TRIGGER gate ON events")
    return recovery


async def disk_full(run):
    site, refusals = run.site, run.traffic.refusals
    await site.sql(FULL_DISK)
    await site.sql("CREATE TRIGGER full_disk BEFORE INSERT ON events EXECUTE FUNCTION full_disk()")
    await eventually(lambda: run.traffic.refusals > refusals + 4, PATIENCE_S)
    for service in site.services:
        await service.until("unready")
    await site.sql("DROP TRIGGER full_disk ON events")
    return await run.traffic.recovery()


async def postgres_writes_refused(run):
    """The WAL is brought to a little short of the limit, so the server starts and then runs out."""
    database = run.site.primary
    await run.site.sql("SELECT pg_switch_wal()")
    await run.site.sql("SELECT pg_logical_emit_message(true, 'padding', repeat('x', 900000))")
    await database.stop()
    await database.start_with_files_limited(1_100_000)
    await eventually(lambda: database.has_logged("File too large"), PATIENCE_S)
    await _a_while(run)
    database.kill()
    await database.start()
    return await run.traffic.recovery()


async def nats_killed(run):
    [broker] = run.site.brokers
    broker.kill()
    await _a_while(run)
    await broker.start()
    return await run.traffic.recovery()


async def nats_wiped(run):
    [broker] = run.site.brokers
    async with run.losing_streams():
        broker.kill()
        broker.wipe()
    await broker.start()
    return await run.traffic.recovery()


async def nats_writes_refused(run):
    """An outside server needs a restart after this, so health has to go on saying so."""
    site, [broker] = run.site, run.site.brokers

    async def failures():
        tasks = [(await service.health())["tasks"] for service in site.services]
        return sum(each[f"forwarder:{RCCS[0]}"]["restarts"] for each in tasks)

    async def fails_again():
        before = await failures()

        async def has_failed():
            return await failures() > before

        await eventually(has_failed, PATIENCE_S)

    with writes_refused(broker.process.pid):
        await fails_again()
    await fails_again()
    broker.kill()
    await broker.start()
    return await run.traffic.recovery()


async def streams_deleted(run):
    async with run.losing_streams(), run.site.jetstream() as js:
        for stream in ("REPORTS", *(f"CASES_{rcc}" for rcc in RCCS)):
            await js.delete_stream(stream)
    return await run.traffic.recovery()


async def database_link_stalled(run):
    return await _stalled(run, run.site.database_links[await run.site.forwarder()])


async def nats_link_stalled(run):
    return await _stalled(run, run.site.nats_links[await run.site.forwarder()])


async def every_link_stalled(run):
    proxies = [*run.site.database_links.values(), *run.site.nats_links.values()]
    for proxy in proxies:
        proxy.stall()
    await asyncio.sleep(run.random.uniform(0.5, 7))
    for proxy in proxies:
        await proxy.restore()
    return await run.traffic.recovery()


async def consumers_never_read(run):
    """A live stream, a NATS subscriber and a durable consumer, left unread for the whole run."""
    site = run.site
    stream = "GET /v1/stream?after=0 HTTP/1.1\r\nHost: sarwatch\r\nAuthorization: Bearer {}\r\n\r\n"
    for port, words in (
        (run.random.choice(site.services).settings["port"], stream.format(site.tokens["inquiry"])),
        (site.brokers[0].port, "CONNECT {}\r\nSUB sar.> 1\r\n"),
    ):
        deaf = site.stack.enter_context(socket.socket())
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        deaf.connect(("127.0.0.1", port))
        deaf.sendall(words.encode())
    async with site.jetstream() as js:
        await js.add_consumer(f"CASES_{RCCS[0]}", durable_name="asleep")
    return await run.traffic.recovery()


async def _clocks_stepped(run, services, seconds):
    """Health must say so, and a case that opens after that must still raise its alarm."""
    site = run.site
    for service in services:
        service.signal(STEPS[seconds])
    recovery = await run.traffic.recovery()
    [(now,)] = await site.sql("SELECT sequence FROM head")
    alarm = """SELECT FROM events e JOIN cases c ON c.id = e.case_id
        WHERE e.sequence > $1 AND c.opened_sequence > $1 AND e.type = 'alarm_raised'"""
    await eventually(lambda: site.sql(alarm, now), PATIENCE_S)
    [(lead,)] = await site.sql("SELECT recorded_at - clock_timestamp() FROM head")
    assert lead.total_seconds() < 1, f"the log's time is {lead} ahead"
    for service in services:
        await service.until_problem("The clock is")
        service.signal(STEPS[-seconds])
    return recovery


async def clocks_stepped_back(run):
    return await _clocks_stepped(run, run.site.services, -HOUR_S)


async def clocks_jumped_forward(run):
    services = run.random.sample(run.site.services, run.random.randint(1, 2))
    return await _clocks_stepped(run, services, run.random.choice((MINUTE_S, HOUR_S, YEAR_S)))


async def pager_dead(run):
    """It refuses or it hangs. Health must name it, and the other pager must go on being paged."""
    (name, dead), (_, other) = run.random.sample(list(run.site.pagers.items()), 2)
    dead.status = run.random.choice((500, None))
    recovery = await run.traffic.recovery()
    earlier = len(other.pages)
    for service in run.site.services:
        await service.until_problem(name)
    await eventually(lambda: len(other.pages) > earlier, PATIENCE_S)
    dead.status = 200
    return recovery


async def upgraded(run):
    """As the manual says, while the stations go on sending. Timed from the stop."""
    site = run.site
    await asyncio.sleep(run.random.uniform(3, 10))  # for the release to leave cases and alarms
    await asyncio.gather(*(service.stop() for service in site.services))
    recovery = asyncio.create_task(run.traffic.recovery())
    [(run.upgraded_at,)] = await site.sql("SELECT sequence FROM head")
    site.code = ROOT
    assert "Applied" in await site.command("migrate"), "the site was not on the release"
    for service in site.services:
        service.code = ROOT
    await asyncio.gather(*(service.start() for service in site.services))
    return await recovery


async def promote(run):
    site = run.site
    site.primary, site.standby = site.standby, site.primary
    await site.primary.promote()
    return await run.traffic.recovery()


async def _fail_over(run):
    recovery = await promote(run)
    run.site.standby.kill()
    await run.site.standby.become_standby_of(run.site.primary)
    return recovery


async def primary_killed(run):
    run.site.primary.kill()
    return await _fail_over(run)


async def primary_silent(run):
    """As when its machine loses power: no connection is closed, and none is refused."""
    run.site.primary.signal(signal.SIGSTOP)
    return await _fail_over(run)


async def standby_killed(run):
    """With its only standby gone the primary must give no receipt, so recovery waits for it."""
    run.site.standby.kill()
    await no_receipts(run, run.site.services[0].until("unready"))
    await run.site.standby.start()
    return await run.traffic.recovery()


async def wait_for_standby_cancelled(run):
    """PostgreSQL then says that it has committed, though only one server has the report."""
    run.site.standby.signal(signal.SIGSTOP)
    await no_receipts(run, _cancel_commits(run, "SyncRep"))
    run.site.standby.signal(signal.SIGCONT)
    return await run.traffic.recovery()


async def nats_leader(site):
    async def leader():
        async with site.jetstream() as js:
            name = (await js.stream_info(f"CASES_{RCCS[0]}")).cluster.leader
            return next((each for each in site.brokers if each.name == name), None)

    return await nats_answer(leader, PATIENCE_S)


async def nats_leader_killed(run):
    return await _killed(run, await nats_leader(run.site))


async def nats_leader_frozen(run):
    return await _frozen(run, await nats_leader(run.site))


async def nats_server_wiped(run):
    """One of three, and half the time a stream's leader. The streams must lose nothing."""
    victim = run.random.choice([await nats_leader(run.site), *run.site.brokers])
    victim.kill()
    victim.wipe()
    # It comes straight back with nothing, and may vote in the election that its death began.
    recovery, _ = await asyncio.gather(run.traffic.recovery(), victim.start())
    return recovery


async def next_service_killed(run):
    run.site.services.append(run.site.services.pop(0))
    return await _killed(run, run.site.services[0])


async def next_nats_server_killed(run):
    run.site.brokers.append(run.site.brokers.pop(0))
    return await _killed(run, run.site.brokers[0])


# Each fault, with the seconds within which recovery is promised.
ON_SINGLE_SERVERS = {
    **dict.fromkeys((service_killed, forwarder_killed, lock_holder_killed), 5),
    **dict.fromkeys((service_frozen, forwarder_frozen, lock_holder_frozen), 15),
    **dict.fromkeys((postgres_crashed, postgres_restarted, sessions_terminated)),
    **dict.fromkeys((cut_before_commit, cut_after_commit, cut_after_locked_commit)),
    **dict.fromkeys((disk_full, postgres_writes_refused)),
    **dict.fromkeys((nats_killed, nats_wiped, nats_writes_refused, streams_deleted)),
    **dict.fromkeys((database_link_stalled, nats_link_stalled, every_link_stalled)),
    **dict.fromkeys((consumers_never_read, clocks_stepped_back, clocks_jumped_forward)),
    **dict.fromkeys((commit_cancelled, pager_dead)),
}
ON_THE_CLUSTER = {
    **dict.fromkeys((next_service_killed, primary_killed, primary_silent), 5),
    **dict.fromkeys((next_nats_server_killed, nats_leader_killed, nats_leader_frozen), 15),
    nats_server_wiped: 15,
    **dict.fromkeys((standby_killed, wait_for_standby_cancelled)),
}
ON_THE_RELEASE = {upgraded: None}
