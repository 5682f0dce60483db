//! Cuts a TDL file into statements, so that an error costs only the one it is in.

use std::mem::discriminant;

use lalrpop_util::ParseError;
use logos::Logos;

use super::affix;
use super::grammar::DefinitionParser;
use super::lexer::{Lexer, TdlToken, fault, length_before, unescape};
use super::passage::Passage;
use super::salvage::{Salvaged, Salvager};
use crate::base::limits::NESTING_DEPTH;
use crate::source::{Diagnostic, Diagnostics, SourceFile, Span, Text};
use crate::syntax::ast::{Affix, Expr, LetterSetDef, Name};
use crate::syntax::build::too_deep;
use crate::syntax::configure::Setting;
use crate::syntax::errors::syntax_error;

/// What a definition defines, by the `:begin` that it stands under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Environment {
    Config,
    /// In the grammar, but under no `:begin`.
    Outside,
    Types,
    Instances(InstanceStatus),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InstanceStatus {
    Plain,
    Entry,
    GenericEntry,
    Rule,
    LexicalRule,
    TokenMapping,
    LexicalFiltering,
    Label,
    Idiom,
    Trigger,
    PostGeneration,
    /// Of use only in transfer.
    Unused,
}

const STATUSES: [(&str, InstanceStatus); 13] = [
    ("instance", InstanceStatus::Plain),
    ("lex-entry", InstanceStatus::Entry),
    ("generic-lex-entry", InstanceStatus::GenericEntry),
    ("rule", InstanceStatus::Rule),
    ("lex-rule", InstanceStatus::LexicalRule),
    ("token-mapping-rule", InstanceStatus::TokenMapping),
    ("lexical-filtering-rule", InstanceStatus::LexicalFiltering),
    ("tree-node-label", InstanceStatus::Label),
    ("post-generation-mapping-rule", InstanceStatus::PostGeneration),
    ("trigger-rule", InstanceStatus::Trigger),
    ("fixup-rule", InstanceStatus::Unused),
    ("cleanup-rule", InstanceStatus::Unused),
    ("idiom-rule", InstanceStatus::Idiom),
];

impl InstanceStatus {
    pub fn named(name: &str) -> Option<Self> {
        STATUSES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|&(_, status)| status)
    }
}

pub enum Directive {
    Begin(Environment),
    /// With what it ends, if it says.
    End(Option<Environment>),
}

pub struct TdlDefinition {
    pub name: Name,
    pub doc: Option<Text>,
    pub is_addendum: bool,
    pub affix: Option<Affix>,
    pub body: Expr,
}

pub enum TdlStatement {
    Include(Name),
    Setting(Setting),
    LetterSet(LetterSetDef),
    TdlDefinition(Box<TdlDefinition>),
    /// Only in a draft, as are the next two: a definition that does not parse.
    Unreadable(Span),
    /// As much of that definition as can be made out.
    StandIn(Box<TdlDefinition>),
    /// A directive or a setting that does not parse, and may have named whole files.
    UnreadableDirective,
}

#[derive(Clone, Copy)]
pub struct Strictness {
    /// False if the LKB's script lists the file: only the LKB reads `: +` as `:+`.
    pub is_for_ace: bool,
    /// A malformed definition never takes the next one with it, and leaves a stand-in.
    pub is_draft: bool,
}

/// The statements of a file that is included in `environment`, each with its own environment.
pub fn read(
    file: &SourceFile,
    environment: Environment,
    Strictness { is_for_ace, is_draft }: Strictness,
    diagnostics: &mut Diagnostics,
) -> Vec<(Environment, TdlStatement)> {
    let lexer = TdlToken::lexer(&file.text);
    let (begun, tokens, statements) = (Vec::new(), Vec::new(), Vec::new());
    let mut reader = Reader {
        file,
        lexer,
        is_for_ace,
        outermost: environment,
        begun,
        tokens,
        statements,
        diagnostics,
    };
    // ACE starts no statement in the middle of a line, or of lines that it takes for one.
    let (mut line_start, mut salvaged_to) = (StatementStart::default(), 0);
    while let Some(first) = reader.lexer.next() {
        let (span, start) = (reader.span(), reader.lexer.span().start);
        let before = file.text[..start].trim_end_matches([' ', '\t']);
        let is_open_comment = reader.lexer.slice().starts_with("#|");
        if is_open_comment || before.is_empty() || before.ends_with(['\n', '#']) {
            line_start = StatementStart {
                start,
                statements: reader.statements.len(),
                begun: reader.begun.clone(),
            };
        }
        let is_directive = matches!(first, Ok(TdlToken::Keyword(_)))
            || reader.environment() == Environment::Config;
        let result = match first {
            Ok(TdlToken::Keyword(keyword)) => reader.directive(keyword),
            Ok(TdlToken::LetterSet(text)) => {
                affix::letter_set(text, span).map(|set| reader.add(TdlStatement::LetterSet(set)))
            }
            Ok(TdlToken::Name(name)) if reader.environment() == Environment::Config => {
                reader.setting(Name { text: name.into(), span }).map(|it| reader.add(it))
            }
            _ if reader.environment() == Environment::Config => {
                Err(Diagnostic::error(span, "expected the name of a setting"))
            }
            _ => match reader.definition(first) {
                Err(error) if is_draft => reader.cut_off(start, error),
                result => result.map(|it| reader.add(it)),
            },
        };
        match result {
            Ok(()) => continue,
            Err(error) if line_start.start < salvaged_to => reader.diagnostics.push(error),
            Err(error) => salvaged_to = reader.salvage(&line_start, error),
        }
        if is_draft && reader.diagnostics.iter().last().is_some_and(|it| it.is_error) {
            match is_directive {
                true => reader.add(TdlStatement::UnreadableDirective),
                false => reader.note_unreadable(start..reader.lexer.span().end.max(start)),
            }
        }
    }
    for &(_, span) in &reader.begun {
        let warning = Diagnostic::warning(span, "this `:begin` has no `:end` in its file");
        reader.diagnostics.push(warning);
    }
    reader.statements
}

/// Where a statement starts, and what had been read by then.
#[derive(Default)]
struct StatementStart {
    start: usize,
    statements: usize,
    begun: Vec<(Environment, Span)>,
}

pub(super) struct Reader<'a> {
    pub file: &'a SourceFile,
    pub lexer: Lexer<'a>,
    is_for_ace: bool,
    /// The environment under none of the file's own `:begin`s.
    outermost: Environment,
    begun: Vec<(Environment, Span)>,
    statements: Vec<(Environment, TdlStatement)>,
    /// The tokens of the definition being read.
    tokens: Vec<(u32, TdlToken<'a>, u32)>,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn span(&self) -> Span {
        self.file.span(self.lexer.span())
    }

    fn environment(&self) -> Environment {
        self.begun.last().map_or(self.outermost, |&(inner, _)| inner)
    }

    pub fn add(&mut self, statement: TdlStatement) {
        self.statements.push((self.environment(), statement));
    }

    /// Reads the malformed text from `mark` on as ACE does, or else reports `error`. Gives the
    /// position at which ACE takes it to end.
    fn salvage(&mut self, mark: &StatementStart, error: Diagnostic) -> usize {
        let start = mark.start;
        let environment = mark.begun.last().map_or(self.outermost, |&(inner, _)| inner);
        let (file, passage) = (self.file, Passage::new(&self.file.text, start));
        let salvager = Salvager { file, passage: &passage, environment };
        // ACE's reading applies only if its passage contains the error. That also ensures that
        // skipping the passage moves the reader forward.
        let holds_fault = passage.end() > file.range(error.span).start.min(file.text.len() - 1);
        let salvaged = if holds_fault { salvager.statement() } else { None };
        let Some(salvaged) = salvaged else {
            self.diagnostics.push(error);
            return passage.end();
        };
        self.statements.truncate(mark.statements);
        self.begun.clone_from(&mark.begun);
        salvager.letter_sets().into_iter().for_each(|set| self.add(TdlStatement::LetterSet(set)));
        let is_last = matches!(salvaged, Salvaged::RestSkipped);
        let end = if is_last { file.text.len() } else { passage.end() };
        let line = |position| 1 + file.text[..position].matches('\n').count();
        let (first, last) = (line(start), line(start + file.text[start..end].trim_end().len()));
        let lines = match first == last {
            true => format!("line {first} is"),
            false => format!("lines {first} to {last} are"),
        };
        let outcome = match &salvaged {
            Salvaged::TdlStatement(_, assumed) => assumed.clone(),
            Salvaged::Directive(Directive::Begin(_), _) => format!("{lines} read as one `:begin`"),
            Salvaged::Directive(Directive::End(_), _) => format!("{lines} read as one `:end`"),
            Salvaged::Skipped | Salvaged::RestSkipped => format!("{lines} skipped"),
        };
        self.diagnostics.push(error.tolerated(&outcome));
        match salvaged {
            Salvaged::TdlStatement(statement, _) => self.add(statement),
            Salvaged::Directive(directive, span) => self.obey(directive, span),
            Salvaged::Skipped | Salvaged::RestSkipped => {}
        }
        self.rewind(file.span(end..end).start);
        end
    }

    /// Puts the lexer back, so that the next token is the one at `position`.
    pub fn rewind(&mut self, position: u32) {
        self.lexer = TdlToken::lexer(&self.file.text);
        self.lexer.bump(self.file.range(Span { start: position, end: position }).start);
    }

    /// The next token, if it is one that `pick` wants.
    fn take<T>(&mut self, pick: impl FnOnce(TdlToken<'a>) -> Option<T>) -> Option<T> {
        let mut ahead = self.lexer.clone();
        let picked = pick(ahead.next()?.ok()?)?;
        self.lexer = ahead;
        Some(picked)
    }

    fn take_keyword(&mut self) -> Option<String> {
        self.take(|token| match token {
            TdlToken::Keyword(keyword) => Some(keyword.to_ascii_lowercase()),
            _ => None,
        })
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.span(), format!("expected {what} after this"))
    }

    /// `:begin`, `:end` or `:include`.
    fn directive(&mut self, keyword: &str) -> Result<(), Diagnostic> {
        let span = self.span();
        let directive = match keyword.to_ascii_lowercase().as_str() {
            "include" => {
                let text = self.take(|token| match token {
                    TdlToken::String(text) => Some(unescape(text)),
                    _ => None,
                });
                let text = text.ok_or_else(|| self.expected("a file's name in quotes"))?;
                let name = Name { text, span: self.span() };
                return self.final_dot().map(|()| self.add(TdlStatement::Include(name)));
            }
            "begin" => Directive::Begin(self.named_environment()?),
            "end" => Directive::End(Some(self.named_environment()?)),
            other => {
                return Err(Diagnostic::error(span, "expected `:begin`, `:end` or `:include`")
                    .suggest(&format!(":{other}"), [":begin", ":end", ":include"]));
            }
        };
        let span = span.to(self.span());
        self.final_dot().map(|()| self.obey(directive, span))
    }

    fn final_dot(&mut self) -> Result<(), Diagnostic> {
        self.take(|token| (token == TdlToken::Dot).then_some(()))
            .ok_or_else(|| self.expected("`.`"))
    }

    fn named_environment(&mut self) -> Result<Environment, Diagnostic> {
        let wanted = self.expected("`:type`, `:instance` or `:config`");
        match self.take_keyword().as_deref() {
            Some("type") => Ok(Environment::Types),
            Some("config") => Ok(Environment::Config),
            Some("instance") => self.status().map(Environment::Instances),
            _ => Err(wanted),
        }
    }

    fn status(&mut self) -> Result<InstanceStatus, Diagnostic> {
        let is_status =
            |token| matches!(token, TdlToken::Keyword(k) if k.eq_ignore_ascii_case("status"));
        if self.take(|token| is_status(token).then_some(())).is_none() {
            return Ok(InstanceStatus::Plain);
        }
        let name =
            self.take(|token| if let TdlToken::Name(name) = token { Some(name) } else { None });
        let name = name.ok_or_else(|| self.expected("a status"))?;
        let known = InstanceStatus::named(name);
        if known.is_none() {
            let message =
                format!("unknown status `{name}`: these instances take no part in parsing");
            let warning = Diagnostic::warning(self.span(), message);
            self.diagnostics.push(warning.suggest(name, STATUSES.map(|(known, _)| known)));
        }
        Ok(known.unwrap_or(InstanceStatus::Plain))
    }

    fn obey(&mut self, directive: Directive, span: Span) {
        let ended = match directive {
            Directive::Begin(_) if self.begun.len() == NESTING_DEPTH => {
                return self.diagnostics.push(too_deep(span));
            }
            Directive::Begin(environment) => return self.begun.push((environment, span)),
            Directive::End(ended) => ended,
        };
        let warning = match self.begun.pop() {
            Some((begun, _))
                if ended.is_none_or(|it| discriminant(&it) == discriminant(&begun)) =>
            {
                return;
            }
            Some((_, begin)) => Diagnostic::error(span, "this `:end` does not match its `:begin`")
                .related(begin, "it begins here")
                .tolerated("it ends it all the same"),
            None => {
                self.outermost = Environment::Outside;
                Diagnostic::error(span, "this `:end` has no `:begin` in its file")
                    .tolerated("what follows stands under no `:begin`")
            }
        };
        self.diagnostics.push(warning);
    }

    /// `name := values.` Bare values may hold dots, so only a dot that ends a word ends the list.
    fn setting(&mut self, name: Name) -> Result<TdlStatement, Diagnostic> {
        let mut error = match self.take(|token| (token == TdlToken::Define).then_some(())) {
            Some(()) => None,
            None => Some(self.expected("`:=`")),
        };
        let mut values: Vec<Name> = Vec::new();
        loop {
            let before = self.lexer.span().end;
            let mut ahead = self.lexer.clone();
            let start = ahead.next().map_or(self.file.text.len(), |_| ahead.span().start);
            let rest = &self.file.text[start..];
            let is_next_statement =
                rest.starts_with(':') || ahead.next() == Some(Ok(TdlToken::Define));
            let value = if is_next_statement { None } else { setting_value(rest) };
            let Some((text, length, is_last)) = value else {
                let message = format!("the setting `{}` needs a `.` at its end", name.text);
                error.get_or_insert(Diagnostic::error(name.span, message));
                break;
            };
            self.lexer.bump(start + length - before);
            let span = self.file.span(start..start + length - usize::from(is_last));
            values.extend(text.map(|text| Name { text, span }));
            if is_last {
                break;
            }
        }
        error.map_or(
            Ok(TdlStatement::Setting(Setting { name, values, is_configuration: true })),
            Err,
        )
    }

    pub fn definition(
        &mut self,
        first: Result<TdlToken<'a>, ()>,
    ) -> Result<TdlStatement, Diagnostic> {
        let doc = self.collect_tokens(first)?;
        match DefinitionParser::new().parse(self.tokens.iter().copied().map(Ok)) {
            Ok(mut definition) => {
                definition.doc = doc;
                Ok(TdlStatement::TdlDefinition(definition))
            }
            Err(mut error) => {
                // Few grammars have defaults, so offering one would only distract.
                if let ParseError::UnrecognizedToken { expected, .. }
                | ParseError::UnrecognizedEof { expected, .. } = &mut error
                {
                    expected.retain(|terminal| terminal != "\"a default\"");
                }
                let lacks_and = matches!(
                    &error,
                    ParseError::UnrecognizedToken { token: (_, TdlToken::OpenMatrix, _), expected }
                        if expected.iter().any(|terminal| terminal == "\"&\"")
                );
                let error = syntax_error(error, self.file, "the definition");
                Err(if lacks_and { error.help("put `&` before the `[`") } else { error })
            }
        }
    }

    /// Takes tokens up to the final dot or the next statement, and returns the first docstring.
    fn collect_tokens(
        &mut self,
        first: Result<TdlToken<'a>, ()>,
    ) -> Result<Option<Text>, Diagnostic> {
        self.tokens.clear();
        let (mut depth, mut doc, mut error, mut next) = (0, None, None, Some(first));
        let start = self.span();
        while let Some(token) = next {
            let span = self.span();
            match token {
                Err(()) => drop(error.get_or_insert_with(|| fault(span, self.lexer.slice()))),
                Ok(TdlToken::Docstring(text)) => _ = doc.get_or_insert_with(|| text.trim().into()),
                Ok(TdlToken::Keyword(_) | TdlToken::LetterSet(_)) => {
                    self.rewind(span.start);
                    break;
                }
                Ok(TdlToken::Comma) if depth == 0 && self.skip_status() => {}
                Ok(token) => {
                    match (token, self.tokens.as_slice()) {
                        (
                            TdlToken::Define | TdlToken::Add,
                            &[_, .., (name, TdlToken::Name(_), _)],
                        ) => {
                            self.tokens.pop();
                            self.rewind(name);
                            break;
                        }
                        (TdlToken::OpenMatrix | TdlToken::OpenList | TdlToken::OpenDiffList, _) => {
                            depth += 1
                        }
                        (
                            TdlToken::CloseMatrix | TdlToken::CloseList | TdlToken::CloseDiffList,
                            _,
                        ) => {
                            depth -= usize::from(depth > 0);
                        }
                        _ => {}
                    }
                    let is_spaced = matches!(token, TdlToken::Define | TdlToken::Add)
                        && self.lexer.slice().len() > 2;
                    if is_spaced && self.is_for_ace {
                        error.get_or_insert(Diagnostic::error(span, "expected no space after `:`"));
                    }
                    if depth > NESTING_DEPTH {
                        error.get_or_insert_with(|| too_deep(span));
                    }
                    self.tokens.push((span.start, token, span.end));
                    if token == TdlToken::Dot && depth == 0 && self.is_final_dot() {
                        break;
                    }
                }
            }
            next = self.lexer.next();
        }
        if self.tokens.is_empty() {
            error
                .get_or_insert(Diagnostic::error(start, "a docstring belongs inside a definition"));
        }
        error.map_or(Ok(doc), Err)
    }

    /// Skips the `status: name` with which old grammars end a type. It means nothing to a parser.
    fn skip_status(&mut self) -> bool {
        let rest = self.lexer.remainder();
        let after = || {
            let name = rest.trim_start().strip_prefix("status")?.trim_start().strip_prefix(':')?;
            let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
            Some(name.trim_start().trim_start_matches(is_in_name))
                .filter(|after| after.trim_start().starts_with('.'))
        };
        after().map(|after| self.lexer.bump(rest.len() - after.len())).is_some()
    }

    /// Whether this dot ends a definition. After one closing bracket too many, the dot inside a
    /// path is also outside all brackets, but ends nothing. If a definition really does follow with
    /// no space, its `:=` shows where it starts.
    fn is_final_dot(&self) -> bool {
        !self.lexer.remainder().starts_with(char::is_alphabetic)
    }
}

/// The value with which `text` starts (none for a lone dot), its length, and whether it is the last.
fn setting_value(text: &str) -> Option<(Option<Text>, usize, bool)> {
    if let Some(quoted) = text.strip_prefix('"') {
        let length = length_before(quoted, "\"")?;
        return Some((Some(unescape(&quoted[..length])), length + 2, false));
    }
    let word = text.split(|c: char| c.is_whitespace() || c == ';' || c == '"').next()?;
    let value = word.strip_suffix('.').unwrap_or(word);
    let is_last = value.len() < word.len();
    (!word.is_empty()).then(|| ((!value.is_empty()).then(|| value.into()), word.len(), is_last))
}
