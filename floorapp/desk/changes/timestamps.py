"""The desk's timestamp service."""

from dataclasses import dataclass, replace

from floorapp.desk.settings import Change, Settings


@dataclass(frozen=True)
class TimestampService:
    url: str | None = None
    proxy: str | None = None


@dataclass(frozen=True)
class TimestampServiceSet(Change):
    """Authorities are only ever added, since the timestamps that they gave must stay trusted."""

    kind = "timestamp-service-set"
    url: str | None
    proxy: str | None = None
    authorities: tuple[str, ...] = ()  # as PEM, each trusted for the time alone

    def describe(self) -> str:
        if not self.url:
            return "Stopped using a timestamp service."
        said = f"Set the timestamp service to {self.url}" + (f" through {self.proxy}" if self.proxy else "")
        if not self.authorities:
            return said
        from floorapp.records.anchors import describe_time_roots  # slow to import

        return f"{said}, and trusted for the time: {'; '.join(describe_time_roots(self.authorities))}."

    def applied_to(self, settings: Settings) -> Settings:
        roots = tuple(dict.fromkeys((*settings.time_roots, *self.authorities)))
        return replace(settings, time_roots=roots).with_part(TimestampService(self.url, self.proxy))


CHANGES = (TimestampServiceSet,)
