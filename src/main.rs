use std::io::BufRead;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let value = |flag: &str| {
        arguments.iter().position(|argument| argument == flag).map(|at| &arguments[at + 1])
    };
    let grammar =
        gainsay::Grammar::load(value("-g").expect("-g names a grammar")).unwrap_or_else(|error| {
            eprintln!("{error}");
            std::process::exit(2)
        });
    grammar.warnings().iter().for_each(|warning| eprint!("{warning}"));
    let mut options = gainsay::Options::default();
    options.count = !arguments.iter().any(|argument| argument == "--no-count");
    options.max_results =
        value("--max-results").map_or(10, |count| count.parse().expect("a number"));
    let parser = gainsay::Parser::with_options(&grammar, options);
    for line in std::io::stdin().lock().lines().map_while(Result::ok) {
        let parse = parser.parse(&line);
        let result = |it: gainsay::Reading| serde_json::json!({"derivation": it.derivation(), "score": it.score(), "mrs": it.mrs()});
        let results: Vec<_> = parse.readings().map(result).collect();
        let status = format!("{:?}", parse.status()).to_lowercase();
        println!(
            "{}",
            serde_json::json!({"status": status, "limit": parse.limit(), "readings": parse.count().map(|count| count as u64), "results": results})
        );
    }
}
