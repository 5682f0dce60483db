"""`gainsay.delphin` under PyDelphin."""

from pathlib import Path

from delphin import commands, derivation, itsdb, mrs

import gainsay
import gainsay.delphin

SENTENCES = ["She watches him.", "She watch him.", "She watches herself.", 'The a@b \\s "x".']


def test_a_reading_gives_pydelphins_objects():
    reading = gainsay.Parser(gainsay.Grammar.english()).parse("Kim saw the dog.")[0]
    meaning, tree = reading.delphin_mrs(), reading.delphin_derivation()
    assert isinstance(meaning, mrs.MRS) and mrs.is_well_formed(meaning)
    assert isinstance(tree, derivation.Derivation) and tree.entity == reading.name
    assert [it.form for it in tree.terminals()] == reading.words


def test_a_test_suite_is_parsed_and_then_generated_from(project):
    Path("items.txt").write_text("\n".join(SENTENCES))
    Path("relations").write_text(RELATIONS)
    commands.mkprof("parsed", source="items.txt", schema="relations", quiet=True)
    with gainsay.delphin.Parser(project / "grammars/tdl/ace/config.tdl", max_results=1) as parser:
        itsdb.TestSuite("parsed").process(parser)

    parsed = itsdb.TestSuite("parsed")
    expected = gainsay.Parser(parser.grammar).parse_many(SENTENCES)
    assert [it["readings"] for it in parsed["parse"]] == [len(it) for it in expected]
    assert "unknown word" in parsed["parse"][3]["error"] and parsed["run"][0]["start"]
    for item, parse in zip(parsed.processed_items(), expected, strict=True):
        assert [it.mrs() for it in item.results()] == [it.delphin_mrs() for it in parse[:1]]
        assert all(it.derivation().is_root() and it.tree() for it in item.results())

    commands.mkprof("generated", source="parsed", quiet=True)
    generated = itsdb.TestSuite("generated")
    generated.process(gainsay.delphin.Generator(parser.grammar), source=parsed)
    assert generated["result"][0]["surface"] == "She watches him"


def test_a_response_has_tokens_and_errors():
    english = gainsay.Grammar.english()
    parser = gainsay.delphin.Parser(english, max_words=3, count=False)
    tokens = parser.interact("Kim sleeps").tokens().tokens
    assert [it.form for it in tokens] == ["Kim", "sleeps"]
    too_long = parser.interact("Kim saw the dog")
    assert too_long["readings"] == 0 and "3" in too_long["error"]
    assert "expected" in gainsay.delphin.Generator(english).interact("[ oops")["error"]


RELATIONS = """item:
  i-id :integer :key
  i-input :string

run:
  run-id :integer :key
  application :string
  start :date
  end :date

parse:
  parse-id :integer :key
  run-id :integer :key
  i-id :integer :key
  readings :integer
  error :string

result:
  parse-id :integer :key
  result-id :integer
  derivation :string
  surface :string
  tree :string
  mrs :string
  flags :string
"""
