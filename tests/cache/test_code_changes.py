"""Each case is some code and an edit to it. All run in one process, then edited in a second, then again in a third."""

import pytest

from tierlab.cache import JsonCacher, Record, stage

RECOMPUTES = {
    "body": ("def f(record): return 1", "1", "2"),
    "operator": ("def f(record): return len('ab') + 3", "+", "*"),
    "int_to_float": ("def f(record): return repr(1)", "1", "1.0"),
    "default": ("def f(record, n=1): return n", "1", "2"),
    "helper": ("def g(): return 1\ndef f(record): return g()", "1", "2"),
    "helper_of_helper": ("def h(): return 1\ndef g(): return h()\ndef f(record): return g()", "1", "2"),
    "recursive_helper": ("def g(n): return 1 if n == 0 else g(n - 1)\ndef f(record): return g(3)", "1 if", "2 if"),
    "which_helper": ("def g(): return 1\ndef h(): return 2\nm = g\ndef f(record): return m()", "m = g", "m = h"),
    "constant": ("N = 1\ndef f(record): return N", "1", "2"),
    "constant_in_comprehension": ("N = 1\ndef f(record): return [N for _ in 'a']", "1", "2"),
    "dict_entry": ("C = {'a': [1]}\ndef f(record): return C['a']", "1", "2"),
    "dict_order": ("C = {'a': 0, 'b': 0}\ndef f(record): return list(C)", "'a': 0, 'b'", "'b': 0, 'a'"),
    "dict_it_also_writes": ("C = {'a': 1}\ndef f(record):\n C['seen'] = True\n return C['a']", "1", "2"),
    "list_it_sorts": ("L = [5, 1]\ndef f(record):\n L.sort()\n return L", "1", "2"),
    **{
        name: (f"from collections import *\nfrom types import *\n{code}\ndef f(record): return {result}", old, new)
        for name, code, result, old, new in [
            ("factory", "G = defaultdict(lambda: 1)", "G['a']", "1", "2"),
            ("factory_type", "G = defaultdict(int)", "G['a']", "(int)", "(list)"),
            ("factory_with_odd_keys", "G = defaultdict(int, {(): 0})", "G['a']", "(int", "(list"),
            ("factory_in_a_dict", "G = {'g': defaultdict(int)}", "G['g']['a']", "(int)", "(list)"),
            ("factory_behind_a_proxy", "G = MappingProxyType(defaultdict(int))", "G.copy()[0]", "(int)", "(list)"),
            ("maxlen", "Q = deque(maxlen=1)", "Q.extend('abc') or list(Q)", "1", "2"),
            ("attribute_of_ordered_dict", "G = OrderedDict()\nG.n = 1", "G.n", "1", "2"),
            ("attribute_of_counter", "G = [Counter()]\nG[0].n = 1", "G[0].n", "1", "2"),
            ("attribute_of_set", "class S(set): pass\nG = [S()]\nG[0].n = 1", "G[0].n", "1", "2"),
            ("method_of_set", "class S(frozenset):\n def m(self): return 1\nG = S()", "G.m()", "1", "2"),
            ("slot_of_list", "class L(list): __slots__ = 'n'\nG = L()\nG.n = 1", "G.append(0) or G.n", "1", "2"),
        ]
    },
    "dict_view": ("V = {'a': 1}.values()\ndef f(record): return sum(V)", "1", "2"),
    "seed": ("import random\nR = random.Random(1)\ndef f(record): return R.random()", "1", "2"),
    "pattern": ("import re\nP = re.compile('a')\ndef f(record): return P.pattern", "'a'", "'b'"),
    "method": ("class K:\n def m(self): return 1\ndef f(record): return K().m()", "1", "2"),
    "base_class": ("class B:\n n = 1\nclass K(B): pass\ndef f(record): return K.n", "1", "2"),
    "property": ("class K:\n @property\n def p(self): return 1\nk = K()\ndef f(record): return k.p", "1", "2"),
    "static_method": ("class K:\n @staticmethod\n def m(): return 1\ndef f(record): return K.m()", "1", "2"),
    "instance": ("class K:\n def __init__(s, n): s.n = n\nk = K(1)\ndef f(record): return k.n", "1", "2"),
    "enum": ("import enum\nclass E(enum.Enum):\n A = 1\ndef f(record): return E.A.value", "1", "2"),
    "dataclass": (
        "from dataclasses import *\n@dataclass\nclass K:\n n: list = field(default_factory=lambda: [1])\n"
        "def f(record): return K().n",
        "1",
        "2",
    ),
    "closure": ("def make(n): return lambda: n\ng = make(1)\ndef f(record): return g()", "1", "2"),
    "second_closure": ("def m(n): return lambda: n\ng, h = m(0), m(1)\ndef f(record): return g() + h()", "1", "2"),
    "partial": ("import functools\ng = functools.partial(pow, 1)\ndef f(record): return g(3)", "1", "2"),
    "builtin": ("g = min\ndef f(record): return g(1, 2)", "min", "max"),
    "memoised": ("import functools\n@functools.cache\ndef g(): return 1\ndef f(record): return g()", "1", "2"),
    "dispatched": (
        "import functools\n@functools.singledispatch\ndef g(x): pass\n@g.register\ndef _(x: int): return 1\n"
        "def f(record): return g(0)",
        "1",
        "2",
    ),
    "decorator": (
        "import functools\ndef d(g):\n @functools.wraps(g)\n def w(r): return g(r) + 1\n return w\n"
        "@d\ndef f(record): return 0",
        "1",
        "2",
    ),
    "handler": ("def f(record):\n try: return {}[0]\n except KeyError: return 1", "1", "2"),
    "module_function": ("import LIB\ndef f(record): return LIB.g()", "return 10", "return 20"),
    "module_constant": ("import LIB\ndef f(record): return LIB.N", "N = 30", "N = 40"),
    "imported_name": ("from LIB import g\ndef f(record): return g()", "return 10", "return 20"),
    "import_in_body": ("def f(record):\n from LIB import g\n return g()", "return 10", "return 20"),
    "looked_up_by_name": ("import LIB\nS = 'g'\ndef f(record): return getattr(LIB, S)()", "return 10", "return 20"),
    "dynamic_import": (
        "import importlib\ndef f(record): return importlib.import_module('LIB').g()",
        "return 10",
        "return 20",
    ),
    "method_of_params": (
        "from dataclasses import *\n@dataclass\nclass P:\n def area(self): return 1\nparams = P()\n"
        "def f(record): return record.params.area()",
        "1",
        "2",
    ),
    "call_of_params": (
        "from dataclasses import *\n@dataclass\nclass P:\n def __call__(self): return 1\nparams = P()\n"
        "def f(record): return record.params()",
        "1",
        "2",
    ),
    "param_with_no_annotation": (
        "from dataclasses import *\n@dataclass\nclass P:\n n = 0\nparams = P()\nparams.n = 1\n"
        "def f(record): return record.params.n",
        "1",
        "2",
    ),
    "entry_it_fills_in": ("C = {}\ndef f(record): return C.setdefault('bins', 10)", "{}", "{'bins': 20}"),
    "named_partial": (
        "from functools import *\ng = update_wrapper(partial(pow, 1), pow)\ndef f(record): return g(3)",
        "1",
        "2",
    ),
    "decorator_class": (
        "import functools\nclass D:\n def __init__(s, g, n): functools.update_wrapper(s, g).n = n\n"
        " def __call__(s): return s.n\nG = [D(min, 1)]\ndef f(record): return G[0]()",
        "1",
        "2",
    ),
    "struct": ("import struct\nS = struct.Struct('<h')\ndef f(record): return S.unpack(b'ab')", "<h", ">h"),
    "ctypes": (
        "from ctypes import *\nclass K(Structure): _fields_ = [('n', c_int16)]\ndef f(record): return sizeof(K)",
        "16",
        "32",
    ),
    "type_in_a_model": (
        "import pydantic\nclass K(pydantic.BaseModel): n: int\ndef f(record): return repr(K(n='3').n)",
        ": int",
        ": float",
    ),
    "ufunc": ("import numpy\ng = numpy.frompyfunc(lambda: 5, 0, 1)\ndef f(record): return g()", "5", "6"),
    "array_attribute": (
        "import numpy\nclass K(numpy.ndarray): pass\nA = numpy.zeros(3).view(K)\nA.n = 1\ndef f(record): return A.n",
        "1",
        "2",
    ),
    "name_in_a_query": (
        "import pandas\nN = 1\ndef f(record): return len(pandas.DataFrame({'t': [2]}).query('t > @N'))",
        "1",
        "2",
    ),
    "outputs_of_a_stage_it_calls": (
        "@stage(outputs=['a', 'b'])\ndef g(record): return 1, 2\ndef f(record): return g(record).state['a']",
        "'a', 'b'",
        "'b', 'a'",
    ),
    "function_in_params": ("N = 1\nparams = {'g': lambda: N}\ndef f(record): return record.params['g']()", "1", "2"),
    "cacher": (
        "class cacher(JsonCacher):\n def save(self, obj): super().save(obj + 1)\ndef f(record): return 0",
        "1",
        "2",
    ),
}
HITS = {
    "comment": ("def f(record):\n return 1", "\n return 1", "\n # One.\n return 1  # Yes."),
    "docstring": ("def f(record):\n return 1", "\n return", "\n 'One.'\n return"),
    "class_docstring": ("class K:\n n = 1\ndef f(record): return K.n", "\n n", "\n 'One.'\n n"),
    "local_class": (
        "def f(record):\n class K:\n  'One.'\n  def m(s): s.a = s.b = s.c = s.d = 0\n return 1",
        "def f(record):\n class K:\n  'One.'",
        "def g(): pass\ndef f(record):\n class K:\n  'Two.'",
    ),
    "vectorized": ("import numpy\n@numpy.vectorize\ndef g(n):\n 'One.'\ndef f(record): g(0)", "One", "Two"),
    "shared_generators": (
        "from random import gauss\nfrom numpy.random import normal\ndef f(record): return gauss(0, 1) + normal()",
        "def",
        "\ndef",
    ),
    "environment": (
        "from os import environ\nenviron['SESSION'] = '1'\ndef f(record): return environ.get('SITE')",
        "1",
        "2",
    ),
    "position": ("def f(record): return 1", "def", "\n\n\nx = 0\ndef"),
    "quotes": ("def f(record): return 'a'", "'a'", '("a")'),
    "line_break": (
        "def f(record, a=0, b=1, c=2): return ((a and b) or c)",
        "((a and b) or c)",
        "(\n(\na\nand b\n)\nor c\n)",
    ),
    "indentation": (
        "def f(record):\n if record: return 1\n else: pass",
        ": return 1\n else:",
        ":\n  return 1\n else:\n ",
    ),
    "line_break_in_comprehension": (
        "def f(record): return [0 for _ in ''], [0 for _ in ''], [p for p in 'a' if p and p is not f]",
        " if p",
        "\n if p",
    ),
    "annotation": ("def f(record): return 1", "(record)", "(record: Record) -> int"),
    "unused_function": ("def g(): return 1\ndef f(record): return 0", "1", "2"),
    "unused_part_of_module": ("import LIB\ndef f(record): return LIB.g()", "N = 30", "N = 40"),
    "comment_in_module": ("def f(record):\n import LIB\n return LIB.g()", "N = 30", "N = 30  # Thirty."),
    "set": ("S = {'a', 'b', 'c', 'd'}\ndef f(record): return [len(S), 'a' in {'x', 'y', 'z'}]", "def", "\ndef"),
    "logger": ("import logging\nL = logging.getLogger('x')\ndef f(record): L.debug('x')", "def", "\ndef"),
    "warning": ("import warnings\ndef f(record): warnings.warn('Mind.')", "def", "# Noted.\ndef"),
    "log_it_adds_to": ("L = []\ndef f(record): L.append(0)", "[]", "[0, 0, 0]"),
    "counter": ("n = 0\ndef f(record):\n global n\n n += 1", "n = 0", "n = 5"),
    "memo": ("M = {}\ndef f(record): return M.setdefault('k', 1)", "{}", "{'other': 2}"),
}
LIBRARY = "N = 30\ndef g(): return 10\n"
RUNNER = """
    import importlib, logging
    results = {}
    for name in sys.argv[1:]:
        module = importlib.import_module(f"case_{name}")
        lines = []
        logging.getLogger("tierlab.cache").filters[:] = [lambda line: lines.append(line.getMessage())]
        record = Record(params=getattr(module, "params", None))
        record.manager.experiment_name = name
        cached = stage(outputs=["x"], cachers=[getattr(module, "cacher", JsonCacher)])(module.f)
        results[name] = {"value": cached(record).state["x"], "said": lines}
    show(results)
"""


@pytest.fixture(scope="module")
def three_runs(shared_lab):
    cases = RECOMPUTES | HITS
    shared_lab.script(RUNNER)
    runs = []
    for edited in (False, True, True):
        for name, (code, old, new) in cases.items():
            assert old in code + LIBRARY
            in_library = old not in code
            code = code.replace(old, new) if edited and not in_library else code
            shared_lab.write(f"case_{name}.py", "from tierlab.cache import *\n" + code.replace("LIB", f"lib_{name}"))
            shared_lab.write(f"lib_{name}.py", LIBRARY.replace(old, new) if edited and in_library else LIBRARY)
        runs.append(shared_lab.run(*cases))
    return runs


@pytest.mark.parametrize("case", RECOMPUTES)
def test_an_edit_recomputes_once_and_says_why(three_runs, case):
    before, edited, again = (run[case] for run in three_runs)
    assert edited["value"] != before["value"]
    [line] = edited["said"]
    assert line.startswith(f"Recomputing f for {case}: ") and "changed" in line and "\n" not in line
    assert again == {"value": edited["value"], "said": []}


@pytest.mark.parametrize("case", HITS)
def test_an_edit_that_changes_nothing_is_a_hit(three_runs, case):
    assert three_runs[1][case] == {"value": three_runs[0][case]["value"], "said": []}


def test_swapping_the_names_of_outputs_recomputes(reasons):
    for outputs, slope in [(["slope", "offset"], 1), (["offset", "slope"], 2)]:
        fit = stage(outputs=outputs, cachers=[JsonCacher, JsonCacher])(lambda record: (1, 2))
        assert fit(Record()).state["slope"] == slope
    assert reasons() == ["its list of outputs changed."]


def test_a_dict_in_which_a_stage_notes_its_results_is_no_input(reasons):
    notes = {}

    @stage(outputs=["x"], cachers=[JsonCacher])
    def fit(record):
        notes["last"] = record.params["n"]

    for n in (1.5, 2.5, 1.5):
        fit(Record(params={"n": n}))
    assert (notes, reasons()) == ({"last": 2.5}, ["the parameter n changed."])


def test_the_reason_names_what_was_edited(three_runs):
    assert three_runs[1]["helper_of_helper"]["said"][0].endswith("the code changed: h().")
    assert three_runs[1]["method"]["said"][0].endswith("the code changed: m().")
    assert three_runs[1]["constant"]["said"][0].endswith("the code changed: N.")
