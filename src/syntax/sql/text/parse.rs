//! The statements of a specification. `sqlparser` reads all but their first words.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use sqlparser::ast::{
    ColumnDef, Expr, Ident, ObjectName, Query, TableAlias, TableConstraint, TableFactor, VisitMut,
    VisitorMut,
};
use sqlparser::dialect::DuckDbDialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::{IsOptional, Parser, ParserError};
use sqlparser::tokenizer::{Token, Tokenizer};

use super::names::joined;
use super::places::span;
use crate::diagnostic::{Error, Result, Source, Span};
use crate::syntax::limits;
use crate::syntax::texts::Texts;

/// A run of one operator is a tree as deep as it is long, so this also bounds the stack.
const MOST_TOKENS: usize = 200_000;

pub(crate) struct Script {
    pub statements: Vec<SqlStatement>,
    pub objectives: Vec<(Expr, Span, bool)>,
    pub query: Option<(Query, Span)>,
}

pub(crate) struct SqlStatement {
    pub name: Ident,
    pub kind: StatementKind,
    pub span: Span,
}

pub(crate) enum StatementKind {
    Table(Vec<ColumnDef>, Vec<TableConstraint>),
    View(Vec<String>, Rc<Query>),
    /// A view that `sqlparser` cannot read, and why. DuckDB may, if it is over given tables.
    ForeignView(Vec<String>, Span, Error),
    Assertion(Box<Expr>),
}

pub(crate) fn script(texts: &Texts) -> Result<Script> {
    let mut script = Script { statements: Vec::new(), objectives: Vec::new(), query: None };
    let spec = Source::sql(&texts.spec.name, &texts.spec.text);
    let mut reader = ScriptReader::new(&spec)?;
    while !reader.at_end() {
        script.statements.push(reader.statement()?);
    }
    for (text, maximize) in &texts.objectives {
        let source = Source::sql(if *maximize { "--maximize" } else { "--minimize" }, text);
        let term = ScriptReader::new(&source)?.whole(|parser| {
            match parser.peek_keyword(Keyword::SELECT) || parser.peek_keyword(Keyword::WITH) {
                true => parser.parse_query().map(Expr::Subquery),
                false => parser.parse_expr(),
            }
        })?;
        script.objectives.push((term, Span::new(&source, 0..text.len()), *maximize));
    }
    if let Some(text) = &texts.query {
        let source = Source::sql("--formula", text);
        let query = ScriptReader::new(&source)?.whole(Parser::parse_query)?;
        script.query = Some((*query, Span::new(&source, 0..text.len())));
    }
    Ok(script)
}

struct ScriptReader<'a> {
    source: &'a Arc<Source>,
    parser: Parser<'static>,
}

type Parsed<T> = std::result::Result<T, ParserError>;

impl<'a> ScriptReader<'a> {
    fn new(source: &'a Arc<Source>) -> Result<Self> {
        let tokens = Tokenizer::new(&DuckDbDialect {}, &source.text).tokenize_with_location();
        let tokens = tokens.map_err(|error| {
            let at = source.offset(error.location.line, error.location.column);
            Error::syntax(error.message).at(&Span::new(source, at..at), "")
        })?;
        let mut words = tokens.iter().filter(|token| !matches!(token.token, Token::Whitespace(_)));
        if let Some(extra) = words.nth(MOST_TOKENS) {
            return Err(Error::too_large(format!(
                "this SQL has more than {MOST_TOKENS} tokens, which is the limit"
            ))
            .at(&span(source, extra.span), "the limit is reached here")
            .hint("put facts in a table"));
        }
        let parser = Parser::new(&DuckDbDialect {}).with_recursion_limit(limits::DEPTH);
        Ok(Self { source, parser: parser.with_tokens_with_locations(tokens) })
    }

    fn at_end(&mut self) -> bool {
        while self.parser.consume_token(&Token::SemiColon) {}
        self.parser.peek_token().token == Token::EOF
    }

    fn next(&self) -> Span {
        span(self.source, self.parser.peek_token().span)
    }

    fn take<T>(&mut self, part: impl FnOnce(&mut Parser<'static>) -> Parsed<T>) -> Result<T> {
        let start = self.next();
        part(&mut self.parser).map_err(|error| match error {
            ParserError::RecursionLimitExceeded => limits::too_deep(&start),
            ParserError::ParserError(text) | ParserError::TokenizerError(text) => {
                let (reason, place) = text.rsplit_once(" at Line: ").unwrap_or((&text, ""));
                let at = place.split_once(", BagColumn: ").and_then(|(line, column)| {
                    Some(self.source.offset(line.parse().ok()?, column.parse().ok()?))
                });
                let place = at.map_or_else(|| self.next(), |at| Span::new(self.source, at..at));
                Error::syntax(reason.replacen("Expected:", "expected", 1).replacen(
                    "found:",
                    "but found",
                    1,
                ))
                .at(&place, "")
            }
        })
    }

    fn tree<T: VisitMut>(
        &mut self,
        part: impl FnOnce(&mut Parser<'static>) -> Parsed<T>,
    ) -> Result<T> {
        let mut tree = self.take(part)?;
        let _ = tree.visit(&mut JoinSchemas);
        Ok(tree)
    }

    fn whole<T: VisitMut>(
        mut self,
        part: impl FnOnce(&mut Parser<'static>) -> Parsed<T>,
    ) -> Result<T> {
        let tree = self.tree(part)?;
        if self.at_end() {
            Ok(tree)
        } else {
            Err(Error::syntax("expected the end of the query").at(&self.next(), ""))
        }
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.next().text().eq_ignore_ascii_case(word);
        if found {
            self.parser.advance_token();
        }
        found
    }

    fn statement(&mut self) -> Result<SqlStatement> {
        let first = self.next();
        let creates = self.eat_word("CREATE");
        let _ = self.parser.parse_keywords(&[Keyword::OR, Keyword::REPLACE]);
        let _ = self.parser.parse_one_of_keywords(&[Keyword::TEMP, Keyword::TEMPORARY]);
        let what =
            ["TABLE", "VIEW", "ASSERTION"].into_iter().find(|word| creates && self.eat_word(word));
        let Some(what) = what else {
            let words = if creates { first.to(&self.next()) } else { first };
            return Err(no_such_statement(&words));
        };
        let _ = self.parser.parse_keywords(&[Keyword::IF, Keyword::NOT, Keyword::EXISTS]);
        let name = self.take(Parser::parse_identifier)?;
        let kind = match what {
            "TABLE" => self.table()?,
            "VIEW" => self.view()?,
            _ => StatementKind::Assertion(self.tree(assertion)?),
        };
        let whole = first.to(&span(self.source, self.parser.get_current_token().span));
        if !matches!(self.parser.peek_token().token, Token::SemiColon | Token::EOF) {
            return Err(Error::syntax("expected `;` to end the statement").at(&self.next(), ""));
        }
        Ok(SqlStatement { name, kind, span: whole })
    }

    fn table(&mut self) -> Result<StatementKind> {
        let start = self.next();
        let (mut columns, mut constraints) = self.take(Parser::parse_columns)?;
        if columns.is_empty() || self.parser.peek_keyword(Keyword::AS) {
            return Err(Error::specification(
                "a table is declared by its columns, and `CREATE TABLE ... AS` is not supported",
            )
            .at(&start, "for the result of a query, write CREATE VIEW"));
        }
        let _ = (columns.visit(&mut JoinSchemas), constraints.visit(&mut JoinSchemas));
        Ok(StatementKind::Table(columns, constraints))
    }

    fn view(&mut self) -> Result<StatementKind> {
        let columns = self.take(|parser| {
            let columns = parser.parse_parenthesized_column_list(IsOptional::Optional, false)?;
            parser.expect_keyword_is(Keyword::AS)?;
            Ok(columns.into_iter().map(|column| column.value).collect())
        })?;
        let ended =
            |parser: &Parser| matches!(parser.peek_token().token, Token::SemiColon | Token::EOF);
        let (start, index) = (self.next(), self.parser.index());
        let parsed = self.tree(|parser| match parser.parse_query()? {
            query if ended(parser) => Ok(query),
            _ => parser.expected("`;` to end the view", parser.peek_token()),
        });
        let error = match parsed {
            Ok(query) => return Ok(StatementKind::View(columns, query.into())),
            Err(error) => error,
        };
        while self.parser.index() > index {
            self.parser.prev_token();
        }
        while self.next().range.start < start.range.start || !ended(&self.parser) {
            self.parser.advance_token();
        }
        let text = start.to(&span(self.source, self.parser.get_current_token().span));
        Ok(StatementKind::ForeignView(columns, text, error))
    }
}

fn no_such_statement(words: &Span) -> Error {
    let error = Error::syntax(format!("`{}` is not supported in a specification", words.text()))
        .at(words, "")
        .hint("it holds only CREATE TABLE, CREATE VIEW and CREATE ASSERTION, and changes no data");
    if words.text().eq_ignore_ascii_case("SELECT") {
        return error.hint("an objective goes on the command line: --minimize 'SELECT ...'");
    }
    error
}

fn assertion(parser: &mut Parser) -> Parsed<Box<Expr>> {
    parser.expect_keyword_is(Keyword::CHECK)?;
    parser.expect_token(&Token::LParen)?;
    if parser.peek_keyword(Keyword::SELECT) {
        let wanted = "a condition, such as `NOT EXISTS (SELECT ...)` or `(SELECT ...) = 0`";
        return parser.expected(wanted, parser.peek_token());
    }
    let condition = parser.parse_expr()?;
    parser.expect_token(&Token::RParen)?;
    Ok(Box::new(condition))
}

/// Makes `schema.table` one name, so that it can name a `WITH` query when DuckDB runs it.
struct JoinSchemas;

impl VisitorMut for JoinSchemas {
    type Break = ();

    fn pre_visit_table_factor(&mut self, factor: &mut TableFactor) -> ControlFlow<()> {
        if let TableFactor::Table { name, alias, args: None, .. } = factor
            && let [_, .., last] = &name.0[..]
            && let Some(last) = last.as_ident().cloned()
        {
            *name =
                ObjectName::from(vec![Ident::with_quote_and_span('"', last.span, joined(name))]);
            alias.get_or_insert(TableAlias {
                explicit: true,
                name: last,
                columns: Vec::new(),
                at: None,
            });
        }
        ControlFlow::Continue(())
    }
}

/// The query for all of a table.
pub(crate) fn all_of(table: &Ident) -> Result<Box<Query>> {
    let tokens = vec![Token::make_keyword("FROM"), Token::make_word(&table.value, Some('"'))];
    let parsed = Parser::new(&DuckDbDialect {}).with_tokens(tokens).parse_query();
    parsed.map_err(Error::internal)
}
