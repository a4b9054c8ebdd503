"""The package feels like Python, and says what the command says."""

import doctest
import io
import json
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import cobra.io
import jsonschema
import libsbml
import networkx
import pandas
import pathdb
import pytest

ROOT = Path(__file__).resolve().parents[3]
DATA = ROOT.parent / "shared" / "data"


@pytest.fixture
def db(tmp_path):
    with pathdb.open(tmp_path / "pathways.db") as db:
        db.load(pathdb.example(), source="textbook")
        yield db


def command(db, *arguments):
    program = Path(sys.executable).with_name("pathdb")
    output = subprocess.check_output([program, "--db", db.path, *arguments, "--json"])
    return [json.loads(line) for line in output.splitlines()]


def test_the_docstring_runs():
    assert tuple(doctest.testmod(pathdb)) == (0, 2)


def test_results_are_the_commands_objects_and_follow_their_schema(db):
    schema = json.loads((ROOT / "schema" / "results.schema.json").read_text())
    lysine = ["lysine-ecoli", "lysine-arabidopsis"]
    for name, result, arguments in [
        ("search", db.search("glycolysis-ecoli", top=3), ["glycolysis-ecoli", "--top", "3"]),
        ("cover", db.cover("glycolysis-yeast"), ["glycolysis-yeast"]),
        ("align", db.align(*lysine), lysine),
        ("show", db.show("tca-cycle-human"), ["tca-cycle-human"]),
        ("matrix", db.matrix(organisms=True), ["--organisms"]),
        ("find", db.find("pyruvate:*:*")[0], ["pyruvate:*:*"]),
        ("terms", db.terms("lysine-ecoli")[0], ["lysine-ecoli"]),
        ("list", db.pathways("glyc")[0], ["glyc"]),
    ]:
        printed = command(db, name, *arguments)[0]
        assert json.loads(json.dumps(result.to_dict())) == printed
        jsonschema.validate(printed, {**schema, "$ref": f"#/$defs/{name}"})
    table = ROOT / "src" / "example" / "textbook.tsv"
    for name, *arguments in [
        ["stats"],
        ["why", "pyruvate", "L-aspartate"],
        ["load", table],
        ["precompute"],
        ["tree"],
        ["search", "textbook:lysine-ecoli", "--explain"],
    ]:
        jsonschema.validate(command(db, name, *arguments)[0], {**schema, "$ref": f"#/$defs/{name}"})


def test_exports_satisfy_the_schema_and_libsbml(db):
    schema = json.loads((ROOT / "schema" / "pathways.schema.json").read_text())
    jsonschema.validate(json.loads(db.export()), schema)
    document = libsbml.readSBMLFromString(db.export(format="sbml"))
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    assert document.getModel().getNumReactions() >= db.stats()["reactions"]


def test_a_query_is_a_name_a_hit_a_chain_a_list_a_file_or_a_model(db, tmp_path):
    hit = db.search("glycolysis-ecoli").hits[0]
    assert db.search(hit).query == hit.address == "textbook:glycolysis-human"
    assert db.search("L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate").hits[0].query_coverage == 1
    assert db.search({"4.1.3.1", "2.3.3.9"}).hits[0].id == "glyoxylate-cycle-ecoli"
    table = db.export("lysine-ecoli", format="table")
    (tmp_path / "mine é.tsv").write_text(table)
    for file in [tmp_path / "mine é.tsv", str(tmp_path / "mine é.tsv"), io.StringIO(table)]:
        assert db.search(file, by="cosine").hits[0].score == 1
    names = [pathway.name for pathway in db.cover(cobra.io.load_model("textbook")).pathways]
    assert any("lycolysis" in name for name in names) and any("Pentose" in name for name in names)


def test_results_become_tables_graphs_and_pictures(db, tmp_path):
    search = db.search("glycolysis-ecoli", top=3)
    assert list(search.to_pandas()["id"]) == [hit.id for hit in search.hits]
    assert networkx.find_cycle(db.show("tca-cycle-human").to_networkx())
    alignment = db.align("glycolysis-ecoli", "glycolysis-human", k=1)
    assert alignment.to_networkx().number_of_edges() == len(alignment.to_pandas()) == 10
    matrix = db.matrix(db.pathways("glycolysis"), by="cosine")
    assert matrix.to_pandas().loc["textbook:glycolysis-yeast", "textbook:glycolysis-yeast"] == 1
    for result in [search, alignment, matrix, matrix.tree(), db.show("glycolysis-yeast")]:
        assert "<svg" in result._repr_svg_()
        result.save(tmp_path / "result.graphml")
        assert networkx.read_graphml(tmp_path / "result.graphml").number_of_nodes() > 1
        assert pickle.loads(pickle.dumps(result)) == result


def test_errors_are_exceptions_of_their_own_kind(db, tmp_path):
    with pytest.raises(pathdb.NotFoundError, match="glycolysis-ecoli"):
        db.search("glycolisis-ecoli")
    with pytest.raises(pathdb.OptionError, match="jaccard"):
        db.search("glycolysis-ecoli", by="jaccard")
    with pytest.raises(pathdb.OptionError, match="max_chian"):
        db.align("glycolysis-ecoli", "glycolysis-human", max_chian=2)
    (tmp_path / "cut.sbml").write_text('<sbml level="3">\n<model>\n<listOfSpecies>')
    with pytest.raises(pathdb.InputError) as caught:
        db.load(tmp_path / "cut.sbml")
    assert caught.value.file.endswith("cut.sbml") and isinstance(caught.value, ValueError)
    with pytest.raises(pathdb.DamagedError):
        pathdb.open(tmp_path / "cut.sbml")
    with pytest.raises(pathdb.ReadOnlyError):
        pathdb.open(db.path, read_only=True).remove("glycolysis-ecoli")
    with pytest.warns(pathdb.DataWarning, match="nearest: pyruvate"):
        db.find(substrate="piruvate")
    db.close()
    with pytest.raises(pathdb.ClosedError):
        db.stats()


def test_a_transaction_commits_all_or_nothing(db):
    mine = {**db.get("textbook:lysine-ecoli"), "source": "lab"}
    with pytest.raises(pathdb.NotFoundError), db.transaction() as changes:
        changes.insert(mine)
        changes.remove("textbook:nothing")
    assert "lab:lysine-ecoli" not in db and db.get("lab:lysine-ecoli") is None

    with db.transaction() as changes:
        changes.insert(mine)
        assert changes.remove("textbook:lysine-ecoli") == 1
        assert "textbook:lysine-ecoli" in db
        with pytest.raises(pathdb.BusyError):
            pathdb.open(db.path, timeout=0).remove("textbook:*")
    assert db.get("lab:lysine-ecoli") == mine and not db.contains("textbook:lysine-ecoli")
    with pytest.raises(pathdb.ClosedError):
        changes.remove("lab:*")


def test_a_source_is_replaced_by_a_data_frame_and_listed_in_pages(db):
    everything = db.pathways()
    assert db.pathways(after=everything[1], limit=2) == everything[2:4]
    row = dict(pathway="lysine-ecoli", substrate="pyruvate", enzyme="1.1.1.27", product="L-lactate")
    report = db.load(pandas.DataFrame([row]), source="textbook", replace=True)
    assert (report.replaced, report.removed) == (1, len(everything) - 1)
    assert [pathway.steps for pathway in pathdb.open(db.path, cache_size=0).pathways()] == [1]


def test_lists_and_genomes_come_as_python_has_them(db, tmp_path):
    acids = ["citrate", "isocitrate", "glyoxylate"]
    (tmp_path / "acids.txt").write_text("\n".join(acids))
    enrichment = db.enrich(acids)
    assert (
        db.show(enrichment.hits[0]).id == enrichment.to_pandas().id[0] == "glyoxylate-cycle-ecoli"
    )
    frame = pandas.DataFrame({"name": acids, "change": [2.5, 1.5, 3.0]})
    for given in [set(acids), ", ".join(acids), frame, frame.name, str(tmp_path / "acids.txt")]:
        assert db.enrich(given).hits == enrichment.hits
    assert db.enrich(acids, background=[*acids, "pyruvate"]).background_size == 4

    profile = db.profile({"bin.1": ["4.1.3.1", "2.3.3.9"], "bin.2": ["2.7.1.11"]})
    shares = profile.to_pandas()["textbook:glyoxylate-cycle-ecoli"]
    assert shares["bin.1"] > shares["bin.2"] == 0 and "<svg" in profile.to_svg()
    assert set(profile.hits.to_pandas().genome) == {"bin.1", "bin.2"}


def test_options_reach_the_library_by_name(db):
    assert db.search("glycolysis-ecoli", matches=False).hits[0].matches == []
    assert db.align("lysine-ecoli", "lysine-arabidopsis", slack=float("inf")).score > 0
    with pytest.raises(pathdb.OptionError, match=r"`top`.*-1"):
        db.search("glycolysis-ecoli", top=-1)
    with pytest.warns(pathdb.DataWarning, match="taken for a compound") as caught:
        db.search("pyruvate")
    assert caught[0].filename == __file__


def test_networks_align_from_graphs_pairs_and_the_store(db):
    yeast = networkx.Graph([("CDC28", "CLB2"), ("CLB2", "CDC20")], name="yeast")
    human = [("CDK1", "CCNB1"), ("CCNB1", "FZR1")]
    scores = [("CDC28", "CDK1", 370)]
    direct = pathdb.align_networks([yeast, human], scores)
    assert direct.sets == [["CDC20", "FZR1"], ["CDC28", "CDK1"], ["CLB2", "CCNB1"]]
    assert len(direct.to_pandas()) == 6 and direct.to_networkx().number_of_edges() == 3
    db.load_networks({"yeast": yeast, "human": human}, scores)
    assert db.align_networks(["yeast", "human"]).sets == direct.sets
    assert pathdb.align_networks([yeast, human], scores, physical_only=False).sets == direct.sets


def test_ctrl_c_stops_long_work_that_runs_without_the_gil():
    with pathdb.open() as db:
        db.load(DATA / "kegg" / "ec-2010.tar.gz")
        everything = db.pathways() * 20
        # A shell's background jobs start with Ctrl-C ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The timer can only fire if the GIL is free. The matrix is nine million alignments.
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            db.matrix(everything, by="align")
        assert db.search("ec00010", top=1).hits


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("embed_a_store", "100% of my steps"),
        ("annotate_a_model", "lycolysis"),
        ("tree_of_organisms", "'Homo sapiens':"),
    ],
)
def test_examples_run(example, expected):
    script = ROOT / "examples" / f"{example}.py"
    assert expected in subprocess.check_output([sys.executable, script], text=True)
