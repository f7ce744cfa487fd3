import pytest


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param
