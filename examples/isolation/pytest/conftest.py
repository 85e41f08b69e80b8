import os
from urllib.parse import urlsplit

import psycopg
import pytest


@pytest.fixture(scope="session")
def connection():
    url = urlsplit(os.environ["DATABASE_URL"])
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    own = url._replace(path=f"{url.path}_{worker + 1}")
    with psycopg.connect(own.geturl(), autocommit=True) as connection:
        yield connection


@pytest.fixture(autouse=True)
def seeded(connection):
    connection.execute("CALL dbrig_reset()")
