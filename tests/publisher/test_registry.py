from contextlib import closing

from publisher.registry import Registry


def test_the_number_in_twilio_from_stays_on_the_site_for_commands_run_without_it(
    make_registry, monkeypatch
):
    monkeypatch.setenv("TWILIO_FROM", "+12025550100")
    folder = make_registry().folder
    monkeypatch.delenv("TWILIO_FROM")
    with closing(Registry(folder)) as registry:
        assert registry.settings.sms_number == "+12025550100"
        file = folder / "reunite.toml"
        file.write_text('sms_number = ""\n' + file.read_text())
        registry.refresh()
        assert registry.settings.sms_number == ""
