"""What a section's title, its subheadings and the operator's flags say of all its rows."""

from typing import NamedTuple

from publisher.importing import titles
from publisher.importing.headers import NAMES
from publisher.importing.headings import Claim, claim_of, is_of_children, joined_claim
from publisher.importing.options import Options
from publisher.importing.sections import Section
from publisher.intake.places import facility_in, source_in
from publisher.intake.screening import signs_in
from publisher.records import Status


class Scope(NamedTuple):
    list_name: str  # how the list is known next time; "" if it has no title
    source_name: str  # what the public sees
    facility: str
    status: str  # for rows that state none, by the operator's word
    claim: Claim  # what the innermost heading that speaks of a status says, unless the operator has settled that
    is_subheading: bool  # the claim is a subheading's, and no title's
    of_children: bool
    unread: str  # a subheading that may give a status, unless the operator has said what it means


def scope_of(section: Section, options: Options) -> Scope:
    sheet_name = titles.lasting([section.sheet])
    named = section.title or tuple(line for line in sheet_name if facility_in(line))
    facility = next(filter(None, map(facility_in, (*reversed(section.title), *sheet_name))), "")
    main = next(
        (line for line in named if facility and facility in line), named[0] if named else ""
    )
    shown = options.source or source_in(main)
    signs = signs_in(shown)
    # The header of the names may say who they are: "Nombre del fallecido".
    headers = [
        cell for cell, role in zip(section.header, section.roles, strict=False) if role in NAMES
    ]
    above = [" ".join(filter(None, row.cells)) for row in section.above]
    # A line that holds a date is no part of the title, but may still speak of the dead.
    dated = [line for line in above if signs_in(line).death and not titles.lasting([line])]
    title = [*section.title, *dated, options.source]
    lines = [*reversed(section.subheadings.lines), section.subheadings.lingering, section.sheet]
    claim, is_subheading = _claim(section, headers, title)
    status, unread = options.status, section.subheadings.unread
    for words in (*lines, " ".join(section.title), claim.words, options.source):
        if words and (said := options.said_of(words)) is not None:
            status, claim = said, Claim()
            break
        if words == claim.words and is_subheading:
            break
    return Scope(
        list_name=options.source or " / ".join(named),
        # It would tell of the death even after the note was rejected or withdrawn.
        source_name="" if signs.death or signs.illness else shown,
        facility=facility,
        status=status,
        claim=claim,
        is_subheading=is_subheading,
        of_children=any(map(is_of_children, (*lines, *title, *headers))),
        unread=unread if options.said_of(unread) is None else "",
    )


def _claim(section: Section, headers: list[str], title: list[str]) -> tuple[Claim, bool]:
    claims = [
        claim for claim in map(claim_of, reversed(section.subheadings.lines)) if claim.statuses
    ]
    if claims:
        deaths = [claim for claim in claims if Status.BELIEVED_DEAD in claim.statuses]
        return (
            deaths[0]._replace(sure=False) if deaths and deaths[0] is not claims[0] else claims[0]
        ), True
    if section.subheadings.lingering:
        return claim_of(section.subheadings.lingering)._replace(sure=False), True
    # A workbook's title often stands on all its sheets, each of which has a name of its own.
    own = joined_claim([section.sheet, *(header for header in headers if signs_in(header).death)])
    whole = joined_claim(title)
    if own.statuses and not (whole.sure and Status.BELIEVED_DEAD in whole.statuses - own.statuses):
        return own, True
    return (whole._replace(sure=False) if own.statuses else whole), False
