//! Building a layout, once it is known which columns hold what.

use super::datastream::Choice;
use super::layout::{Content, Layout, Origin, Quote, Record, Shape, Unused, WIDE};
use crate::cell::fold;
use crate::error::{listed, quoted};
use crate::headings::Adjustment;
use crate::headings::{Role, looks_like_ticker, names_a_measure, vendor};
use crate::prices::concerns::{self, Concerns};
use crate::prices::profile::Fields;
use crate::table::Line;
use crate::{Error, Options, Source};
use foldhash::HashSet;

pub(crate) fn no_such_column(source: &Source, headings: &Line, name: &str) -> Error {
    let error =
        source.error(format_args!("no column is headed {}", quoted(name))).at(headings.number);
    error.hint(format_args!("the headings are {}", listed(&headings.cells)))
}

/// The parts of a heading such as `IBM_adj` or `IBM_EUR`, if `IBM` is among the `names`. `VOLV_B` is a class of share.
fn stock_and_field<'a>(heading: &'a str, names: &HashSet<&str>) -> Option<(&'a str, &'a str)> {
    let (stock, field) = heading.split_once(['_', ' '])?;
    let is_field = field.contains(char::is_lowercase)
        || field.chars().filter(|c| c.is_alphabetic()).count() > 1;
    (is_field && looks_like_ticker(stock) && names.contains(stock)).then_some((stock, field))
}

impl Fields<'_> {
    /// For each column, the nearest column of dates at or before it, since each stock may have its own.
    fn dates_of_columns(&self) -> Vec<usize> {
        let main = self.header.date;
        let is_dates = |column: usize| {
            let heading = self.line.get(column);
            let is_headed_alike = !heading.is_empty() && heading == self.line.get(main);
            column == main
                || is_headed_alike
                || (column > main + 1 && self.header.holds_dates(column))
        };
        let mut nearest = main;
        let mut dates = Vec::new();
        for column in 0..self.line.cells.len() {
            nearest = if is_dates(column) { column } else { nearest };
            dates.push(nearest);
        }
        dates
    }

    fn layout(&self, shape: Shape, description: &str, value: Option<usize>) -> Layout {
        let vendor = value.and_then(|_| vendor(&self.line.cells));
        let adjustment = match value.and_then(|value| self.roles[value]) {
            Some((Role::AdjustedClose, _)) => Adjustment::Full,
            Some((Role::Return, _)) if fold(self.line.get(value.unwrap_or(0))).ends_with('x') => {
                Adjustment::Splits
            }
            Some((Role::Return, _)) => Adjustment::Full,
            _ => vendor.map_or(Adjustment::Unknown, |(_, adjustment)| adjustment),
        };
        let most = self.header.rows.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        Layout {
            content: Content::Prices,
            origin: Origin::Named,
            concerns: Concerns::default(),
            shape,
            unused: Vec::new(),
            date: self.header.date,
            first_line: self.header.first_line(),
            width: (self.line.width(), most),
            close_before_volume: value.filter(|&value| {
                value + 2 == self.line.width()
                    && matches!(self.roles[value + 1], Some((Role::Volume, _)))
            }),
            description: vendor
                .map_or(description.to_owned(), |(name, _)| format!("{description} ({name})")),
            column: value.map_or("one for each stock", |value| self.line.get(value)).to_owned(),
            adjustment,
            notes: Vec::new(),
        }
    }

    /// `tickers` has each column's stock, or is empty if a row has only one.
    pub(super) fn unused(&self, layout: &Layout, tickers: &[String]) -> Vec<Unused> {
        let mut used: HashSet<usize> = layout.used_columns().into_iter().collect();
        // These only inform other checks, so they may yet be more than their headings say.
        if let Shape::Rows(record) = &layout.shape {
            for column in [record.volume, record.split, record.price].into_iter().flatten() {
                used.remove(&column);
            }
        }
        let mut unused = Vec::new();
        for column in (0..self.line.cells.len()).filter(|column| !used.contains(column)) {
            let stock = tickers.get(column).map_or(String::new(), |ticker| ticker.to_uppercase());
            let has_stock = tickers.is_empty() || !stock.is_empty();
            if has_stock && !self.holds_text(column) && !self.header.holds_dates(column) {
                let heading = match self.line.get(column) {
                    "" => format!("column {}", column + 1),
                    heading => heading.to_owned(),
                };
                unused.push(Unused { column, heading, stock });
            }
        }
        unused
    }

    /// Several fields for each stock. A stock that lacks the preferred field gives its next best.
    pub(crate) fn by_columns(&self, tickers: &[String], value: usize) -> Layout {
        let preference = |column: usize| match self.roles[column] {
            _ if fold(self.line.get(column)) == fold(self.line.get(value)) => Some(0),
            Some((role @ (Role::AdjustedClose | Role::Close | Role::LastPrice), _)) => {
                Some(role as usize)
            }
            _ => None,
        };
        let mut best: std::collections::HashMap<&str, usize> = std::collections::HashMap::new();
        for (column, rank) in self.headed().filter_map(|column| Some((column, preference(column)?)))
        {
            best.entry(&tickers[column])
                .and_modify(|least| *least = rank.min(*least))
                .or_insert(rank);
        }
        let chosen = self.headed().filter(|&column| {
            preference(column).is_some_and(|rank| best.get(tickers[column].as_str()) == Some(&rank))
        });
        let dates = self.dates_of_columns();
        let quotes = chosen
            .map(|column| Quote {
                ticker: tickers[column].clone(),
                date: dates[column],
                value: column,
            })
            .collect();
        let mut layout = self.layout(Shape::Columns(quotes), "several fields a stock", Some(value));
        layout.unused = self.unused(&layout, tickers);
        let lacking = best.values().filter(|&&rank| rank > 0).count();
        layout.notes.extend((lacking > 0).then(|| {
            format!("{lacking} stock(s) have no {}, and give another close", quoted(&layout.column))
        }));
        layout
    }

    /// One price on each row. `guessed_ticker` stands in where no heading names the tickers.
    pub(crate) fn by_rows(
        &self,
        value: usize,
        guessed_ticker: Option<usize>,
        options: &Options,
        source: &Source,
    ) -> Result<Layout, Error> {
        let heading = self.line.get(value);
        if self.headed().filter(|&column| fold(self.line.get(column)) == fold(heading)).count() > 1
        {
            return Err(source
                .error(format_args!(
                    "several columns are headed {}, and no row names their stocks",
                    quoted(heading)
                ))
                .at(self.line.number));
        }
        let ticker =
            if options.ticker_column.is_some() { self.find(Role::Ticker) } else { self.ticker() };
        if let (Some(name), None) = (&options.ticker_column, ticker) {
            return Err(no_such_column(source, &self.line, name));
        }
        let ticker = ticker.or(guessed_ticker);
        let role = self.roles[value].map(|(role, _)| role);
        let is_return = role == Some(Role::Return);
        let as_traded = |wanted: Role| {
            self.find(wanted).filter(|_| matches!(role, Some(Role::Close | Role::SignedPrice)))
        };
        let record = Record {
            value,
            keys: self.find(Role::Key).map_or(Vec::from_iter(ticker), |key| {
                [Some(key), self.find(Role::Issue)].into_iter().flatten().collect()
            }),
            ticker,
            is_signed: role == Some(Role::SignedPrice),
            price: self.find(Role::SignedPrice).filter(|_| is_return),
            divisor: as_traded(Role::Divisor),
            multiplier: as_traded(Role::Multiplier),
            series: self
                .find(Role::Series)
                .filter(|&column| self.sample(column).all(|text| text.len() <= 2)),
            period: self
                .find(Role::Period)
                .filter(|&column| self.line.get(column).starts_with('<')),
            status: self.find(Role::PriceStatus),
            currency: self.find(Role::Currency),
            sector: self.find(Role::Sector),
            previous: self.find(Role::PreviousClose).filter(|_| {
                matches!(role, None | Some(Role::Close | Role::LastPrice))
                    && self.find(Role::Divisor).is_none()
            }),
            volume: self.find(Role::Volume),
            split: self.find(Role::Split),
            unit: as_traded(Role::QuotationUnit),
            delisting_flag: self.find(Role::DelistingFlag),
            delisting_return: self.find(Role::DelistingReturn),
            security_type: self.find(Role::SecurityType).filter(|_| self.find(Role::Key).is_some()),
        };
        let (divisor, multiplier) = (record.divisor, record.multiplier);
        let description = if record.keys.is_empty() { "one stock" } else { "long" };
        let mut layout = self.layout(Shape::Rows(Box::new(record)), description, Some(value));
        for (column, sign, adjustment) in [
            (divisor, '/', Adjustment::Splits),
            (multiplier.filter(|_| divisor.is_some()), '×', Adjustment::Full),
        ] {
            if let Some(column) = column {
                (layout.column, layout.adjustment) =
                    (format!("{} {sign} {}", layout.column, self.line.get(column)), adjustment);
            }
        }
        layout.unused = self.unused(&layout, &[]);
        if is_return {
            layout.content = Content::CrspReturns;
        }
        if let Some(column) = guessed_ticker {
            layout.concerns.add(concerns::GUESSED_TICKER, quoted(self.line.get(column)));
        }
        Ok(layout)
    }

    pub(crate) fn datastream(&self, choices: Vec<Choice>) -> Layout {
        let mut types: Vec<&str> = choices.iter().map(|choice| choice.datatype).collect();
        types.sort_unstable();
        types.dedup();
        let adjustment = if types.len() == 1 { choices[0].adjustment } else { Adjustment::Unknown };
        let quote = |choice: Choice| Quote {
            ticker: choice.ticker,
            date: self.header.date,
            value: choice.column,
        };
        let layout = self.layout(
            Shape::Columns(choices.into_iter().map(quote).collect()),
            "wide (Datastream)",
            None,
        );
        Layout {
            column: format!("type {} of each stock", types.join(" or ")),
            adjustment,
            ..layout
        }
    }

    /// A column for each stock. `derived` lists columns known to be no stocks; `None` takes all numbers on trust.
    pub(crate) fn wide(&self, derived: Option<&[usize]>) -> Layout {
        let (mut quotes, mut left_out, mut concerns) =
            (Vec::new(), Vec::new(), Concerns::default());
        let dates = self.dates_of_columns();
        let names: HashSet<&str> = self.headed().map(|column| self.line.get(column)).collect();
        let mut companions = Vec::new();
        let filled = self.header.data.iter().map(Line::width).fold(self.line.width(), usize::max);
        for column in
            (0..filled.min(self.line.cells.len())).filter(|&column| dates[column] != column)
        {
            let heading = self.line.get(column);
            let is_index = heading.is_empty()
                || heading.starts_with("Unnamed:")
                || heading.starts_with("__index_level")
                || heading == "index";
            let is_no_price = |derived: &[usize]| {
                derived.contains(&column)
                    || names_a_measure(heading)
                    || self.holds_no_numbers(column)
            };
            if is_index || heading.starts_with("#ERR") || self.holds_text(column) {
                if !heading.is_empty() || self.sample(column).count() > 0 {
                    left_out.push(format!("{} {}", column + 1, quoted(heading)));
                }
            } else if let Some((stock, field)) = stock_and_field(heading, &names)
                && derived.is_some()
            {
                companions.push(Unused {
                    column,
                    heading: field.to_owned(),
                    stock: stock.to_uppercase(),
                });
                concerns.add(concerns::NOT_PRICES, quoted(heading));
            } else if derived.is_some_and(is_no_price) {
                concerns.add(concerns::NOT_PRICES, quoted(heading));
            } else {
                // Datastream adds the type of data to a code, as in `U:IBM(P)`.
                let ticker = ["(P)", "(P#T)", "(P#S)", "(RI)", "(UP)"]
                    .iter()
                    .find_map(|kind| heading.strip_suffix(kind))
                    .unwrap_or(heading);
                quotes.push(Quote {
                    ticker: ticker.to_owned(),
                    date: dates[column],
                    value: column,
                });
            }
        }
        let is_one_stock = quotes.len() == 1;
        let mut layout = self.layout(Shape::Columns(quotes), WIDE, None);
        layout.unused = if is_one_stock { self.unused(&layout, &[]) } else { companions };
        layout.notes.extend((!left_out.is_empty()).then(|| {
            format!("columns without a ticker or prices were left out: {}", left_out.join(", "))
        }));
        let origin = if derived.is_some() { Origin::Assumed } else { Origin::Named };
        Layout { concerns, origin, ..layout }
    }
}
