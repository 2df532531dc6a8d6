//! Statements and expressions.

use anyhow::Result;

use super::tokens::Tokens;
use super::{Expression, Statement};

/// The binary operators, from those that bind least.
const LEVELS: [&[&str]; 3] = [
    &["=", "<>", "<", "<=", ">", ">=", ":=:", ":<>:", "IN"],
    &["+", "-", "OR", "XOR"],
    &["*", "/", "DIV", "MOD", "AND", "||"],
];

impl Tokens<'_> {
    pub fn statements_until(&mut self, ends: &[&str]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !self.sees(ends) {
            statements.extend(self.statement()?);
        }
        Ok(statements)
    }

    /// A block gives several, and a lone semicolon none.
    fn statement(&mut self) -> Result<Vec<Statement>> {
        if self.take(";") {
            return Ok(Vec::new());
        }
        if self.take("BEGIN") {
            let block = self.statements_until(&["END"])?;
            self.expect("END ;")?;
            return Ok(block);
        }
        let statement = if self.take("IF") {
            self.choice()?
        } else if self.take("CASE") {
            self.case()?
        } else if self.take("REPEAT") {
            self.repeat()?
        } else if self.take("ESCAPE") {
            Statement::Escape
        } else if self.take("RETURN") {
            Statement::Return(self.expression()?)
        } else {
            let target = self.factor()?;
            self.expect(":=")?;
            Statement::Assign(target, self.expression()?)
        };
        self.expect(";")?;
        Ok(vec![statement])
    }

    fn choice(&mut self) -> Result<Statement> {
        let condition = self.expression()?;
        self.expect("THEN")?;
        let then = self.statements_until(&["ELSE", "END_IF"])?;
        self.take("ELSE");
        let otherwise = self.statements_until(&["END_IF"])?;
        self.expect("END_IF")?;
        Ok(Statement::If(condition, then, otherwise))
    }

    fn case(&mut self) -> Result<Statement> {
        let (subject, mut branches, mut otherwise) = (self.expression()?, Vec::new(), Vec::new());
        self.expect("OF")?;
        while !self.take("END_CASE") {
            if self.take("OTHERWISE") {
                self.expect(":")?;
                otherwise = self.statement()?;
            } else {
                let labels = self.several(Self::expression)?;
                self.expect(":")?;
                branches.push((labels, self.statement()?));
            }
        }
        Ok(Statement::Case(subject, branches, otherwise))
    }

    fn repeat(&mut self) -> Result<Statement> {
        let counter = self.name()?;
        self.expect(":=")?;
        let from = self.expression()?;
        self.expect("TO")?;
        let to = self.expression()?;
        self.expect(";")?;
        let body = self.statements_until(&["END_REPEAT"])?;
        self.expect("END_REPEAT")?;
        Ok(Statement::Repeat { counter, from, to, body })
    }

    pub fn expression(&mut self) -> Result<Expression> {
        self.operation(0)
    }

    fn operator(&mut self, among: &[&'static str]) -> Option<&'static str> {
        let operator = among.iter().copied().find(|operator| self.sees(&[operator]))?;
        self.advance();
        Some(operator)
    }

    fn operation(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.factor() };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = self.operator(operators) {
            left = match (operator, left, self.operation(level + 1)?) {
                // The schemas break long type names in two.
                ("+", Expression::Text(start), Expression::Text(end)) => Expression::Text(start + &end),
                (_, left, right) => Expression::Binary(operator, left.into(), right.into()),
            };
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Expression> {
        if let Some(operator) = self.operator(&["NOT", "-"]) {
            return Ok(Expression::Call(operator.into(), vec![self.factor()?]));
        }
        let mut value = self.primary()?;
        loop {
            if self.take(".") {
                value = Expression::Field(value.into(), self.name()?);
            } else if self.take("\\") {
                value = Expression::Group(value.into(), self.name()?);
            } else if self.take("[") {
                value = Expression::Index(value.into(), self.closed_by("]")?.into());
            } else {
                return Ok(value);
            }
        }
    }

    fn closed_by(&mut self, mark: &str) -> Result<Expression> {
        let value = self.expression()?;
        self.expect(mark)?;
        Ok(value)
    }

    fn primary(&mut self) -> Result<Expression> {
        let token = self.peek();
        if token.starts_with(|first: char| first.is_ascii_digit()) {
            self.advance();
            return Ok(token.parse().map_or(Expression::Real(token.parse()?), Expression::Integer));
        }
        if token.starts_with('\'') {
            return Ok(Expression::Text(self.advance().trim_matches('\'').into()));
        }
        Ok(match self.operator(&["?", "TRUE", "FALSE", "UNKNOWN", "(", "[", "{", "QUERY"]) {
            Some("?") => Expression::Indeterminate,
            Some("TRUE") => Expression::Logical(Some(true)),
            Some("FALSE") => Expression::Logical(Some(false)),
            Some("UNKNOWN") => Expression::Logical(None),
            Some("(") => self.closed_by(")")?,
            Some("[") => self.aggregate()?,
            Some("{") => self.interval()?,
            Some(_) => self.query()?,
            None => {
                let name = self.name()?;
                if self.take("(") { Expression::Call(name, self.items_until(")")?) } else { Expression::Name(name) }
            }
        })
    }

    fn items_until(&mut self, mark: &str) -> Result<Vec<Expression>> {
        let items = if self.sees(&[mark]) { Vec::new() } else { self.several(Self::expression)? };
        self.expect(mark)?;
        Ok(items)
    }

    fn aggregate(&mut self) -> Result<Expression> {
        if self.take("]") {
            return Ok(Expression::List(Vec::new()));
        }
        let mut items = self.several(Self::expression)?;
        if items.len() == 1 && self.take(":") {
            return Ok(Expression::Repeated(items.remove(0).into(), self.closed_by("]")?.into()));
        }
        self.expect("]")?;
        Ok(Expression::List(items))
    }

    /// `{a < x <= b}` is read as `(x > a) AND (x <= b)`.
    fn interval(&mut self) -> Result<Expression> {
        let low = self.operation(1)?;
        let above = self.operator(&["<", "<="]).ok_or_else(|| self.unexpected("<"))?;
        let item = self.operation(1)?;
        let below = self.operator(&["<", "<="]).ok_or_else(|| self.unexpected("<"))?;
        let high = self.closed_by("}")?;
        let lower = Expression::Binary(if above == "<" { ">" } else { ">=" }, item.clone().into(), low.into());
        Ok(Expression::Binary("AND", lower.into(), Expression::Binary(below, item.into(), high.into()).into()))
    }

    fn query(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let variable = self.name()?;
        self.expect("<*")?;
        Ok(Expression::Query { variable, source: self.closed_by("|")?.into(), condition: self.closed_by(")")?.into() })
    }
}
