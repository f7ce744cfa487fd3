"""Put something in each review queue for `reunite demo`. The people and numbers are invented."""

from bot.conversation.follows import follow
from bot.desk import accounts
from bot.messages import Address
from publisher import matching
from publisher.intake import reports
from publisher.intake.reports import News, Report
from publisher.records import Status
from publisher.registry import Registry
from publisher.review import sorting

_MISSING, _ALIVE = Status.BELIEVED_MISSING.value, Status.BELIEVED_ALIVE.value


def seed_demo(registry: Registry) -> str:
    """Send the reports as the public would. Returns a sign-in link."""
    limits = registry.settings.bots
    with registry.store.write() as tx:

        def missing(sender: int, name: str, age: str, town: str, looks: str = "") -> str:
            report = Report(name, age=age, town=town, description=looks, news=News(status=_MISSING))
            code = reports.report_person(tx, limits, _phone(sender), report).code
            for person in registry.view.within(tx.connection).by_codes([code]).values():
                follow(tx, _phone(sender), person)
            return code

        def tell(sender: int, code: str, text: str, status: str = "", place: str = "") -> None:
            news = News(status=status, text=text, location=place)
            reports.add_news(tx, limits, _phone(sender), code, news)

        rumoured_dead = missing(1, "Evaristo Quintanar", "71", "Río Claro")
        tell(2, rumoured_dead, "A neighbour says that he died in the landslide.")

        listed = missing(3, "Marisol Etxeberria", "29", "Puerto Viejo")
        reason = "This is me. I am not missing and do not want to be found."
        reports.submit_request(tx, limits, _phone(4), listed, "removal", reason)

        misspelt = missing(5, "Teodoro Vilanueva", "54", "Las Palmas")
        reason = "His name is Villanueva, and he is 45."
        reports.submit_request(tx, limits, _phone(5), misspelt, "correction", reason)

        looks = "Yellow raincoat, two plaits, a gap in her front teeth."
        missing(6, "Yaretzi Olmedo", "7", "Río Claro", looks)

        missing(13, "Nicanor Arismendi", "66", "Las Palmas", "Walks with a stick. He has diabetes.")

        scammed = missing(7, "Casimiro Benavente", "38", "San Telmo")
        tell(8, scammed, "I know where he is. Send $200 by Western Union.")

        disputed = missing(9, "Ludmila Zavaleta", "62", "Puerto Viejo")
        tell(10, disputed, "I think I saw her in the queue for water.", _ALIVE, "Stadium shelter")
        tell(9, disputed, "We went to the stadium. That was another woman.", _MISSING)

        looks = "Grey beard, a scar on his left hand."
        missing(11, "Anselmo Urrutia Pizarro", "47", "San Telmo", looks)
        safe = News(status=_ALIVE, location="Central School")
        duplicate = Report("Anselmo Urutia Pizarro", "47", "San Telmo", news=safe)
        reports.report_person(tx, limits, _phone(12), duplicate)
    sorting.catch_up(registry)
    matching.catch_up(registry)
    return accounts.invite(registry, "Demo volunteer")


def _phone(number: int) -> Address:
    return Address("sms", f"+1303555{100 + number:04}")
