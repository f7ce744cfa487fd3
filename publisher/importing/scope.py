"""Work out what a section's title, subheadings and the operator's flags say about all its rows."""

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
    """What applies to every row of a section."""

    list_name: str  # identifies the list in later imports; "" if it has no title
    source_name: str  # what the public sees
    facility: str
    status: str  # from --status, for rows that state none
    # What the innermost heading with a status says, unless the operator has settled that.
    claim: Claim
    is_subheading: bool  # whether the claim comes from a subheading rather than a title
    of_children: bool
    # A subheading that may give a status, unless the operator has said what it means.
    unknown_heading: str


def scope_of(section: Section, options: Options) -> Scope:
    sheet_name = titles.stable_lines([section.sheet])
    named = section.title or tuple(line for line in sheet_name if facility_in(line))
    facility = next(filter(None, map(facility_in, (*reversed(section.title), *sheet_name))), "")
    first_line = named[0] if named else ""
    main = next((line for line in named if facility and facility in line), first_line)
    shown = options.source or source_in(main)
    signs = signs_in(shown)
    # A name column's header may say who the people are: "Nombre del fallecido".
    headers = [
        cell for cell, role in zip(section.header, section.roles, strict=False) if role in NAMES
    ]
    above = [" ".join(filter(None, row.cells)) for row in section.above]
    # A line that holds a date is not part of the title, but may still speak of the dead.
    dated = [line for line in above if signs_in(line).death and not titles.stable_lines([line])]
    title = [*section.title, *dated, options.source]
    lines = [
        *reversed(section.subheadings.lines),
        section.subheadings.earlier_deaths,
        section.sheet,
    ]
    claim, is_subheading = _claim(section, headers, title)
    status, unknown_heading = options.status, section.subheadings.unknown_heading
    for words in (*lines, " ".join(section.title), claim.words, options.source):
        if words and (said := options.operator_status(words)) is not None:
            status, claim = said, Claim()
            break
        if words == claim.words and is_subheading:
            break
    return Scope(
        list_name=options.source or " / ".join(named),
        # Such a source name would reveal the death even after the note was rejected or withdrawn.
        source_name="" if signs.death or signs.illness else shown,
        facility=facility,
        status=status,
        claim=claim,
        is_subheading=is_subheading,
        of_children=any(map(is_of_children, (*lines, *title, *headers))),
        unknown_heading=unknown_heading if options.operator_status(unknown_heading) is None else "",
    )


def _claim(section: Section, headers: list[str], title: list[str]) -> tuple[Claim, bool]:
    """Return the claim that applies to a section, and whether it counts as a subheading's."""
    claims = [
        claim for claim in map(claim_of, reversed(section.subheadings.lines)) if claim.statuses
    ]
    if claims:
        deaths = [claim for claim in claims if Status.BELIEVED_DEAD in claim.statuses]
        if deaths and deaths[0] is not claims[0]:
            return deaths[0]._replace(sure=False), True
        return claims[0], True
    if section.subheadings.earlier_deaths:
        return claim_of(section.subheadings.earlier_deaths)._replace(sure=False), True
    # A workbook often repeats its title on every sheet, while each sheet has its own name.
    own = joined_claim([section.sheet, *(header for header in headers if signs_in(header).death)])
    whole = joined_claim(title)
    if own.statuses and not (whole.sure and Status.BELIEVED_DEAD in whole.statuses - own.statuses):
        return own, True
    return (whole._replace(sure=False) if own.statuses else whole), False
