"""Where each released module, and each released name that has left its module, is now.

Paths are below `sarwatch`. A row gives the modules to look in and, as keywords, the names that
changed: `old="new"`, or `old="module:new"` where the module is not one of those listed.
"""


def _to(*modules: str, **renamed: str) -> tuple[tuple[str, ...], dict[str, str]]:
    return modules, renamed


MOVED = {
    "api.bodies": _to("api.turns"),
    "api.context": _to(Call="ApiRequest"),
    "api.errors": _to(log="logger"),
    "api.reports": _to("api.texts"),
    "cli.audit": _to("cli.audit.commands"),
    "cli.audit_client": _to("cli.audit.client"),
    "cli.audit_download": _to("cli.audit.download"),
    "cli.audit_inputs": _to("cli.audit.inputs"),
    "cli.audit_service": _to("cli.audit.service"),
    "cli.audit_store": _to("cli.audit.store"),
    "cli.maintenance": _to("cli.common"),
    "domain.actions": _to("domain.views.next_actions"),
    "domain.alarms": _to("domain.decide.alarms.causes", "domain.case.calls"),
    "domain.beacons": _to("domain.maritime.beacons"),
    "domain.cases": _to("domain.case.state", "domain.case.fold", ring="evolve_alarms"),
    "domain.chart": _to("domain.views.geojson"),
    "domain.decisions": _to("domain.decide.commands", "domain.case.state"),
    "domain.desk": _to("domain.decide.unit_of_work", Desk="UnitOfWork"),
    "domain.evidence": _to("domain.case.evidence"),
    "domain.filing": _to("domain.decide.reports"),
    "domain.findings": _to("domain.decide.findings"),
    "domain.fixes": _to("domain.maritime.fixes"),
    "domain.frequencies": _to("domain.maritime.frequencies"),
    "domain.geometry": _to(
        "domain.maritime.geometry", Ring="LinearRing", ring_contains="linear_ring_contains"
    ),
    "domain.guidance": _to("domain.maritime.guidance"),
    "domain.identity": _to("domain.maritime.identity"),
    "domain.instants": _to("domain.codec"),
    "domain.matching": _to("domain.decide.matching", "domain.decide.lookup_keys", ENDED="CLOSED"),
    "domain.mmsi": _to("domain.maritime.mmsi"),
    "domain.network": _to("domain.deployment"),
    "domain.picture": _to("domain.views.picture"),
    "domain.records": _to("domain.codec"),
    "domain.regrouping": _to(
        "domain.decide.merges",
        "domain.views.merge_preview",
        "domain.decide.unit_of_work",
        Record="RecordAct",
        find="compat.retired:find",
    ),
    "domain.reports": _to("domain.report_types"),
    "domain.scripts": _to("domain.views.radio_scripts"),
    "domain.sitrep": _to("domain.views.sitrep"),
    "domain.stations": _to("domain.station_watch"),
    "domain.suggestions": _to("domain.decide.suggestions", "domain.decide.lookup_keys"),
    "domain.surprises": _to(
        "domain.decide.alarms.notices", ring="raise_notice", ring_for="notice_report"
    ),
    "domain.testimony": _to(
        "domain.case.evidence_fold",
        "domain.case.filings",
        "domain.case.facts",
        "domain.case.calls",
        "domain.case.statements",
    ),
    "radio.json_fields": _to("radio.json.fields"),
    "radio.json_places": _to("radio.json.places"),
    "radio.json_reports": _to("radio.json.reports"),
    "radio.json_text": _to("radio.json.syntax", "compat.retired"),
    "radio.nmea.dsc": _to("radio.dsc.reports"),
    "radio.nmea.dse": _to("radio.dsc.expansion"),
    "radio.voice.places": _to(Place="SpokenPosition"),
    "radio.voice.signals": _to("domain.report_types"),
    "store.batch": _to(
        "store.write.transaction", "store.write.batch", "compat.retired", Outcome="Decided"
    ),
    "store.board": _to("store.read.board", Place="SortKey", place_of="sort_key"),
    "store.changes": _to("store.read.changes"),
    "store.credentials": _to("store.authenticator"),
    "store.database": _to("store.urls"),
    "store.importing": _to("store.integrity.restore"),
    "store.incidents": _to("store.integrity.history_loss", log="logger"),
    "store.inquiries": _to("store.read.audit_records"),
    "store.leases": _to("streams.leases"),
    "store.loading": _to("store.write.load", Loaded="PostgresSource"),
    "store.log": _to("store.read.log"),
    "store.notary": _to("store.integrity.signer", Notary="Signer"),
    "store.progress": _to("store.log_listener", Progress="LogListener"),
    "store.queue": _to("store.write.queue"),
    "store.replay": _to("store.rebuild"),
    "store.soundness": _to("store.integrity.check"),
    "store.tracks": _to("store.read.tracks"),
    "store.tree": _to("store.integrity.proofs"),
    "store.watchkeeper": _to("store.alarm_sweep", Watchkeeper="AlarmSweep"),
    "store.work": _to(
        "store.write.requests",
        "compat.retired",
        report_work="FileReport",
        command_work="RunCommand",
        review_work="ReviewCases",
        event_work="RecordEvent",
    ),
    "store.writer": _to("store.write.writer", log="logger"),
    "streams.forwarder": _to("streams.publishing"),
    "streams.link": _to(log="logger"),
    "tasks": _to(log="logger"),
}
