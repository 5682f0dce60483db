use std::io::{BufRead, BufReader, Write};

use flate2::write::GzEncoder;

use crate::support::{Scratch, pets_corpus};

const BATCH: [&str; 4] = ["batch", "-g", "pets.gsy", "-q"];

fn statuses(input: &[u8], flags: &[&str]) -> (Vec<String>, String) {
    let run = Scratch::with_pets().run_with_input(&[&BATCH, flags].concat(), input).expect_code(0);
    let records = run.records();
    (records.iter().map(|it| it["status"].as_str().unwrap().to_owned()).collect(), run.stderr)
}

#[test]
fn output_is_in_order_and_the_same_for_every_thread_count() {
    let (scratch, corpus) = (Scratch::with_pets(), pets_corpus(1_500));
    scratch.write("c.txt", &corpus);
    let alone = scratch.run(&[&BATCH[..], &["c.txt", "--threads", "1"]].concat()).expect_code(0);
    let records = alone.records();
    assert!(records.iter().map(|it| it["input"].as_str().unwrap()).eq(corpus.lines()));
    assert!(records.iter().map(|it| it["id"].as_u64().unwrap()).eq(1..=1_500));
    for (source, threads) in [("c.txt", "2"), ("c.txt", "7"), ("-", "3")] {
        let call = [&BATCH[..], &[source, "--threads", threads]].concat();
        assert!(scratch.run_with_input(&call, &corpus) == alone, "{source} on {threads} threads");
    }
}

#[test]
fn answers_each_line_before_the_next_comes() {
    let scratch = Scratch::with_pets();
    for threads in ["1", "3"] {
        let mut child = scratch.command(&BATCH).args(["--threads", threads]).spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for sentence in ["x", "kim sleeps", "cats purr"] {
            writeln!(child.stdin.as_ref().unwrap(), "{sentence}").unwrap();
            assert!(answers.next().unwrap().unwrap().contains(sentence));
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let scratch = Scratch::with_pets();
    scratch.write("c.txt", pets_corpus(5_000));
    for threads in ["1", "2"] {
        let call = ["batch", "-g", "pets.gsy", "c.txt", "--threads", threads];
        let mut child = scratch.command(&call).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn ends_with_a_summary() {
    let run =
        Scratch::with_pets().run_with_input(&BATCH[..3], "kim sleeps\nkim purr\nx\ncats purr");
    assert!(run.stderr.starts_with("4 sentences in "), "{}", run.stderr);
    assert!(run.stderr.ends_with(": 2 parsed, 1 with no reading, 1 with an unknown word\n"));
}

#[test]
fn how_a_corpus_was_saved_makes_no_difference() {
    let scratch = Scratch::with_pets();
    let batch = |bytes: &[u8], flags: &[&str]| {
        scratch.write("c", bytes);
        scratch.run(&[&BATCH[..], &["c"], flags].concat())
    };
    let text = "zoë sleeps\ncats purr\n";
    let expected = batch(text.as_bytes(), &[]);
    assert_eq!(expected.stdout.matches("\"parsed\"").count(), 2);
    let marked = format!("\u{feff}{text}");
    let zipped = |text: &str| {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let variants: [Vec<u8>; 10] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n\n \n").into(),
        text.replace('ë', "e\u{308}").into(),
        text.replace(' ', "\u{a0}").into(),
        text.trim_end().into(),
        text.split_inclusive('\n').flat_map(zipped).collect(),
    ];
    for variant in variants {
        assert_eq!(batch(&variant, &[]), expected, "{variant:?}");
    }
    let mac = b"zo\x91 sleeps\ncats purr\n";
    assert_eq!(batch(mac, &["--encoding", "macintosh"]), expected);
    assert_eq!(batch(text.as_bytes(), &["--encoding", "macintosh"]), expected);
    let guessed = batch(b"\nzo\xeb sleeps\ncats purr\n", &[]);
    assert_eq!(guessed.stdout, expected.stdout);
    assert!(
        guessed.stderr.contains("c: line 2: not UTF-8") && guessed.stderr.contains("--encoding")
    );

    assert!(batch(&zipped(text)[..20], &[]).expect_code(2).stderr.contains("cannot read `c`"));
    assert!(batch(b"\xfd7zXZ\0\0", &[]).expect_code(2).stderr.contains("xz"));
}

#[test]
fn either_apostrophe_finds_a_word() {
    let input = "o'hara sleeps\no’hara sleeps\nka’a sleeps\nka'a sleeps";
    assert_eq!(statuses(input.as_bytes(), &[]).0, ["parsed"; 4]);
}

#[test]
fn one_bad_line_never_ends_a_batch() {
    let long = "kim ".repeat(1 << 20);
    let lines = [b"\xff\xc0".as_slice(), long.as_bytes(), &long.as_bytes()[..8_000], b"a\0\x1b"];
    let input = [b"cats purr\n", &lines.join(&b'\n')[..], b"\nkim sleeps"].concat();
    let (found, warnings) = statuses(&input, &["--encoding", "utf-8"]);
    assert_eq!(found, ["parsed", "limit", "limit", "limit", "unknown-word", "parsed"]);
    assert!(warnings.contains("line 2: the line is not valid UTF-8"), "{warnings}");
}

#[test]
fn diff_tells_gained_lost_and_changed_apart() {
    let scratch = Scratch::with_pets();
    let edited = scratch.read("pets.gsy").replace("CASE ~nom", "CASE nom").replace("np | vp", "vp");
    scratch.write("edited.gsy", edited.replace("rule both", "rule pair"));
    let shared = "her sleeps\nkim sees her\nkim sees cats with cats\nkim and kim purr\n";
    scratch.write("a.txt", format!("kim purr\n{shared}kim sleeps\nkim sleeps"));
    scratch.write("b.txt", format!("{shared}kim sleeps\ncats purr\nkim sleeps"));
    scratch.run(&["batch", "-g", "pets.gsy", "a.txt", "-o", "a.jsonl"]).expect_code(0);
    scratch.run(&["batch", "-g", "pets.gsy", "a.txt", "-o", "a/"]).expect_code(0);
    scratch.run(&["batch", "-g", "edited.gsy", "b.txt", "-o", "b.jsonl"]).expect_code(0);
    let expected = "\
gained  1: her sleeps  (no-parse -> 1 reading)
lost    2: kim sees her  (1 reading -> no-parse)
changed 3: kim sees cats with cats  (2 readings -> 1 reading)
changed 4: kim and kim purr  (other derivations)
added   6: cats purr  (1 reading)
removed 1: kim purr  (no-parse)

1 gained, 1 lost, 2 changed, 1 added, 1 removed, 2 the same
";
    assert_eq!(scratch.run(&["diff", "a.jsonl", "b.jsonl"]).expect_code(0).stdout, expected);
    assert_eq!(
        scratch.run(&["diff", "a", "b.jsonl", "--exit-code"]).expect_code(1).stdout,
        expected
    );
    scratch.run(&["diff", "a", "a.jsonl", "--exit-code"]).expect_code(0);
    let records = scratch.run(&["diff", "a.jsonl", "b.jsonl", "--format", "json"]).records();
    assert_eq!([&records[3]["change"], &records[3]["differs_in"]], ["changed", "derivations"]);
    assert!(scratch.run(&["diff", "a.jsonl", "a.txt"]).expect_code(2).stderr.contains("line 1"));
}

#[test]
fn a_profile_keeps_its_numbers_and_judgments() {
    let scratch = Scratch::with_pets();
    scratch
        .write("p/relations", "item:\n  i-id :integer :key\n  i-wf :integer\n  i-input :string\n");
    scratch.write("p/item", "10@1@a\\sb\\\\s\" sleeps\n20@0@kim purr\n30@2@x\n");
    let records = scratch.run(&[&BATCH[..], &["p"]].concat()).records();
    assert_eq!(Vec::from_iter(records.iter().map(|it| &it["id"])), [10, 20, 30]);
    assert_eq!([&records[0]["input"], &records[0]["status"]], ["a@b\\s\" sleeps", "parsed"]);
    scratch.run(&[&BATCH[..], &["p", "--format", "tsdb", "-o", "q"]].concat()).expect_code(0);
    assert_eq!(scratch.read("q/item"), scratch.read("p/item"));
    scratch.run(&["test", "-g", "pets.gsy", "q"]).expect_code(0);
}

#[test]
fn diff_sees_a_change_in_a_term_and_none_in_how_a_record_was_saved() {
    let scratch = Scratch::new();
    for verb in ["row", "swim"] {
        scratch.write("g.fcfg", format!("S[SEM=<{verb}(zoe)>] -> 'zoë' 'rows'"));
        let records = scratch.run_with_input(&["batch", "-g", "g.fcfg", "-"], "zoë rows").stdout;
        scratch.write(&format!("{verb}.jsonl"), &records);
        scratch.write(&format!("{verb}-nfd.jsonl"), records.replacen('ë', "e\u{308}", 1));
    }
    let diff = |a, b| scratch.run(&["diff", "--exit-code", "--format", "json", a, b]);
    assert_eq!(diff("row.jsonl", "swim.jsonl").expect_code(1).records()[0]["differs_in"], "term");
    diff("row.jsonl", "row-nfd.jsonl").expect_code(0);
}
