import contextlib
import shutil

import pytest

from browser import chromium, visit
from map_page import settle
from serving import serving


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    """The server of a study, with no saved plans. Tests that share a study share its server."""
    with contextlib.ExitStack() as stack:
        known = {}

        def site_of(study):
            if study not in known:
                folder = tmp_path_factory.mktemp("plans")
                known[study] = stack.enter_context(serving(study, folder))
                known[study].folder = folder
            shutil.rmtree(known[study].folder, ignore_errors=True)
            return known[study]

        yield site_of


@pytest.fixture
def open_page(browser, serve):
    with contextlib.ExitStack() as stack:

        def opened(study, **options):
            site = serve(study)
            tab = stack.enter_context(visit(browser, site.link, **options))
            settle(tab.page)
            return tab, site

        yield opened
