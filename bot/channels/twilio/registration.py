"""Point the operator's Twilio number at the gateway."""

from twilio.base.exceptions import TwilioException

from bot.channels.twilio.account import read_account
from bot.channels.twilio.api import explain, find_number, webhook_url
from publisher.errors import ReuniteError
from publisher.settings import Settings

# By default Twilio retries only when it cannot connect, so a restart behind a proxy loses texts.
RETRY_POLICY = "#rc=3&rp=ct,rt,5xx"


def register(settings: Settings) -> str:
    account = read_account()
    if not (url := webhook_url(settings)):
        raise ReuniteError("A Twilio webhook needs gateway_url in reunite.toml.")
    if not (account and account.sid and account.number):
        raise ReuniteError("Registering a Twilio webhook needs TWILIO_ACCOUNT_SID and TWILIO_FROM.")
    try:
        if not (number := find_number(account)):
            raise ReuniteError(
                "TWILIO_FROM is not a phone number or short code of this Twilio account."
            )
        number.update(sms_url=url + RETRY_POLICY, sms_method="POST")
    except (TwilioException, OSError, ValueError) as error:
        raise ReuniteError(explain(error)) from None
    return (
        f"Twilio sends texts to {url}. For WhatsApp, enter {url}{RETRY_POLICY} in Twilio's console."
    )
