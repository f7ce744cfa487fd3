import pytest

from tests.bot.transcripts.player import TRANSCRIPTS, play


@pytest.mark.parametrize("channel", ["sms", "telegram"])
@pytest.mark.parametrize("path", TRANSCRIPTS, ids=lambda path: path.stem)
def test_transcript(make_phones, path, channel):
    play(path, make_phones(channel))
