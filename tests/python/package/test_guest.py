"""The package among threads, signals and other processes."""

import gc
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import gainsay
from gainsay import Generator, Grammar, Parser, Structure

PAIRS = "S -> S S | 'a'"


def run(script):
    """In a new interpreter. The timeout turns a hang into a failure."""
    prelude = f"from gainsay import *\npairs = Grammar.from_string({PAIRS!r})\n"
    command = [sys.executable, "-c", prelude + script]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=90).stdout


def copy(value):
    return pickle.loads(pickle.dumps(value))


def test_nltk_and_pydelphin_are_optional():
    assert run("import sys; print({'nltk', 'delphin'} & set(sys.modules))") == "set()\n"


@pytest.mark.parametrize(
    "call",
    [
        "parser.parse(long)",
        "parser.parse_many([long] * 9)",
        "parser.why(long)",
        "parser.parse(long[:30])[10**12]",
        "Generator(pairs, **endless).sample(10**9, max_words=10**6)",
    ],
)
def test_ctrl_c_interrupts_and_the_work_stops(call):
    # The signal comes from another thread, which can run only if the GIL is released. With one
    # worker, the last parse can start only once the interrupted work has ended.
    script = f"""
import os, signal, threading
os.environ["RAYON_NUM_THREADS"] = "1"
signal.signal(signal.SIGINT, signal.default_int_handler)
endless = dict(timeout=None, max_edges=10**15)
parser, long = Parser(pairs, max_words=9000, **endless), ["a"] * 2000
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print(len(parser.parse("a a a")))
"""
    assert run(script) == "2\n"


def test_threads_share_a_parser_and_a_parse():
    parser = Parser(Grammar.from_string(PAIRS))
    parse = parser.parse(["a"] * 8)
    expected = [it.derivation for it in parser.parse(["a"] * 8)]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda it: parse[it].derivation, range(429))) == expected
        counts = pool.map(lambda it: len(parser.parse(["a"] * it)), [3, 4, 5] * 30)
        assert list(counts) == [2, 5, 14] * 30


def test_objects_outlive_their_parser():
    parse = Parser(Grammar.from_string("S[F=f] -> S S | 'a'")).parse(["a"] * 6)
    readings, structure = iter(parse), parse[0].structure
    del parse
    gc.collect()
    assert structure["F"] == "f" and len([it.derivation for it in readings]) == 42


def test_a_pickled_grammar_needs_no_files(project):
    shutil.copytree(project / "grammars/tdl", "tdl")
    parser = Parser(Grammar.load("tdl/ace/config.tdl"), listed=1)
    lines = Path("tdl/binding.txt").read_text().splitlines()
    sentence = next(it for it in lines if it[:1].isalpha() and parser.parse(it))
    Path("parser.pickle").write_bytes(pickle.dumps(parser))
    shutil.rmtree("tdl")
    script = "import pickle; parser = pickle.load(open('parser.pickle', 'rb'))"
    output = run(f"{script}; print(parser.parse({sentence!r}).to_json())")
    assert output.strip() == parser.parse(sentence).to_json()


def test_a_pickle_from_another_build_reads_the_files_again():
    Path("a.cfg").write_text(PAIRS)
    restore, (identity, origin, compiled) = Grammar.load("a.cfg").__reduce__()
    assert restore(identity, origin, compiled[::-1]).words == ["a"]
    Path("a.cfg").unlink()
    with pytest.raises(gainsay.GrammarError, match="another build"):
        restore("another identity", origin, compiled[::-1])


def test_results_and_errors_are_pickled():
    english = Grammar.english()
    parser = Parser(english)
    reading = parser.parse("Kim saw the dog in the park.")[1]
    assert copy(english) is english and copy(reading).derivation == reading.derivation
    assert copy(reading.mrs) == reading.mrs
    assert list(copy(Generator(Grammar.from_string(PAIRS))).sentences(2)) == ["a", "a a"]
    assert copy(Structure("[A ~a]")) == Structure("[A ~a]")
    assert copy(parser.why("Kim sleep.")).explanations == parser.why("Kim sleep.").explanations
    with pytest.raises(gainsay.GrammarError) as caught:
        Grammar.from_string("\ntype a := b;")
    assert (copy(caught.value).line, str(copy(caught.value))) == (2, str(caught.value))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(method):
    parser = Parser(Grammar.from_string(PAIRS))
    # This starts the threads that a forked child does not have.
    assert parser.parse("a a a a")
    with multiprocessing.get_context(method).Pool(2) as pool:
        parses = pool.map_async(parser.parse, ["a a a", "a a a a", "b"]).get(timeout=60)
    assert [len(it) for it in parses] == [2, 5, 0]


def test_spark():
    Path("a.cfg").write_text(PAIRS)
    script = """
import os, sys
os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost")
os.environ.update(PYSPARK_PYTHON=sys.executable)
from pyspark import SparkConf, SparkContext
settings = SparkConf().set("spark.ui.enabled", "false").set("spark.driver.bindAddress", "127.0.0.1")
parser = Parser(Grammar.load("a.cfg"))
os.remove("a.cfg")
with SparkContext("local[2]", conf=settings) as spark:
    print(spark.parallelize(["a a a", "a a a a"], 2).map(lambda it: len(parser.parse(it))).collect())
"""
    assert run(script).endswith("[2, 5]\n")


def test_memory_stays_flat():
    script = f"""
import os
os.environ["RAYON_NUM_THREADS"] = "1"
parser = Parser(pairs)
def megabytes_after(calls):
    for number in range(calls):
        parse = parser.parse(["a", "a" if number % 2 else str(number + calls)])
        [reading.children[0].structure["*type*"] for reading in parse]
    return int(open("/proc/self/statm").read().split()[1]) * {os.sysconf("SC_PAGESIZE")} / 1e6
print(-megabytes_after(5_000) + megabytes_after(100_000))
"""
    assert float(run(script)) < 5
