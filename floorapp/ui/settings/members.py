"""The member firms that the desk remembers, and whom to call at each."""

from floorapp.desk.admin import administration
from floorapp.desk.changes.sending import Sending
from floorapp.desk.settings import Member, name_key
from floorapp.rules.request import Role
from floorapp.ui.kit.controls import button, field, row
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.outbox.sender import Sender
from floorapp.ui.settings.section import ADMIN, Section, note

_ROLES = {role.value: role.label[0].upper() + role.label[1:] for role in Role}


class MembersSection(Section):
    title = "Member firms"
    about = (
        "A firm is remembered when it is first named in a case. Only the administrator sets its addresses."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.table = TextTable(
            self.title,
            ("Firm", "Usual role", "Contact", "Mail to", "Party ID"),
            right=(),
            empty="No firm is remembered yet.",
        )
        words = field("Find a firm", "Find a firm or a contact")
        words.textChanged.connect(self.table.set_filter)
        self.body.addLayout(
            row(
                button("Add a firm…", lambda: self._edit(None), "primary"),
                (words, 1),
                self.row_button("Change…", self.table, self._edit),
                self.row_button("Addresses…", self.table, self._address),
                self.row_button("Forget…", self.table, self._forget, self._is_remembered),
            )
        )
        self.body.addWidget(self.table, 1)
        self.table.activated.connect(self._edit)
        words.textChanged.connect(self._enable)

    def refresh(self) -> None:
        sending = self.desk.settings.part(Sending)
        awaited = [one.message.to for one in Sender.of(self.link).waiting if one.message.text]
        names = (*awaited, *(firm.name for firm in sending.firms.values()))
        addressed = {name_key(name): Member(name) for name in names}

        def row_of(member: Member) -> Row:
            firm, role = sending.firm(member.firm), _ROLES.get(member.role, member.role)
            return Row((member.firm, role, member.contact, ", ".join(firm.addresses), firm.party_id), member)

        self.table.show_rows(
            row_of(one) for _, one in sorted((addressed | self.desk.settings.members).items())
        )
        super().refresh()

    def _address(self, member: Member) -> None:
        from floorapp.desk.outbox.setting_up import set_addresses

        firm = self.desk.settings.part(Sending).firm(member.firm)
        self.ask(
            f"Addresses of {member.firm}",
            [
                Field(
                    "to", "Mail notices to", value=", ".join(firm.addresses), hint="Commas between several."
                ),
                Field("party", "Party ID in trade reports", value=firm.party_id, placeholder=member.firm),
                ADMIN,
            ],
            "Save",
            lambda values: set_addresses(
                self.desk, values["admin"], member.firm, values["to"], values["party"]
            ),
        )

    def _is_remembered(self, member: Member) -> bool:
        return name_key(member.firm) in self.desk.settings.members

    def _edit(self, member: Member | None) -> None:
        shown, actor = member or Member(""), self.link.actor
        roles = [("Not known", ""), *((words, role) for role, words in _ROLES.items())]
        self.ask(
            "Change a firm" if member else "Add a firm",
            [
                Field("firm", "Firm", value=shown.firm, required=True),
                Field("role", "Usual role", "choice", shown.role, roles),
                Field("contact", "Contact", value=shown.contact, placeholder="A name, and how to reach them"),
            ],
            "Save",
            lambda values: administration.save_member(
                self.desk, actor, Member(**values), shown.firm if self._is_remembered(shown) else None
            ),
        )

    def _forget(self, member: Member) -> None:
        actor = self.link.actor
        self.ask(
            "Forget a firm",
            [
                note(
                    f"{member.firm} will no longer be offered. "
                    f"Its cases, its addresses and officials' ties to it stay."
                )
            ],
            "Forget it",
            lambda _: administration.forget_member(self.desk, actor, member.firm),
            danger=True,
        )
