"""Short ways to play the public, and a volunteer at the command line or on the web."""

from urllib.parse import urlsplit

from lxml import html

from bot.desk import accounts
from bot.messages import Address
from publisher import matching
from publisher.intake import reports
from publisher.intake.reports import News, Report
from publisher.review import queues, sorting
from publisher.review.actions import Unconfirmed, act
from publisher.review.search import full_record

MOTHER, STRANGER, SCAMMER = (Address("sms", f"+1202555014{n}") for n in range(3))
MONEY = "I know where he is. Send $200 by Western Union."


def file(registry, name="Luis Mora", status="believed_missing", sender=MOTHER, news=None, **fields):
    with registry.store.write() as tx:
        report = Report(name, news=News(status=status, **(news or {})), **fields)
        return reports.report_person(tx, registry.settings.bots, sender, report).code


def write(registry, code, sender=STRANGER, **news):
    """Returns the note's id."""
    with registry.store.write() as tx:
        reports.add_news(tx, registry.settings.bots, sender, code, News(**news))
    return case_of(registry, code).notes[-1].record.note_record_id


def ask(registry, code, kind, text="Please", sender=STRANGER):
    with registry.store.write() as tx:
        reports.submit_request(tx, registry.settings.bots, sender, code, kind, text)


def case_of(registry, code):
    with registry.store.read() as connection:
        return full_record(connection, code)


def seen(registry, code):
    with registry.view.snapshot() as view:
        return view.by_code(code)


def do(registry, name, /, **arguments):
    """Perform an action, confirming it if it asks. Returns its entry's number, ready for `undo`."""
    try:
        return str(act(registry, 0, name, arguments).id)
    except Unconfirmed as doubt:
        return str(act(registry, 0, name, arguments, seen=doubt.seen).id)


def waiting(registry, queue):
    sorting.catch_up(registry)
    matching.catch_up(registry)
    return queues.cards(registry, queue, 100)


def codes_in(registry, queue):
    return [card.case.person.code for card in waiting(registry, queue)]


class Browser:
    """Follows links and presses buttons by their words, as a browser without JavaScript does."""

    def __init__(self, client):
        self.client = client

    def sign_in(self, registry, name="Rosa"):
        return self.open(link_for(registry, name)).press("Sign in")

    def open(self, address):
        return self._show(
            self.client.get(address if address.startswith("/") else f"/desk/{address}")
        )

    def form(self, label):
        button = next(b for b in self.page.iter("button") if b.text_content().startswith(label))
        form = next(button.iterancestors("form"))
        return form.method, f"/desk/{form.get('action')}", dict(form.form_values())

    def press(self, label, **typed):
        method, address, values = self.form(label)
        sent = {"data" if method == "POST" else "params": values | typed}
        return self._show(self.client.request(method, address, **sent))

    def _show(self, response):
        self.response, self.status = response, response.status_code
        self.page = html.fromstring(response.text)
        self.text = " ".join(self.page.text_content().split())
        return self


def link_for(registry, name="Rosa"):
    parts = urlsplit(accounts.invite(registry, name))
    return f"{parts.path}?{parts.query}"
