"""The command, the server, Python, C and R give the same answers, and the schema describes them."""

import dataclasses
import json
import re
import shlex
import subprocess
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

import jsonschema
import pathdb
import pytest

ROOT = Path(__file__).resolve().parents[2]
CHAIN = "L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate"
ACIDS = "citrate, isocitrate, glyoxylate"
FILES = {
    "bin7.tsv": "gene\tec\naceA\t4.1.3.1\naceB\t2.3.3.9\ngltA\t2.3.3.1\n",
    "structures.tsv": "pathway\tsubstrate\tenzyme\tproduct\nbutanol\tCCCCO\t1.1.1.1\tCCCC=O\n",
}


@dataclasses.dataclass
class Question:
    """One question in the words of each front end."""

    method: str
    arguments: dict
    command: str
    python: str
    r: str | None = None
    server: dict | None = None
    rows: str | None = None
    """The field that R's data frame holds, and all that the command prints if it prints lines."""
    prints_lines: bool = False


def search(query, flag=""):
    command = f"search {flag} '{query}'"
    python, r = f"search('{query}')", f"search(db, '{query}')"
    return Question("search", {"query": query}, command, python, r, {"q": query}, "hits")


# fmt: off
QUESTIONS = [
    search("glycolysis-ecoli"),
    search(CHAIN),
    search(CHAIN, "--chain"),
    search("4.1.3.1, 2.3.3.9"),
    search(ACIDS),
    search(ACIDS, "--list"),
    Question("search", {"query": "lysine-ecoli", "by": "align", "top": 2, "source": "textbook"},
             "search lysine-ecoli --by align --top 2 --source textbook",
             "search('lysine-ecoli', by='align', top=2, source='textbook')",
             "search(db, 'lysine-ecoli', by = 'align', top = 2, source = 'textbook')",
             {"q": "lysine-ecoli", "by": "align", "top": 2, "source": "textbook"}, "hits"),
    Question("search", {"query": "CCCCCO > CCCCC=O", "by": "chemistry"},
             "search 'CCCCCO > CCCCC=O' --by chemistry",
             "search('CCCCCO > CCCCC=O', by='chemistry')",
             "search(db, 'CCCCCO > CCCCC=O', by = 'chemistry')",
             {"q": "CCCCCO > CCCCC=O", "by": "chemistry"}, "hits"),
    Question("stats", {}, "stats", "stats()", server={}),
    Question("list", {"text": "glyc"}, "list glyc", "pathways('glyc')", "list(db, 'glyc')",
             {"q": "glyc"}, prints_lines=True),
    Question("show", {"query": "tca-cycle-human"}, "show tca-cycle-human",
             "show('tca-cycle-human')", "show(db, 'tca-cycle-human')",
             {"q": "tca-cycle-human"}, "steps"),
    Question("align", {"a": "lysine-ecoli", "b": "lysine-arabidopsis"},
             "align lysine-ecoli lysine-arabidopsis", "align('lysine-ecoli', 'lysine-arabidopsis')",
             "align(db, 'lysine-ecoli', 'lysine-arabidopsis')",
             {"q": "lysine-ecoli", "with": "lysine-arabidopsis"}, "mappings"),
    Question("align", {"a": "glycolysis-ecoli", "b": "glycolysis-human", "method": "mimo"},
             "align glycolysis-ecoli glycolysis-human --method mimo",
             "align('glycolysis-ecoli', 'glycolysis-human', method='mimo')",
             "align(db, 'glycolysis-ecoli', 'glycolysis-human', method = 'mimo')",
             {"q": "glycolysis-ecoli", "with": "glycolysis-human", "method": "mimo"}, "mappings"),
    Question("find", {"terms": "pyruvate:*:*"}, "find pyruvate:*:*", "find('pyruvate:*:*')",
             "find(db, 'pyruvate:*:*')", rows="pathways", prints_lines=True),
    Question("similar_reactions", {"reaction": "CCCO > CCC=O"}, "find --like 'CCCO > CCC=O'",
             "similar_reactions('CCCO > CCC=O')", rows="reactions", prints_lines=True),
    Question("terms", {"query": "lysine-ecoli"}, "terms lysine-ecoli", "terms('lysine-ecoli')",
             rows="rows", prints_lines=True),
    Question("compounds", {"text": "pyruvate"}, "compounds pyruvate", "compounds('pyruvate')",
             prints_lines=True),
    Question("why", {"a": "pyruvate", "b": "citrate"}, "why pyruvate citrate",
             "why('pyruvate', 'citrate')"),
    Question("enrich", {"list": ACIDS}, f"enrich --list '{ACIDS}'", f"enrich({ACIDS.split(', ')})",
             "enrich(db, c('citrate', 'isocitrate', 'glyoxylate'))", rows="hits"),
    Question("map", {"source": "lab", "target": "textbook"}, "map lab textbook",
             "map('lab', 'textbook')", "map(db, 'lab', 'textbook')", prints_lines=True),
    Question("cover", {"query": "bin7.tsv"}, "cover bin7.tsv", "cover('bin7.tsv')",
             "cover(db, 'bin7.tsv')", rows="pathways"),
    Question("profile", {"files": "bin7.tsv"}, "profile bin7.tsv", "profile('bin7.tsv').hits",
             "profile(db, 'bin7.tsv')", rows="hits", prints_lines=True),
    Question("matrix", {"organisms": True}, "matrix --organisms", "matrix(organisms=True)",
             "matrix(db, organisms = TRUE)", rows="scores"),
    Question("verify", {}, "verify", "call('verify')"),
]
# fmt: on


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("same")
    for name, content in FILES.items():
        (folder / name).write_text(content)
    with pathdb.open(folder / "pathways.db") as db:
        db.load(pathdb.example(), source="textbook")
        db.load(folder / "structures.tsv", source="lab")
        db.insert(
            {**db.get("textbook:lysine-ecoli"), "source": "lab", "id": "ours", "name": "Ours"}
        )
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


@pytest.fixture(scope="module")
def server(binary, folder):
    command = [binary, "serve", "--port", "0", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder) as process:
        yield json.loads(process.stdout.readline())["url"].rstrip("/")
        process.terminate()


@pytest.fixture(scope="module")
def ask_c(compile_c):
    return [compile_c("bindings/tests/ask.c"), "pathways.db"]


def run_r(code, folder):
    script = f"library(pathdb); db <- pathdb_open('pathways.db')\n{code}"
    return subprocess.check_output(["Rscript", "-"], input=script, text=True, cwd=folder)


@pytest.fixture(scope="module")
def r_answers(folder):
    calls = [question.r for question in QUESTIONS if question.r]
    show = "writeLines(jsonlite::toJSON(pathdb_{}, digits = NA, na = 'null'))"
    lines = run_r("\n".join(map(show.format, calls)), folder).splitlines()
    return dict(zip(calls, map(json.loads, lines), strict=True))


def printed(binary, command):
    output = subprocess.check_output([binary, *shlex.split(command), "--json"])
    return [json.loads(line) for line in output.splitlines()]


def plain(result):
    if isinstance(result, list):
        return [plain(item) for item in result]
    return json.loads(json.dumps(result.to_dict())) if hasattr(result, "to_dict") else result


def as_r_prints(value):
    """To 15 digits."""
    return json.loads(json.dumps(value), parse_float=lambda x: pytest.approx(float(x), rel=1e-14))


def check_schema(value, name):
    """As the schema says, and with no field that it leaves out."""

    def closed(part):
        return {"additionalProperties": False, **part} if "properties" in part else part

    schema = json.loads((ROOT / "schema/results.schema.json").read_text(), object_hook=closed)
    for item in value if isinstance(value, list) else [value]:
        jsonschema.validate(item, {**schema, "$ref": f"#/$defs/{name}"})


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.command)
def test_every_front_end_gives_the_same_answer(question, binary, server, ask_c, r_answers):
    method = question.method
    whole = json.loads(subprocess.check_output([*ask_c, method, json.dumps(question.arguments)]))
    rows = whole[question.rows] if question.rows else whole
    assert rows

    lines = printed(binary, question.command)
    assert lines == (rows if question.prints_lines else [whole])
    check_schema(lines, method)
    if question.prints_lines and question.rows:
        check_schema(whole, f"{method}_answer")

    result = eval(f"db.{question.python}", {"db": pathdb.open("pathways.db")})
    assert plain(result) == (rows if question.prints_lines else whole)
    if question.r:
        assert r_answers[question.r] == as_r_prints(rows)
    if question.server is not None:
        with urlopen(f"{server}/api/{method}?{urlencode(question.server)}") as response:
            assert json.load(response) == whole


def test_every_front_end_gives_the_same_tree(binary, ask_c, folder):
    [tree] = printed(binary, "tree --organisms")
    from_c = json.loads(subprocess.check_output([*ask_c, "tree", '{"organisms": true}']))
    check_schema([tree, from_c], "tree")
    from_python = pathdb.open("pathways.db").tree(organisms=True)
    assert tree["newick"] == from_c["newick"] == from_python.newick
    code = "t <- pathdb_tree(db, organisms = TRUE); writeLines(c(sum(t$edge.length), t$tip.label))"
    length, *labels = run_r(code, folder).splitlines()
    assert labels == re.findall("'(.*?)'", tree["newick"])
    branches = re.findall(r":(\d\.\d+)", tree["newick"])
    assert float(length) == pytest.approx(sum(map(float, branches)))


def test_every_front_end_gives_the_same_error(binary, server, ask_c, folder):
    with pytest.raises(pathdb.NotFoundError, match="did you mean") as caught:
        pathdb.open("pathways.db").search("glycolisis")
    message = str(caught.value)
    from_c = [*ask_c, "search", '{"query": "glycolisis"}']
    advice = "  for the first, type: pathdb search textbook:glycolysis-ecoli\n"
    for command, expected in [
        ([binary, "search", "glycolisis"], f"error: {message}\n{advice}"),
        (from_c, f"not_found: {message}\n"),
    ]:
        assert subprocess.run(command, capture_output=True, text=True).stderr == expected
    code = "cat(tryCatch(pathdb_search(db, 'glycolisis'), pathdb_not_found = conditionMessage))"
    assert run_r(code, folder) == message
    with pytest.raises(HTTPError) as refusal:
        urlopen(f"{server}/api/search?q=glycolisis")
    assert (refusal.value.code, json.load(refusal.value)) == (404, {"error": message})


def test_changes_report_as_the_schema_says(binary):
    for name, arguments in [
        ("load", "structures.tsv --source lab"),
        ("load", "structures.tsv --source lab --replace"),
        ("precompute", ""),
        ("stats", ""),
        ("search", "butanol --explain"),
        ("reindex", ""),
        ("remove", "lab:butanol"),
        ("compact", ""),
    ]:
        [report] = printed(binary, f"--db changed.db {name} {arguments}")
        check_schema(report, name)
    check_schema(pathdb.open("pathways.db").call("export"), "export_answer")
