"""Take an item out of its queue without changing anything else."""

from sqlalchemy import select

from publisher.errors import ReuniteError
from publisher.review import sorting
from publisher.review.actions.slots import YES
from publisher.review.actions.work import Work, whole_number
from publisher.store.schema.conversation import requests


def dismiss(work: Work, queue: str, person: str) -> None:
    """Leave a record as it is. It comes back to the queue if something new arrives."""
    case = work.open(person)
    person_id = case.person.record.person_record_id
    raised = sorting.open_concerns(work.tx.connection, [case]).get(person_id, [])
    causes = [
        concern.arrival
        for concern in raised
        if concern.queue == queue and concern.arrival is not None
    ]
    if not causes:
        raise ReuniteError(f"{case.person.code} has nothing to dismiss in the queue {queue!r}.")
    work.set(person_id, "dismissal", queue, str(max(causes)))


def close(work: Work, request: str) -> None:
    number = whole_number(request, "A request")
    person_id = work.tx.connection.scalar(select(requests.c.person_record_id).filter_by(id=number))
    if person_id is None:
        raise ReuniteError(f"There is no request {number}.")
    work.set(person_id, "closed", str(number), YES)
