import pytest

from tests.bot.conversation.phones import Phones
from tests.bot.transcripts.player import SETTINGS


@pytest.fixture
def make_phones(make_registry):
    made = []

    def make(channel="sms", registry=None, **settings):
        made.append(Phones(registry or make_registry(**SETTINGS | settings), channel))
        return made[-1]

    yield make
    for phones in made:
        phones.index.close()


@pytest.fixture
def phones(make_phones):
    return make_phones()
