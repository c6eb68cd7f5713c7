//! What vendors call their columns. Headings that are not here are judged by their values.
//!
//! Headings are compared whole, after [`fold`], so `PREV. CLOSE` is never taken for `close`.

use crate::cell::fold;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// What the column that was read allows for, going by its heading and its vendor.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Adjustment {
    /// Splits and dividends.
    Full,
    /// Splits alone.
    Splits,
    /// Nothing: prices as traded.
    None,
    /// The file does not say.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Date,
    /// An identifier that outlives changes of ticker.
    Key,
    Issue,
    Ticker,
    AdjustedClose,
    Close,
    Return,
    /// CRSP's price, negative for the midpoint of bid and ask.
    SignedPrice,
    /// Taken only if there is nothing better.
    LastPrice,
    /// The close of the trading day before, which some exchanges adjust on ex-rights days.
    PreviousClose,
    Volume,
    Split,
    /// The shares that a price is quoted for.
    QuotationUnit,
    DelistingFlag,
    DelistingReturn,
    SecurityType,
    Divisor,
    Multiplier,
    Series,
    Period,
    PriceStatus,
    Currency,
    Sector,
    /// Known, and of no use here.
    Other,
}

/// Within a role, earlier headings are preferred.
const HEADINGS: [(Role, &str); 24] = [
    (
        Role::Date,
        "date dates datadate dlycaldt traddt trddt date1 tradedate tradingdate tradedt pricedate caldt mthcaldt dtyyyymmdd refdate \
        data fecha datum dato tarih tanggal ngày 日付 取引日 年月日 日期 交易日期 交易日 날짜 일자 거래일 거래일자 기준일자 년월일 \
        дата дататоргов timestamp datetime day dt time 时间 時間 index",
    ),
    (Role::Key, "permno gvkey"),
    (Role::Issue, "iid"),
    (
        Role::Ticker,
        "ticker tickers symbol symbols tickersymbol sharecode tic tckrsymb codneg code stockcode stkcd tscode sccode sinfowindcode \
        股票代码 证券代码 代码 股票代號 證券代號 證券代碼 コード 銘柄コード 証券コード 종목코드 단축코드 종목 티커 тикер кодинструмента \
        hissekodu işlemkodu sembol hisse kod ric stock security instrument asset secid id isin name company \
        股票名称 证券简称 名称 銘柄名 종목명 инструмент",
    ),
    (
        Role::AdjustedClose,
        "adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjustedclosingprice \
        adjustmentclose adjcp totreturnindexgrossdvds adjprcwd sdqadjclose 后复权收盘价 复权收盘价 前复权收盘价 還原收盤價 \
        調整後終値 終値調整値 終値調整 수정종가 수정주가 düzeltilmişkapanış giáđiềuchỉnh",
    ),
    (
        Role::Close,
        "close closelast closeprice closingprice tradeclose clspric clsprc preult sdqclose pxlast prccd prccm zamkniecie schlusskurs schluss \
        cierre preciocierre preciodecierre clôture fechamento chiusura 終値 收盘 收盘价 日收盘价 收盤 收盤價 종가 закрытие ценазакрытия kapanış kapanışfiyatı \
        giáđóngcửa",
    ),
    (Role::Return, "ret dlyret mthret retx dlyretx"),
    (Role::SignedPrice, "prc dlyprc mthprc"),
    (
        Role::LastPrice,
        "price pris preis prezzo prix precio preço cena fiyat harga koers cours 价格 株価 주가 \
        último ultimo zuletzt dernier kurs lastprice last şimdi цена 最新价 현재가 lầncuối",
    ),
    (
        Role::PreviousClose,
        "prevclose preclose previousclose prevcloseprice previouscloseprice precloseprice prvsclsgpric sdqpreclose \
        前收盘 前收盘价 昨收 昨收价 昨收盘 前日終値 전일종가 öncekikapanış öncekikapanışfiyatı",
    ),
    (
        Role::Volume,
        "volume vol dlyvol cshtrd pxvolume tottrdqty wolumen 成交量 成交股數 出来高 거래량 объем объём hacim",
    ),
    (Role::Split, "stocksplits splitfactor splitcoefficient splitratio"),
    (Role::QuotationUnit, "qunit"),
    (Role::DelistingFlag, "dlydelflg"),
    (Role::DelistingReturn, "dlret"),
    (Role::SecurityType, "shrcd securitytype tpci"),
    (Role::Divisor, "cfacpr dlycumfacpr ajexdi"),
    (Role::Multiplier, "trfd"),
    (Role::Series, "series sctysrs"),
    (Role::Period, "per"),
    (Role::PriceStatus, "prcstd"),
    (Role::Currency, "curcdd"),
    (Role::Sector, "gsector gicssector sector"),
    (
        Role::Other,
        "open high low openint change dividend dividends pxopen pxhigh pxlow opnprc hiprc loprc otwarcie najwyzszy \
        najnizszy apertura máximo mínimo máxima mínima ltp vwap dsmvosd dsmvtll marketcap mktcap marketvalue 开盘 开盘价 最高 最高价 最低 最低价 開盤價 最高價 最低價 涨跌幅 成交额 \
        始値 高値 安値 시가 고가 저가 등락률 открытие откр максимум макс минимум мин açılış yüksek düşük mở thấp",
    ),
];

static ROLES: LazyLock<HashMap<String, (Role, usize)>> = LazyLock::new(|| {
    let ranked = |(role, names): (Role, &'static str)| {
        names.split(' ').enumerate().map(move |(rank, name)| (fold(name), (role, rank)))
    };
    HEADINGS.into_iter().flat_map(ranked).collect()
});

/// Headings of returns, which count only once the user has said of what kind they are.
const RETURN_HEADINGS: &str = "return returns dailyreturn logreturn logret dretwd pctchg pctchange change 涨跌幅 收益率 등락률";
/// Parts of the word for a close, in many languages. They only break ties that the values leave.
const CLOSE_STEMS: &str = "clos cls schluss cierre clôtur clotur fecham chius slut slot zamkn kapan закр 收盘 收盤 終値 종가 đóngcửa penutup ปิด";
const PREVIOUS_STEMS: &str = "prev precl prv yester anterior vortag poprz önceki пред 前 昨 전일";
const ADJUSTED_STEMS: &str = "adj 前复权 后复权 還原 調整 수정";
/// The last word of a heading such as `IBM Dividend Yield`.
const MEASURES: &str = "yield volume vol turnover cap mcap marketcap ratio rate return returns ret change pct eps dividend dividends open high low";

/// Indices, and the best-known funds, rates of interest and coins that are often kept among stocks.
const BENCHMARKS: &str = "sp500 spx gspc dji djia ixic ndx ndq nkx vix ftse100 dax cac40 ibex35 stoxx50e stoxx600 imoex wig wig20 xu100 bist100 \
    ibov ibovespa bvsp merval nifty nifty50 sensex dsex kse100 nepse ihsg jkse vnindex vn30 kospi kospi200 kpi200 n225 nikkei225 hsi taiex \
    csi300 000300 brent benchmark selic libor euribor sofr shibor fedfunds dtb3 dgs10 tbill riskfree riskfreerate ni225 usd eur gbp jpy rub \
    spy qqq soxx iwm voo ivv vti vea vwo efa eem vnq tlt ief lqd hyg gld slv uso xlb xlc xle xlf xli xlk xlp xlre xlu xlv xly \
    bova bova11 ivvb11 smal11 agg bnd shy vgt vym vxus vug vtv schd arkk tqqq sqqq acwi ewj ewz fxi gdx iau \
    nasdaq100 nasdaqcomposite dowjones russell2000 ftse nikkei hangseng asx200 omxs30 banknifty niftybank nsei bsesn klci kosdaq twii \
    crudeoil bitcoin btc ethereum";

/// Any of these words marks a name, as in Bloomberg's `CO1 Comdty`.
const WORDS_OF_NO_STOCK: &str = "index indice índice etf ucits futures crypto curncy comdty govt bond bonds debenture sukuk fund sicav warrant warrants";

const QUALIFIERS: &str = "price prices stock share day daily raw unadjusted unadj";
const CURRENCIES: &str = "usd eur gbp gbx jpy chf cad aud inr cny rmb hkd krw brl try rub idr vnd sek nok dkk pln zar mxn twd";
/// What joins the words of a heading.
pub(crate) const SEPARATORS: [char; 4] = ['.', '_', ' ', ','];

/// Headings that together mark a vendor, its name, and what its plain close allows for. Yahoo's are copied too widely to mark it.
const VENDORS: [(&str, &str, Adjustment); 15] = [
    ("permno dlycaldt", "CRSP CIZ", Adjustment::None),
    ("permno", "CRSP", Adjustment::None),
    ("prccd", "Compustat", Adjustment::None),
    ("divcash", "Tiingo", Adjustment::None),
    ("codneg preult", "B3", Adjustment::None),
    ("series", "NSE", Adjustment::None),
    ("sctysrs", "NSE", Adjustment::None),
    ("closelast", "Nasdaq.com", Adjustment::Splits),
    ("price vol change", "Investing.com", Adjustment::Splits),
    ("último vol var", "Investing.com", Adjustment::Splits),
    ("ticker per date time close openint", "Stooq", Adjustment::Full),
    ("zamkniecie", "Stooq", Adjustment::Full),
    ("pxlast", "Bloomberg", Adjustment::Unknown),
    ("stocksplits", "yfinance", Adjustment::Unknown),
    ("stkcd clsprc", "CSMAR", Adjustment::None),
];

/// A heading's role, and its rank within the role.
pub(crate) fn role_of(heading: &str) -> Option<(Role, usize)> {
    // `Close (USD)` and Alpha Vantage's `4. close` are plain closes.
    let bare = heading
        .split_once(['(', '（', '['])
        .filter(|(before, _)| !before.is_empty())
        .map_or(heading, |(before, _)| before);
    let bare = bare
        .split_once(". ")
        .filter(|(number, _)| number.parse::<u8>().is_ok())
        .map_or(bare, |(_, name)| name);
    let folded = fold(heading);
    if let Some(&known) = ROLES.get(&folded) {
        return Some(known);
    }
    if bare == heading {
        return role_when_unqualified(heading);
    }
    let (role, rank) = *ROLES.get(&fold(bare))?;
    let is_adjusted = role == Role::Close && is_called_adjusted(heading);
    Some((if is_adjusted { Role::AdjustedClose } else { role }, rank))
}

/// The role of `price.adjusted` or `daily_close`, whose other word adds nothing.
fn role_when_unqualified(heading: &str) -> Option<(Role, usize)> {
    const AFTER_PLAIN_HEADINGS: usize = 100;
    let is_qualifier =
        |word: &str| QUALIFIERS.split(' ').any(|known| word.eq_ignore_ascii_case(known));
    let before = heading.split_once(SEPARATORS).filter(|(word, _)| is_qualifier(word));
    let after = heading.rsplit_once(SEPARATORS).filter(|(_, word)| is_qualifier(word));
    let rests = [before.map(|(_, rest)| rest), after.map(|(rest, _)| rest)];
    let &(role, rank) = rests.into_iter().flatten().find_map(|rest| ROLES.get(&fold(rest)))?;
    let is_field = role.is_plain_field()
        || matches!(role, Role::AdjustedClose | Role::Close | Role::LastPrice);
    // `LOW.Price` is the price of a stock.
    let names_stock =
        after.is_some_and(|(rest, word)| looks_like_ticker(rest) && !looks_like_ticker(word));
    (is_field && !names_stock).then_some((role, rank + AFTER_PLAIN_HEADINGS))
}

pub(crate) fn is_known_heading(heading: &str) -> bool {
    role_of(heading).is_some()
}

fn has_stem(folded: &str, stems: &str) -> bool {
    stems.split(' ').any(|stem| folded.contains(stem))
}

pub(crate) fn names_returns(heading: &str) -> bool {
    let folded = fold(heading);
    RETURN_HEADINGS.split(' ').any(|name| name == folded)
}

pub(crate) fn hints_at_close(heading: &str) -> bool {
    let folded = fold(heading);
    has_stem(&folded, CLOSE_STEMS) && !has_stem(&folded, PREVIOUS_STEMS)
}

pub(crate) fn is_called_adjusted(name: &str) -> bool {
    let folded = fold(name);
    has_stem(&folded, ADJUSTED_STEMS) && !folded.contains("unadj")
}

/// Whether a heading holds a word for an adjusted price, a factor or a previous close.
pub(crate) fn hints_at_adjustment(heading: &str) -> bool {
    let folded = fold(heading);
    [ADJUSTED_STEMS, PREVIOUS_STEMS, "factor split 复权 qfq hfq"]
        .iter()
        .any(|stems| has_stem(&folded, stems))
        && !folded.contains("unadj")
}

/// Yahoo starts the symbol of an index with `^`, and ends that of a currency with `=X`.
pub(crate) fn names_a_benchmark(name: &str) -> bool {
    // A file's name may end in the date of its download.
    let is_date = |text: &str| text.chars().filter(char::is_ascii_digit).count() >= 6;
    let undated =
        name.split_once('_').filter(|(_, rest)| is_date(rest)).map_or(name, |(first, _)| first);
    let (folded, code) = (fold(undated), fold(undated.split('.').next().unwrap_or(undated)));
    let is_telling =
        |word: &str| WORDS_OF_NO_STOCK.split(' ').any(|known| word.to_lowercase() == known);
    name.starts_with('^')
        // A bond is named with its coupon.
        || name.contains('%')
        || (name.starts_with("S&P") && !name.contains("Global"))
        || name.split(SEPARATORS).any(is_telling)
        || ["=X", "=F", "-USD", "USDT"].iter().any(|end| name.ends_with(end))
        || ["ETF", "BEES"].iter().any(|end| code.len() > 4 && code.ends_with(&end.to_lowercase()))
        // The ISINs of Indian funds and of international bonds.
        || (name.len() == 12 && ["INF", "XS"].iter().any(|start| name.starts_with(start)) && name.ends_with(|c: char| c.is_ascii_digit()))
        || [0, 3].iter().all(|&start| folded.get(start..start + 3).is_some_and(is_currency))
        || BENCHMARKS.split(' ').any(|known| known == folded || known == code)
}

pub(crate) fn is_currency(word: &str) -> bool {
    CURRENCIES.split(' ').any(|code| word.eq_ignore_ascii_case(code))
}

/// Whether a heading among tickers names something other than a price.
pub(crate) fn names_a_measure(heading: &str) -> bool {
    let last_word = heading.rsplit_once([' ', '_']).map(|(_, word)| word.to_lowercase());
    let is_field = role_of(heading).is_some_and(|(role, _)| role.is_plain_field());
    let indicator =
        heading.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').to_lowercase();
    let is_indicator = indicator.len() < heading.len()
        && ["ma", "sma", "ema", "rsi"].contains(&indicator.as_str());
    // A rate of interest ends in its term, as in `EURIBOR_6M`.
    let is_term =
        |word: &str| word.strip_suffix(['y', 'm']).is_some_and(|count| count.parse::<u8>().is_ok());
    heading.contains('%')
        || is_indicator
        || last_word.as_deref().is_some_and(is_term)
        || last_word.is_some_and(|word| MEASURES.split(' ').any(|measure| measure == word))
        || (is_field && heading.len() > 4)
}

/// Capitals and digits, as in `BRK.B`, `7203.T` or `IBM US Equity`.
pub(crate) fn looks_like_ticker(heading: &str) -> bool {
    let code = heading
        .strip_suffix(" Equity")
        .map_or(heading, |rest| rest.split(' ').next().unwrap_or(rest));
    let is_allowed =
        |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || ".-^=:/&@".contains(c);
    (1..=16).contains(&code.len()) && code.chars().all(is_allowed)
}

impl Role {
    pub(crate) fn gives_prices(self) -> bool {
        matches!(
            self,
            Self::AdjustedClose | Self::Close | Self::Return | Self::SignedPrice | Self::LastPrice
        )
    }

    /// A usual companion of a close, such as the open or the volume.
    pub(crate) fn is_plain_field(self) -> bool {
        matches!(self, Self::Other | Self::Volume | Self::PreviousClose | Self::Split)
    }
}

pub(crate) fn vendor(headings: &[String]) -> Option<(&'static str, Adjustment)> {
    let folded: Vec<String> = headings.iter().map(|heading| fold(heading)).collect();
    let found = VENDORS.iter().find(|(marks, ..)| {
        marks.split(' ').all(|mark| folded.iter().any(|heading| heading == mark))
    });
    found.map(|&(_, name, adjustment)| (name, adjustment))
}
