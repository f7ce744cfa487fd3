"""`reunite doctor`'s checks of the Telegram bot's token and webhook."""

from collections.abc import Iterator
from contextlib import closing

from telegram import WebhookInfo
from telegram.error import InvalidToken, TelegramError

from bot.channels.base import NETWORK_FIX, REGISTER_FIX, not_configured
from bot.channels.telegram.account import TelegramAccount, read_account
from bot.channels.telegram.api import UPDATES, TelegramApi, explain
from bot.channels.telegram.registration import webhook_url
from publisher.checks import CheckResult
from publisher.errors import ReuniteError
from publisher.registry import Registry
from publisher.settings import Settings


def check_account(registry: Registry) -> Iterator[CheckResult]:
    settings, account = registry.settings, read_account()
    token_fix = "Set TELEGRAM_BOT_TOKEN to the token that @BotFather gives you."
    if account is None:
        advertised = bool(settings.telegram_bot)
        yield not_configured("Telegram", "TELEGRAM_BOT_TOKEN", token_fix, advertised=advertised)
        return
    with closing(TelegramApi(account)) as api:
        try:
            name = api.wait(api.bot.get_me()).username or ""
            webhook = api.wait(api.bot.get_webhook_info())
        except TelegramError as error:
            fix = token_fix if isinstance(error, InvalidToken) else NETWORK_FIX
            yield CheckResult("Telegram", "problem", explain(error), fix)
            return
    yield CheckResult("Telegram", "ok", f"The token is that of @{name}.")
    if name.lower() != settings.telegram_bot.lower():
        linked = f"@{settings.telegram_bot}" if settings.telegram_bot else "no bot"
        detail = f"The site links to {linked}."
        fix = f'Set telegram_bot = "{name}" in reunite.toml.'
        yield CheckResult(
            "Telegram", "problem" if settings.telegram_bot else "warning", detail, fix
        )
    yield _check_delivery(settings, account, webhook)


def _check_delivery(
    settings: Settings, account: TelegramAccount, webhook: WebhookInfo
) -> CheckResult:
    pending = webhook.pending_update_count
    waiting = f"{pending:,} messages wait at Telegram, which keeps them for a day."
    if not account.webhook_secret:
        if webhook.url:
            detail = "A webhook is set, which prevents polling."
            fix = "Set TELEGRAM_WEBHOOK_SECRET to use a webhook, or leave it unset to poll."
            return CheckResult("Telegram", "problem", detail, f"{fix} {REGISTER_FIX}")
        if pending:
            return CheckResult("Telegram", "warning", waiting, "Keep `reunite serve` running.")
        return CheckResult("Telegram", "ok", "`reunite serve` polls it, and no message is waiting.")
    try:
        wanted = webhook_url(settings, account)
    except ReuniteError as error:
        fix = "Correct that, or unset TELEGRAM_WEBHOOK_SECRET to poll."
        return CheckResult("Telegram", "problem", str(error), fix)
    if webhook.url != wanted or not set(UPDATES) <= set(webhook.allowed_updates or UPDATES):
        detail = f"It does not post all messages to {wanted}."
        return CheckResult("Telegram", "problem", detail, REGISTER_FIX)
    if pending and webhook.last_error_message:
        detail = f"{waiting} It says: {webhook.last_error_message}."
        fix = (
            "Keep `reunite serve` running at gateway_url. "
            "After a 403, run `reunite webhooks` with the same secret."
        )
        return CheckResult("Telegram", "problem", detail, fix)
    return CheckResult("Telegram", "ok", f"It posts messages to {wanted}.")
