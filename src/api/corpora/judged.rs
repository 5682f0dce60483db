//! A corpus's sentences with their judgments, for a caller that runs them itself.

use super::{Corpus, CorpusError, Sentence};
use crate::corpus::layout::Purpose;
use crate::corpus::{Judged, Judgment};

/// A sentence, and what its corpus says that it should get.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JudgedSentence {
    sentence: Sentence,
    judgment: Option<Judgment>,
    section: Option<String>,
}

impl Corpus {
    /// Reads it as [`Parser::test`](crate::Parser::test) does, without comments, headings and glosses.
    ///
    /// ```
    /// use gainsay::corpora::Corpus;
    ///
    /// let judged = Corpus::from_reader("weather", "it rains\n*rains it\n".as_bytes()).judged()?;
    /// assert_eq!(judged[1].sentence().text(), "rains it");
    /// assert_eq!(judged[1].is_grammatical(), Some(false));
    /// # Ok::<(), gainsay::corpora::CorpusError>(())
    /// ```
    pub fn judged(self) -> Result<Vec<JudgedSentence>, CorpusError> {
        let format = self.0.origin.sentence_format;
        let (mut sentences, mut heading) = (Vec::new(), None);
        for line in self.0.read(Purpose::Judgments).lines() {
            let (judgment, line) = match Judged::read(line?) {
                Judged::Sentence(judgment, line) => (Some(judgment), line),
                Judged::Doubtful(line) => (None, line),
                Judged::Section(name) => {
                    heading = Some(name);
                    continue;
                }
                Judged::Heading(line) => {
                    heading = Some(line.text.trim_end_matches(':').into());
                    continue;
                }
                Judged::Comment | Judged::Gloss(_) => continue,
            };
            let own_section = line.annotation.as_ref().and_then(|it| it.section.clone());
            let section = own_section.or_else(|| heading.clone());
            sentences.push(JudgedSentence {
                sentence: Sentence::of(line, format),
                judgment,
                section,
            });
        }
        Ok(sentences)
    }
}

impl JudgedSentence {
    /// The sentence, without its mark.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The name of the section that it stands in.
    pub fn section(&self) -> Option<&str> {
        self.section.as_deref()
    }

    /// Whether it should have a reading. `None` if it is marked as doubtful.
    pub fn is_grammatical(&self) -> Option<bool> {
        self.judgment.map(Judgment::is_good)
    }

    /// How many readings it should have, if the corpus gives a number.
    pub fn expected_readings(&self) -> Option<u128> {
        if let Some(Judgment::Readings(count)) = self.judgment { Some(count) } else { None }
    }

    /// Whether a parse of it is as its judgment demands. `None` if it is marked as doubtful.
    pub fn is_met_by(&self, parse: &crate::Parse<'_>) -> Option<bool> {
        Some(self.judgment?.is_met_by(parse.count_at_least() > 0, parse.count()))
    }
}
