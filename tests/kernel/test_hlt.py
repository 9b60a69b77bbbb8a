"""`%%hlt`, in one real kernel."""

import base64
import json
import os
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

from tests import lab_project


class Notebook:
    def __init__(self, client, folder):
        self._client = client
        self.file = folder / "WorkPackages/WP1/WP1.1/.smpls/WP1.1a.hlts"
        self.shown = []

    def run(self, code):
        """Gives the reply. `shown` is then what a notebook would hold."""
        messages = []
        reply = self._client.execute_interactive(code, output_hook=messages.append, timeout=120)["content"]
        self.shown = [one["content"] for one in messages if one["msg_type"] not in ("status", "execute_input")]
        return reply

    def stored(self):
        return json.loads(self.file.read_text()) if self.file.exists() else {}

    def keep(self, body):
        """The MIME bundles that a highlight of this cell has after its title."""
        reply = self.run(f"%%hlt Result\n{body}")
        assert reply["status"] == "ok", reply
        heading, *rest = self.stored()["Result"]
        assert heading == {"data": {"text/markdown": "## Result"}, "metadata": {}}
        return [output["data"] for output in rest]


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = lab_project.write(tmp_path_factory.mktemp("kernel"))
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "IPYTHONDIR": str(folder / ".ipython")}
    env.pop("MPLBACKEND", None)
    manager, client = start_new_kernel(cwd=str(folder), env=env)
    yield Notebook(client, folder)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def notebook(kernel):
    kernel.file.unlink(missing_ok=True)
    setup = "from IPython.display import *\nfrom cas_project import project\nsmpl = project.env('WP1.1a')"
    assert kernel.run(setup)["status"] == "ok"
    return kernel


@pytest.mark.parametrize(
    "ending", ["plt.plot([1, 3])", "plt.plot([1, 3]);", "plt.plot([1, 3])\nplt.show()", "plt.hist([1])", "ax.figure"]
)
def test_a_figure_is_kept_once_and_before_its_caption(notebook, ending):
    start = "import matplotlib.pyplot as plt\nax = plt.figure(figsize=(1, 1)).gca()"
    figure, caption = notebook.keep(f'{start}\n{ending}\n"""Rising."""')
    assert base64.b64decode(figure["image/png"]).startswith(b"\x89PNG")
    assert caption == {"text/markdown": "Rising."}
    assert notebook.shown[-1]["data"] == caption


def test_a_table_is_kept_and_the_cell_runs_in_the_users_namespace(notebook):
    [table] = notebook.keep("import pandas as pd\nframe = pd.DataFrame({'Voc': [1.08]})\nframe")
    assert "<td>1.08</td>" in table["text/html"]
    assert [output["data"] for output in notebook.shown] == [{"text/markdown": "## Result"}, table]
    assert notebook.run("assert frame.shape == (1, 1)")["status"] == "ok"


@pytest.mark.parametrize(
    ("ending", "caption"),
    [
        (
            r'"""At $2\theta$, $\frac{a}{b}$ and $\underline{\nu}$."""',
            r"At $2\theta$, $\frac{a}{b}$ and $\underline{\nu}$.",
        ),
        ("'''\n    One.\n\n    Two.\n'''\n\n", "One.\n\nTwo."),
        (r'f"""$\theta$ is {peak:.1f}."""', r"$\theta$ is 14.0."),
        ('"""Sharp."""  # for the report', "Sharp."),
        ('text = """\nnot this\n"""\n"""But this."""', "But this."),
        ('text = """\nnot this\n"""', None),
        ('text = \\\n"""not this"""', None),
    ],
)
def test_captions(notebook, ending, caption):
    assert notebook.keep(f"peak = 14\n{ending}") == ([{"text/markdown": caption}] if caption else [])


def test_printed_text_is_kept_in_order_without_warnings(notebook):
    body = "import sys\nprint('R² =', 0.98)\nprint('careful', file=sys.stderr)\ndisplay(1)\nprint('5%\\r100%')\n2"
    assert [data["text/plain"] for data in notebook.keep(body)] == ["R² = 0.98\n", "1", "100%\n", "2"]
    assert "R² = 0.98\n" in "".join(output.get("text", "") for output in notebook.shown)


@pytest.mark.parametrize(
    ("body", "texts"),
    [
        ("for step in range(3):\n    print(step)\n    clear_output(wait=True)", ["2\n"]),
        ("display(1)\nclear_output()\ndisplay(2)", ["2"]),
        ("for step in range(3):\n    print('\\r', step, sep='', end='')", ["2"]),
        ("display(0)\ndisplay(1, display_id=True).update(2)", ["0", "2"]),
        ("1;", []),
        ("home = %pwd\nbool(home)", ["True"]),
    ],
)
def test_what_is_left_on_screen_is_what_is_kept(notebook, body, texts):
    assert [data["text/plain"] for data in notebook.keep(body)] == texts


def test_values_that_only_jupyter_can_send_are_kept_as_it_sends_them(notebook):
    [data] = notebook.keep("import datetime\ndisplay({'application/json': [datetime.date(2025, 3, 1)]}, raw=True)")
    assert data == {"application/json": ["2025-03-01"]}


@pytest.mark.parametrize(("body", "error"), [("print('half')\n1 / 0", "ZeroDivisionError"), ("1 +", "SyntaxError")])
def test_a_failing_cell_fails_and_leaves_the_old_highlight(notebook, body, error):
    notebook.keep("'old'")
    before = notebook.stored()
    reply = notebook.run(f"%%hlt Result\n{body}")
    assert (reply["ename"], notebook.stored()) == (error, before)
    assert notebook.keep("'new'") == [{"text/plain": "'new'"}]


def test_a_title_keeps_its_maths_and_fills_in_variables(notebook):
    notebook.run("x, run = 'no', 7")
    notebook.run("%%hlt  Run {run}: $x_{run}$ and {unknown}\n1")
    assert list(notebook.stored()) == ["Run 7: $x_{run}$ and {unknown}"]


@pytest.mark.parametrize(
    ("before", "line", "remedy"),
    [
        ("pass", "%%hlt  ", "needs a title"),
        ("import tierlab; tierlab.env.o = None", "%%hlt Result", "Run the first cell"),
        ("project.env('WP1.1a-XRD')", "%%hlt Result", "Run the first cell"),
    ],
)
def test_with_no_title_or_no_tier_the_cell_is_not_run(notebook, before, line, remedy):
    notebook.run(f"ran = False; {before}")
    reply = notebook.run(f"{line}\nran = True")
    assert reply["status"] == "error" and remedy in reply["evalue"]
    assert notebook.run("assert not ran")["status"] == "ok"
    assert notebook.stored() == {}


def test_a_damaged_file_is_reported_and_left_alone(notebook):
    notebook.file.write_text('{"Old": [')
    reply = notebook.run("%%hlt Result\n1")
    assert "WP1.1a.hlts, line 1: the file is cut off" in reply["evalue"]
    assert notebook.file.read_text() == '{"Old": ['
