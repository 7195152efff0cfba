"""The command line and the dashboard, driven as a user would."""

import html
import json
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

from click.testing import CliRunner

from labdb.cli import main

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"


class CommandLine:
    def __init__(self, database):
        self.database = str(database)

    def run(self, *arguments, input=None):
        words = ["--db", self.database, *map(str, arguments)]
        return CliRunner().invoke(main, words, input=input, catch_exceptions=False)

    def text(self, *arguments, input=None):
        result = self.run(*arguments, input=input)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    def json(self, *arguments, input=None):
        def refuse(constant):
            raise AssertionError(f"{constant} is not JSON")

        return json.loads(self.text(*arguments, "--json", input=input), parse_constant=refuse)

    def refusal(self, *arguments, input=None):
        result = self.run(*arguments, input=input)
        assert result.exit_code != 0
        assert result.stdout == ""
        return result.stderr


class Dashboard:
    def __init__(self, lab):
        from labdb.web.app import create_app

        self.lab, self.app = lab, create_app(lab)
        self.app.testing = True
        self.client = self.app.test_client()

    def page(self, address, status=200):
        response = self.client.get(address)
        assert response.status_code == status, words_on(response.text)
        return response.text

    def post(self, address, **fields):
        token = hidden(self.client.get("/series/new").text)["csrf_token"]
        return self.client.post(address, data={"csrf_token": token} | fields)


def hidden(page):
    return {name: html.unescape(value) for name, value in re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', page)}


def submitted(page):
    """The query that a browser would send for the page's fields as they stand."""
    fields = re.findall(r'<input type="text" value="(.*?)"[^>]* name="(.*?)"', page)
    fields += re.findall(r'<input type="checkbox" value="(true)"[^>]* name="(.*?)"[^>]* checked', page)
    fields += [(text, name) for name, text in re.findall(r'(?s)<textarea[^>]* name="(.*?)"[^>]*>(.*?)</', page)]
    for name, options in re.findall(r'(?s)<select[^>]* name="(.*?)"(.*?)</select>', page):
        fields.append(
            ((re.search(r'value="([^"]*)" selected', options) or re.search(r'value="(.*?)"', options))[1], name)
        )
    return urlencode([(name, html.unescape(value)) for value, name in fields])


def words_on(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@contextmanager
def serving(command, **options):
    """Start a command that serves the dashboard on a free port, and give its address."""
    with subprocess.Popen([*map(str, command), "--port", "0"], stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            told = (re.search(r"http://\S+", line) for line in server.stdout)
            yield next(match for match in told if match)[0].rstrip("/")
        finally:
            server.terminate()
