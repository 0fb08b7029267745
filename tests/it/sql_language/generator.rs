//! Random assertions over one searched table `s (x, y)` and two small given ones, `g (a, b, t)` and
//! `h (a, b)`, which have NULLs and repeated rows.

use itertools::Itertools;

const COMPARISONS: [&str; 7] = ["=", "=", "<>", "<", "<=", ">", ">="];

pub struct Generator {
    state: u64,
    aliases: usize,
    /// Some `FROM` so far has a view or a subquery.
    derived: bool,
    /// `s.y` has too many values to list, so nothing is drawn that needs them.
    pub unlisted: bool,
    /// The columns in scope that hold integers, and those that hold text.
    numbers: Vec<String>,
    texts: Vec<String>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (numbers, texts) = (Vec::new(), Vec::new());
        Self { state: seed, aliases: 0, derived: false, unlisted: false, numbers, texts }
    }

    /// SplitMix64.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// A query for the rows of a given table.
    pub fn table(&mut self, with_text: bool) -> String {
        let nulls = if self.below(3) == 0 { 0 } else { 1 };
        let mut rows: Vec<String> = Vec::new();
        for _ in 0..4 {
            let mut number =
                || self.pick(&["1", "2", "3", "1", "2", "-1", "NULL", "NULL"][..6 + 2 * nulls]);
            let (a, b) = (number(), number());
            let text = self.pick(&["'a'", "'b'", "''", "NULL"][..3 + nulls]);
            let text = if with_text { format!(", {text}::TEXT") } else { String::new() };
            rows.push(format!("({a}::INTEGER, {b}::INTEGER{text})"));
        }
        rows.insert(self.below(3), rows[0].clone());
        format!(
            "SELECT * FROM (VALUES {}) LIMIT {}",
            rows.join(", "),
            self.pick(&["0", "2", "3", "4", "5", "5"])
        )
    }

    pub fn assertion(&mut self) -> String {
        match self.below(4) {
            0 => self.about_subquery(2),
            1 => format!(
                "{} {} {}",
                self.about_subquery(1),
                self.pick(&["AND", "OR"]),
                self.about_subquery(1)
            ),
            _ => format!("NOT EXISTS ({})", self.query(1, 2)),
        }
    }

    /// Two aggregates in one number.
    pub fn objective(&mut self) -> String {
        let [a, b] = [(); 2]
            .map(|()| self.inside(0, |this, from| format!("(SELECT {} {from})", this.aggregate())));
        match self.pick(&["+", "+", "-", "abs", "greatest", ""]) {
            "abs" => format!("abs({a} - {b})"),
            "greatest" => format!("greatest({a}, {b})"),
            "" => format!("-2 * {a}"),
            sign => format!("{a} {sign} {b}"),
        }
    }

    /// A condition on the columns of `s` alone.
    pub fn check(&mut self) -> String {
        self.numbers = vec!["x".into(), "y".into()];
        let check = self.condition(0);
        self.numbers.clear();
        check
    }

    fn column(&mut self) -> String {
        // The innermost columns are the likeliest.
        let (all, reach) = (self.numbers.len(), [2, 4, 100][self.below(3)]);
        if all == 0 {
            return self.pick(&["1", "2"]).into();
        }
        let at = all - 1 - self.below(all.min(reach));
        self.numbers[at].clone()
    }

    fn number(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 20 } else { 25 }) {
            0..=9 => self.column(),
            10..=12 => self.pick(&["0", "1", "2", "3"]).into(),
            13 | 14 => {
                format!("({} {} {})", self.column(), self.pick(&["+", "-", "*"]), self.column())
            }
            15 => format!("coalesce({}, {})", self.column(), self.column()),
            16 => format!(
                "{}({}, {})",
                self.pick(&["nullif", "greatest", "least"]),
                self.column(),
                self.column()
            ),
            // A function that the logic lacks needs the columns of tables.
            17 if self.below(2) == 0 && !self.derived => {
                let (a, b) = (self.column(), self.column());
                match self.unlisted {
                    true => {
                        format!("CASE WHEN {b} <> 0 THEN {a} {} {b} END", self.pick(&["//", "%"]))
                    }
                    false => format!("gcd({a}, {b})"),
                }
            }
            17 => format!("({} {})", self.column(), self.pick(&["% 2", "// 2", "+ 1", "+ NULL"])),
            18 | 19 => {
                let otherwise = if self.below(3) == 0 {
                    String::new()
                } else {
                    format!("ELSE {}", self.column())
                };
                format!("CASE WHEN {} THEN {} {otherwise} END", self.comparison(0), self.column())
            }
            20 => format!("({})::INTEGER", self.condition(depth - 1)),
            _ => format!(
                "({})",
                self.inside(depth - 1, |this, from| format!("SELECT {} {from}", this.aggregate()))
            ),
        }
    }

    fn aggregate(&mut self) -> String {
        // An aggregate of outer columns alone would belong to the outer query.
        let at = self.numbers.len() - 1 - self.below(2);
        let own = self.numbers[at].clone();
        let argument = match self.below(6) {
            0 => format!("{own} + {}", self.column()),
            1 => format!("CASE WHEN {} THEN {own} END", self.comparison(0)),
            _ => own,
        };
        match self.below(12) {
            0..=2 => "count(*)".into(),
            3 => format!("count({argument}) FILTER (WHERE {})", self.comparison(0)),
            4 | 5 => format!("{}(DISTINCT {argument})", self.pick(&["count", "sum"])),
            6 => format!("coalesce(sum({argument}), {})", self.pick(&["0", "1"])),
            _ => format!("{}({argument})", self.pick(&["count", "sum", "sum", "min", "max"])),
        }
    }

    fn comparison(&mut self, depth: usize) -> String {
        let left = if depth == 0 { self.column() } else { self.number(depth) };
        let right = if self.below(3) == 0 { self.pick(&["1", "2"]).into() } else { self.column() };
        format!("{left} {} {right}", self.pick(&COMPARISONS))
    }

    fn condition(&mut self, depth: usize) -> String {
        let not = self.pick(&["", "NOT "]);
        match self.below(if depth == 0 { 14 } else { 24 }) {
            0..=3 => self.comparison(depth),
            4 | 5 => {
                format!("{} {} {}", self.number(depth), self.pick(&COMPARISONS), self.number(0))
            }
            6 => format!(
                "{not}({} {} {})",
                self.comparison(depth),
                self.pick(&["AND", "OR"]),
                self.condition(0)
            ),
            7 => format!("({}) IS {not}NULL", self.number(depth)),
            8 => format!("({} IS {not}DISTINCT FROM {})", self.number(depth), self.column()),
            9 => format!(
                "{} {not}IN ({}, {})",
                self.column(),
                self.column(),
                self.pick(&["1", "2", "NULL"])
            ),
            10 => {
                format!("{} {not}BETWEEN {} AND {}", self.column(), self.column(), self.number(0))
            }
            11 => format!("({}) IS {not}{}", self.comparison(depth), self.pick(&["TRUE", "FALSE"])),
            12 | 13 if !self.texts.is_empty() => {
                let [a, b] = [self.below(self.texts.len()), self.below(self.texts.len())]
                    .map(|at| self.texts[at].clone());
                let right = self.pick(&[&b, &b, "'a'", "'aa'", &format!("{b} || 'a'")]).to_owned();
                format!("{a} {} {right}", self.pick(&["=", "<", ">=", "<>", "LIKE"]))
            }
            12 | 13 => self.comparison(0),
            _ => self.about_subquery(depth - 1),
        }
    }

    fn about_subquery(&mut self, depth: usize) -> String {
        let not = self.pick(&["", "NOT "]);
        match self.below(8) {
            0 | 1 => format!("{not}EXISTS ({})", self.query(1, depth)),
            2 | 3 => format!("{} {not}IN ({})", self.number(0), self.query(1, depth)),
            4 => {
                format!("({}, {}) {not}IN ({})", self.column(), self.column(), self.query(2, depth))
            }
            5 => format!(
                "{} {} {} ({})",
                self.column(),
                self.pick(&COMPARISONS),
                self.pick(&["ANY", "ALL"]),
                self.query(1, depth)
            ),
            _ => {
                let total =
                    self.inside(depth, |this, from| format!("SELECT {} {from}", this.aggregate()));
                format!("({total}) {} {}", self.pick(&COMPARISONS), self.number(0))
            }
        }
    }

    /// A query with `width` columns of integers.
    fn query(&mut self, width: usize, depth: usize) -> String {
        let lower = depth.saturating_sub(1);
        match self.below(10) {
            0 | 1 if depth > 0 => {
                let operator = self.pick(&["UNION", "UNION ALL", "EXCEPT", "INTERSECT"]);
                format!("{} {operator} ({})", self.query(width, lower), self.query(width, lower))
            }
            2..=4 => self.inside(lower, |this, from| {
                let at = this.numbers.len() - 1 - this.below(2);
                let key =
                    format!("{}{}", this.numbers[at].clone(), this.pick(&["", "", "", " % 2"]));
                let list = (0..width)
                    .map(|_| if this.below(3) == 0 { this.aggregate() } else { key.clone() })
                    .join(", ");
                let having = format!(
                    "HAVING {} {} {}",
                    this.aggregate(),
                    this.pick(&COMPARISONS),
                    this.pick(&["0", "1", "2", "3", &key])
                );
                format!(
                    "SELECT {list} {from} GROUP BY {key} {}",
                    this.pick(&[&having, &having, ""])
                )
            }),
            _ => self.inside(depth, |this, from| {
                let list = (0..width).map(|_| this.number(0)).join(", ");
                format!("SELECT {}{list} {from}", this.pick(&["", "", "DISTINCT "]))
            }),
        }
    }

    /// Draws `FROM` and `WHERE`, and lets `finish` make a query of them in their scope.
    fn inside(&mut self, depth: usize, finish: impl FnOnce(&mut Self, String) -> String) -> String {
        let outer = (self.numbers.len(), self.texts.len());
        let mut from = format!("FROM {}", self.item(depth));
        if self.below(2) == 0 {
            let (left, item) = (self.column(), self.item(0));
            let at = self.numbers.len() - 1 - self.below(2);
            from += &format!(
                " JOIN {item} ON {left} {} {}",
                self.pick(&["=", "=", "<="]),
                self.numbers[at]
            );
        }
        if self.below(4) > 0 {
            from += &format!(" WHERE {}", self.condition(depth));
        }
        let query = finish(self, from);
        self.numbers.truncate(outer.0);
        self.texts.truncate(outer.1);
        query
    }

    fn item(&mut self, depth: usize) -> String {
        self.aliases += 1;
        let alias = format!("t{}", self.aliases);
        let (item, columns) = match self.below(if depth == 0 { 9 } else { 12 }) {
            0..=4 => (format!("s {alias}"), ["x", "y"]),
            5 | 6 => (format!("g {alias}"), ["a", "b"]),
            7 => (format!("h {alias}"), ["a", "b"]),
            8 => {
                let recursive = if self.unlisted { "later" } else { "reach" };
                (format!("{} {alias}", self.pick(&["h", recursive, "later"])), ["a", "b"])
            }
            _ => {
                let outer = (std::mem::take(&mut self.numbers), std::mem::take(&mut self.texts));
                let lower = depth - self.below(2);
                let query = self.query(2, lower);
                (self.numbers, self.texts) = outer;
                (format!("({query}) {alias} (p, q)"), ["p", "q"])
            }
        };
        self.derived |= !matches!(item.split_once(' '), Some(("s" | "g" | "h", _)));
        self.numbers.extend(columns.map(|column| format!("{alias}.{column}")));
        self.texts.extend(item.starts_with("g ").then(|| format!("{alias}.t")));
        item
    }
}
