//! Takes lines of input through the parser.

use std::sync::OnceLock;

use super::offsets::tokenise_as_written;
use super::record::{UnknownWord, complaint, unknown_words};
use super::{Line, Record};
use crate::chart::share::SharedMemory;
use crate::chart::{Parsed, Pipeline};
use crate::grammar::token::Token;
use crate::grammar::{Compiled, Limit};
use crate::lexical::suggest::Vocabulary;
use crate::lexical::typography::clean;
use crate::lexical::yy::{read_yy, read_yy_with_rules};
use crate::render::udf::Details;

/// How a sentence is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SentenceFormat {
    /// As text, for the grammar to cut into tokens.
    #[default]
    Text,
    /// As a lattice of tokens in DELPH-IN's YY format.
    Yy,
    /// The same, where a token that names spelling rules is a stem with those rules.
    YyWithRules,
}

/// A line that cannot be read is given up, like one that meets a limit.
pub fn tokens_of(
    grammar: &Compiled,
    line: &Line,
    format: SentenceFormat,
) -> Result<Vec<Token>, Limit> {
    if let Some(fault) = &line.fault {
        return Err(Limit::Lexical(fault.clone()));
    }
    match format {
        SentenceFormat::Text => tokenise_as_written(grammar, &line.text),
        SentenceFormat::Yy => read_yy(&clean(&line.text)).map_err(Limit::Lexical),
        SentenceFormat::YyWithRules => {
            read_yy_with_rules(&clean(&line.text)).map_err(Limit::Lexical)
        }
    }
}

/// A parser that knows how its input is written.
pub struct Reader<'g> {
    pub parser: Pipeline<'g>,
    /// What the derivations in records say.
    pub details: Details,
    pub format: SentenceFormat,
    memory: SharedMemory,
    vocabulary: OnceLock<Vocabulary<'g>>,
}

impl<'g> Reader<'g> {
    pub fn new(parser: Pipeline<'g>, format: SentenceFormat) -> Self {
        let memory = SharedMemory::new(&parser.options);
        Self { parser, details: Details::default(), format, memory, vocabulary: OnceLock::new() }
    }

    /// `is_parallel` spreads the sentence over threads.
    pub fn parse(&self, line: &Line, is_parallel: bool) -> Parsed {
        let parse = |bytes| {
            let mut parser = self.parser.clone();
            parser.options.max_memory = bytes;
            parser.parse(tokens_of(parser.grammar, line, self.format), is_parallel)
        };
        self.memory.run(is_parallel, parse, Parsed::is_out_of_memory)
    }

    fn unknown_words<'a>(&self, parse: &'a Parsed) -> Vec<UnknownWord<'a>> {
        let vocabulary = || Vocabulary::new(self.parser.workers.grammar);
        unknown_words(parse, |word| self.vocabulary.get_or_init(vocabulary).suggestions(word))
    }

    /// The limit that a sentence reached, or its unknown words.
    pub fn complaint(&self, parse: &Parsed) -> Option<String> {
        complaint(parse.limit(), &self.unknown_words(parse))
    }

    pub fn record<'a>(&'a self, id: u64, line: &'a Line, parse: &'a Parsed) -> Record<'a> {
        Record {
            label: line.label(),
            ..Record::new(id, &line.text, parse, self.unknown_words(parse), self.details)
        }
    }
}
