"""`reunite doctor`'s checks of the Twilio account, its webhook and its failed messages."""

import re
from collections.abc import Iterator

from twilio.base.exceptions import TwilioException

from bot.channels.base import NETWORK_FIX, REGISTER_FIX, not_configured
from bot.channels.twilio.account import read_account
from bot.channels.twilio.api import FIXES, explain, find_number, rest_client, webhook_url
from bot.channels.twilio.registration import RETRY_POLICY
from bot.outbox import OutboxStats
from publisher.checks import CheckResult
from publisher.registry import Registry
from publisher.settings import Settings


def check_account(registry: Registry) -> Iterator[CheckResult]:
    settings, account = registry.settings, read_account()
    if account is None:
        fix = "Set TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN and TWILIO_FROM."
        advertised = bool(settings.sms_number)
        yield not_configured("Twilio", "TWILIO_AUTH_TOKEN", fix, advertised=advertised)
        return
    if not (account.sid and account.number):
        unset = "TWILIO_FROM" if account.sid else "TWILIO_ACCOUNT_SID"
        detail = f"Without {unset}, no follower gets news."
        yield CheckResult("Twilio", "problem", detail, "Set it from Twilio's console.")
        return
    try:
        owner = rest_client(account).api.v2010.accounts(account.sid).fetch()
        number = find_number(account)
    except (TwilioException, OSError, ValueError) as error:
        cause = explain(error)
        fix = "Copy both again from Twilio's console." if "TWILIO_" in cause else NETWORK_FIX
        yield CheckResult("Twilio", "problem", cause, fix)
        return
    if owner.status != "active":
        detail = f"The account is {owner.status}."
        yield CheckResult("Twilio", "problem", detail, "Check its balance in Twilio's console.")
    elif owner.type == "Trial":
        detail = "The credentials work, for a trial account."
        yield CheckResult("Twilio", "warning", detail, FIXES["21608"])
    else:
        yield CheckResult("Twilio", "ok", "The credentials work.")
    wanted = webhook_url(settings)
    if number is None:
        detail = "TWILIO_FROM is not a number of this account."
        yield CheckResult("Twilio", "problem", detail, FIXES["21212"])
    elif not wanted:
        fix = f"Set gateway_url. {REGISTER_FIX}"
        yield CheckResult("Twilio", "problem", "It has nowhere to send texts.", fix)
    elif getattr(number, "sms_application_sid", None):
        fix = f"Remove the app from the number in Twilio's console. {REGISTER_FIX}"
        yield CheckResult("Twilio", "problem", "A TwiML app takes this number's texts.", fix)
    elif re.split("[?#]", number.sms_url or "")[0] != wanted or number.sms_method != "POST":
        yield CheckResult("Twilio", "problem", f"It does not post texts to {wanted}.", REGISTER_FIX)
    elif not number.sms_url.endswith(RETRY_POLICY):
        detail = "It may not try again when the gateway is busy."
        yield CheckResult("Twilio", "warning", detail, REGISTER_FIX)
    else:
        yield CheckResult("Twilio", "ok", f"It posts texts to {wanted}.")


def check_outbox(settings: Settings, figures: OutboxStats) -> Iterator[CheckResult]:
    if figures.held and not settings.delivery.whatsapp_template:
        detail = f"{figures.held:,} WhatsApp messages wait until their recipients write again."
        fix = "Set delivery.whatsapp_template, which asks them to."
        yield CheckResult("Outbox", "warning", detail, fix)
    for code, count in sorted(figures.today.items()):
        if code in FIXES:
            detail = f"Twilio refused {count:,} tries today with error {code}."
            yield CheckResult("Outbox", "warning", detail, FIXES[code])
