"""Enrolling officials, and their ties, passphrases, keys and retirement."""

from pathlib import Path

from floorapp.desk.identity import roster
from floorapp.desk.settings import ROLES, Official
from floorapp.files import read_whole
from floorapp.records import certificates
from floorapp.records.tokens import Token
from floorapp.ui.kit.controls import STRETCH, button, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.forms import new_passphrase, new_passphrase_fields
from floorapp.ui.settings.section import ADMIN, Section, Values, note

_ROLES = [(words, role) for role, words in ROLES.items()]
_FLOORS = [("Options", "options"), ("Equities", "equities")]
_AS_ENROLLED = [
    Field("role", "Role", "choice", "", [("As enrolled, or else Floor Official", ""), *_ROLES]),
    Field("floor", "Floor", "choice", "", [("As enrolled, or else Options", ""), *_FLOORS]),
]


def _standing(role: str = "", floor: str = "") -> list[Field]:
    return [Field("role", "Role", "choice", role, _ROLES), Field("floor", "Floor", "choice", floor, _FLOORS)]


def _ties(firms: tuple[str, ...] = ()) -> Field:
    return Field(
        "firms", "Firms that they are tied to", "lines", "\n".join(firms), placeholder="One to a line"
    )


def _serves(official: Official) -> bool:
    return not official.retired


def _has_passphrase(official: Official) -> bool:
    return not official.retired and official.token is None


class OfficialsSection(Section):
    title = "Officials"
    about = (
        "A role decides who may rule, review and train. Nobody can sign or review a case in which a firm "
        "that they are tied to is a party."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.table = TextTable(
            self.title,
            ("Name", "Role", "Floor", "Standing", "Tied to", "Certificate"),
            right=(),
            empty="Nobody is enrolled. A ruling needs a Floor Official to sign it.",
        )
        self.body.addLayout(
            row(
                button("Enrol…", self._enrol, "primary"),
                button("Import a certificate…", self._import),
                button("Use a token…", self._token),
                STRETCH,
                self.row_button("Ties…", self.table, self._tie),
                self.row_button("Change passphrase…", self.table, self._change_passphrase, _has_passphrase),
                self.row_button("New key or role…", self.table, self._rekey),
                self.row_button("Retire…", self.table, self._retire, _serves),
            )
        )
        self.body.addWidget(self.table, 1)
        self.table.activated.connect(self._tie)

    def refresh(self) -> None:
        picked, officials = self.table.current(), self.desk.settings.officials.values()
        self.table.show_rows(map(self._row, sorted(officials, key=lambda one: (one.retired, one.name))))
        self.table.choose_where(lambda one: picked is None or one.name == picked.name)
        super().refresh()

    def _row(self, official: Official) -> Row:
        chain = certificates.read_certificates(official.certificate.encode())
        issuer = "This desk's"
        if certificates.to_pem(chain[-1]).decode() != self.desk.settings.root:
            issuer = f"From {certificates.name_of(chain[-1])}, until {chain[0].not_valid_after_utc.date()}"
        if official.token:
            issuer += f", on the token {official.token.label}"
        standing, ties = "Retired" if official.retired else "Serving", "; ".join(official.firms) or "No firm"
        return Row(
            (official.name, ROLES[official.role], official.floor.capitalize(), standing, ties, issuer),
            official,
        )

    def _enrol(self) -> None:
        self.ask(
            "Enrol an official",
            [
                Field("name", "Name", required=True, placeholder="As it will stand on signed records"),
                *_standing(),
                _ties(),
                *new_passphrase_fields("Their passphrase"),
                ADMIN,
            ],
            "Enrol",
            lambda values: roster.enrol(
                self.desk,
                values["admin"],
                values["name"],
                new_passphrase(values, values["name"]),
                values["role"],
                values["floor"],
                values["firms"].splitlines(),
            ),
        )

    def _import(self) -> None:
        def take_in(values: Values) -> Official:
            content = read_whole(Path(values["file"]))
            role, floor, own = values["role"] or None, values["floor"] or None, new_passphrase(values)
            return roster.import_certificate(
                self.desk, values["admin"], content, values["password"], own, role, floor
            )

        def say(official: Official) -> None:
            self.table.choose(official)
            self.banner.show_message(
                "good",
                f"{official.name} now signs with this certificate. Those who verify records need its root: "
                "export the root certificates again, under Exchange.",
            )

        fields = [
            note("It enrols the person whom it names, or replaces their key. The desk then trusts its root."),
            Field("file", "PKCS#12 file", "file", required=True, filter="Certificates (*.p12 *.pfx)"),
            Field("password", "The file's password", "passphrase"),
            *_AS_ENROLLED,
            *new_passphrase_fields("Their new passphrase"),
            ADMIN,
        ]
        self.ask("Import an exchange's own certificate", fields, "Import", take_in, say)

    def _token(self) -> None:
        def use(values: Values) -> Official:
            chain = read_whole(Path(values["chain"])) if values["chain"] else None
            token, standing = (
                Token(values["module"], values["label"]),
                (values["role"] or None, values["floor"] or None),
            )
            return roster.use_token(
                self.desk, values["admin"], values["name"], token, values["pin"], chain, *standing
            )

        officials = self.desk.settings.officials.values()
        module = next((one.token.module for one in officials if one.token), "")
        fields = [
            Field(
                "name",
                "Name",
                choices=[one.name for one in officials],
                placeholder="Someone new, or one whose key it replaces",
                required=True,
            ),
            *_AS_ENROLLED,
            Field("module", "The token's PKCS#11 library", "file", module, required=True),
            Field("label", "The token's label", required=True),
            Field(
                "chain",
                "Its certificate and issuers",
                "file",
                placeholder="Leave empty, and the token makes a new key",
            ),
            Field("pin", "The token's PIN", "passphrase", required=True),
            ADMIN,
        ]
        self.ask("Keep an official's key on a token", fields, "Use the token", use)

    def _tie(self, official: Official) -> None:
        self.ask(
            f"Ties of {official.name}",
            [
                note("Spell each firm as it is spelt in cases. Capitals do not matter."),
                _ties(official.firms),
                ADMIN,
            ],
            "Save",
            lambda values: roster.set_ties(
                self.desk, values["admin"], official, values["firms"].splitlines()
            ),
        )

    def _change_passphrase(self, official: Official) -> None:
        self.ask(
            f"Change the passphrase of {official.name}",
            [
                Field(
                    "old",
                    "Present passphrase",
                    "passphrase",
                    required=True,
                    hint="If it is forgotten, the administrator can give a new key.",
                ),
                *new_passphrase_fields("New passphrase"),
            ],
            "Change it",
            lambda values: roster.change_passphrase(
                self.desk, official.name, values["old"], new_passphrase(values, official.name)
            ),
        )

    def _rekey(self, official: Official) -> None:
        self.ask(
            f"Reinstate {official.name}" if official.retired else f"Give {official.name} a new key",
            [
                note(
                    "A certificate states its holder's role and floor, so changing either takes a new key. "
                    "What they signed before stays valid."
                ),
                *_standing(official.role, official.floor),
                *new_passphrase_fields("Their new passphrase"),
                ADMIN,
            ],
            "Issue the key",
            lambda values: roster.rekey(
                self.desk,
                values["admin"],
                official.name,
                new_passphrase(values, official.name),
                values["role"],
                values["floor"],
            ),
        )

    def _retire(self, official: Official) -> None:
        self.ask(
            f"Retire {official.name}",
            [note("Their key is revoked, and they can sign no more. What they signed stays valid."), ADMIN],
            "Retire",
            lambda values: roster.retire(self.desk, values["admin"], official.name),
            danger=True,
        )
