//! Downloads, against a loopback server that plays each documented reply.

use chrono::Utc;
use ingest::{Download, Downloader, FetchSettings, Options, Provider, Source, read_prices};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const KEY: &str = "s3cr3t-key";
/// 2021-03-01 09:30 in New York.
const MONDAY: i64 = 1_614_609_000;
const DAY: i64 = 86_400;

struct Session {
    downloader: Downloader,
    folder: TempDir,
    requests: Receiver<(String, Instant)>,
}

fn reply(status: &str, body: impl ToString) -> String {
    let body = body.to_string();
    format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}",
        body.len()
    )
}

/// An empty reply stands for a server that never answers.
fn session(provider: Provider, refresh: bool, replies: Vec<String>) -> Session {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut settings = FetchSettings::new(provider);
    settings.base_url = format!("http://{}", listener.local_addr().unwrap());
    (settings.retries, settings.refresh, settings.key) =
        (1, refresh, (provider == Provider::Tiingo).then(|| KEY.to_owned()));
    if replies.contains(&String::new()) {
        settings.timeout = Duration::from_millis(300);
    }
    let (sender, requests) = channel();
    std::thread::spawn(move || {
        let mut silent = Vec::new();
        for reply in replies {
            let (mut stream, _) = listener.accept().unwrap();
            let request: Vec<String> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let _ = sender.send((request.join("\n"), Instant::now()));
            if reply.is_empty() {
                silent.push(stream)
            } else {
                stream.write_all(reply.as_bytes()).unwrap()
            }
        }
        std::thread::sleep(Duration::from_secs(5));
    });
    let folder = tempfile::tempdir().unwrap();
    Session { downloader: Downloader::new(settings, folder.path()).unwrap(), folder, requests }
}

impl Session {
    fn saved(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

fn chart(zone: &str, stamps: &[i64], closes: Value) -> Value {
    let meta = json!({ "exchangeTimezoneName": zone, "dataGranularity": "1d" });
    json!({ "chart": { "error": null, "result": [{ "meta": meta, "timestamp": stamps, "indicators": { "quote": [{}], "adjclose": [{ "adjclose": closes }] } }] } })
}

fn three_days() -> Value {
    chart("America/New_York", &[MONDAY, MONDAY + DAY, MONDAY + 2 * DAY], json!([10, 9.5, 9.75]))
}

fn edited(edit: impl Fn(&mut Value)) -> String {
    let mut body = three_days();
    edit(&mut body["chart"]["result"][0]);
    reply("200 OK", body)
}

#[test]
fn a_download_is_read_back_and_not_repeated() {
    let mut session = session(Provider::Yahoo, false, vec![reply("200 OK", three_days()); 3]);
    for ticker in ["brk.b", "^GSPC", "CON"] {
        assert_eq!(session.downloader.fetch(ticker), Ok(Download::Written(3)));
    }
    let (request, _) = session.requests.recv().unwrap();
    assert!(
        request.starts_with("GET /v8/finance/chart/BRK-B?period1=")
            && request.contains("user-agent: cascades/")
            && !request.contains("range=")
    );
    assert!(matches!(session.downloader.fetch("BRK/B"), Ok(Download::Kept(_))));
    assert!(matches!(session.downloader.fetch("../../x"), Ok(Download::Failed(_))));
    assert!(session.saved("_CON.csv").ends_with("2021-03-03,CON,9.75\n"));
    let prices =
        read_prices(&[Source::open(session.folder.path()).unwrap()], &Options::default()).unwrap();
    assert_eq!(
        prices.panel.stocks().iter().map(|series| series.ticker()).collect::<Vec<_>>(),
        ["BRK-B", "CON", "^GSPC"]
    );
}

#[test]
fn dates_are_the_exchanges_and_only_finished_good_closes_are_kept() {
    let (now, sydney_open) = (Utc::now().timestamp(), 1_614_553_200);
    let mut live = chart("America/New_York", &[MONDAY, now], json!([1, 2]));
    live["chart"]["result"][0]["meta"]["currentTradingPeriod"] =
        json!({ "regular": { "end": now + 60 } });
    let stamps = [0, 1, 2, 3, 4, 4].map(|day| sydney_open + day * DAY);
    let bodies = [
        chart("Australia/Sydney", &stamps, json!([1, null, "Infinity", 0, 5, 6])),
        chart("America/Sao_Paulo", &[1_614_564_000], json!([1])),
        live,
    ];
    let mut session =
        session(Provider::Yahoo, true, bodies.iter().map(|body| reply("200 OK", body)).collect());
    for (ticker, rows) in [
        ("A", "2021-03-01,A,1\n2021-03-05,A,6\n"),
        ("B", "2021-03-01,B,1\n"),
        ("C", "2021-03-01,C,1\n"),
    ] {
        session.downloader.fetch(ticker).unwrap();
        assert_eq!(
            session.saved(&format!("{ticker}.csv")),
            format!("date,ticker,adj_close\n{rows}")
        );
    }
}

#[test]
fn a_thinly_traded_stock_keeps_its_last_finished_close() {
    let body = include_str!("../../../cascades/tests/cases/yahoo-thinly-traded.json");
    let mut session = session(Provider::Yahoo, true, vec![reply("200 OK", body)]);
    assert_eq!(session.downloader.fetch("A"), Ok(Download::Written(3)));
}

#[test]
fn a_bad_reply_never_replaces_a_good_file_or_stops_the_rest() {
    let error = |description: &str| json!({ "chart": { "result": null, "error": { "code": "x", "description": description } } });
    let bad = [
        (reply("404 Not Found", error("No data found, symbol may be delisted")), "delisted"),
        (reply("400 Bad Request", error("Data doesn't exist for startDate")), "startDate"),
        (reply("200 OK", ""), "not JSON"),
        (reply("200 OK", "<html>Will be right back</html>"), "right back"),
        (edited(|result| result["timestamp"] = Value::Null), "no prices"),
        (edited(|result| result["indicators"]["adjclose"] = Value::Null), "no adjusted"),
        (edited(|result| result["timestamp"] = json!([MONDAY])), "differ in number"),
        (edited(|result| result["meta"]["dataGranularity"] = json!("1mo")), "daily"),
        (
            edited(|result| {
                result["timestamp"] = json!([MONDAY, MONDAY + 30 * DAY, MONDAY + 60 * DAY])
            }),
            "monthly",
        ),
        (
            edited(|result| {
                result["indicators"]["adjclose"][0]["adjclose"] = json!([1, null, null])
            }),
            "delete the file",
        ),
    ];
    let replies = [reply("200 OK", three_days())]
        .into_iter()
        .chain(bad.iter().map(|(reply, _)| reply.clone()));
    let split =
        edited(|result| result["indicators"]["adjclose"][0]["adjclose"] = json!([5, 4.75, 4.875]));
    let mut session =
        session(Provider::Yahoo, true, replies.chain([split.clone(), split]).collect());
    session.downloader.fetch("A").unwrap();
    let good = session.saved("A.csv");
    for (_, expected) in bad {
        let outcome = session.downloader.fetch("A");
        assert!(
            matches!(&outcome, Ok(Download::Failed(cause)) if cause.contains(expected)),
            "{outcome:?}"
        );
        assert_eq!(session.saved("A.csv"), good);
    }
    session.downloader.fetch("A").unwrap();
    assert_eq!(
        session.saved("A.csv"),
        "date,ticker,adj_close\n2021-03-01,A,5\n2021-03-02,A,4.75\n2021-03-03,A,4.875\n"
    );
    std::fs::write(session.folder.path().join("MINE.csv"), "my own").unwrap();
    assert!(
        matches!(session.downloader.fetch("MINE"), Ok(Download::Failed(_)))
            && session.saved("MINE.csv") == "my own"
    );
}

#[test]
fn retries_are_bounded_and_honour_retry_after() {
    let good = reply("200 OK", three_days());
    let cut_short = good[..good.len() - 20].to_owned();
    let down = reply("503 Unavailable", "down");
    let replies = vec![
        reply("429 Too Many Requests\r\nRetry-After: 1", "Too Many Requests"),
        good.clone(),
        cut_short,
        good,
        down.clone(),
        down,
    ];
    let mut session = session(Provider::Yahoo, true, replies);
    assert_eq!(
        [session.downloader.fetch("A"), session.downloader.fetch("B")],
        [Ok(Download::Written(3)), Ok(Download::Written(3))]
    );
    assert!(
        matches!(session.downloader.fetch("C"), Ok(Download::Failed(cause)) if cause.contains("503"))
    );
    let times: Vec<Instant> = session.requests.try_iter().map(|(_, time)| time).collect();
    assert!(times.len() == 6 && times[1] - times[0] >= Duration::from_secs(1));
    let mut silent = self::session(Provider::Yahoo, true, vec![String::new(); 2]);
    assert_eq!(
        silent.downloader.fetch("A"),
        Ok(Download::Failed("the request timed out".to_owned()))
    );
}

#[test]
fn a_refusal_stops_the_run_and_never_shows_the_key() {
    let refusals = [
        vec![reply("429 Too Many Requests", "Edge: Too Many Requests"); 2],
        vec![reply(
            "429 Too Many Requests\r\nRetry-After: 3600",
            json!({ "detail": "Error: You have run over your hourly request allocation" }),
        )],
        vec![reply("200 OK", "You have run over your 500 symbol look up for this month")],
        vec![reply("401 Unauthorized", json!({ "detail": format!("Invalid token {KEY}.") }))],
        vec![reply("403 Forbidden", json!({ "detail": "Please supply a token" }))],
        vec![reply("302 Found\r\nLocation: /consent", "")],
    ];
    for replies in refusals {
        let message =
            session(Provider::Tiingo, true, replies).downloader.fetch("A").unwrap_err().to_string();
        assert!(message.contains("the service") && !message.contains(KEY), "{message}");
    }
}

#[test]
fn tiingo_gets_the_key_in_a_header_and_gives_adjusted_closes() {
    let rows = json!([{ "date": "2018-04-12T00:00:00+00:00", "close": 40, "adjClose": 10.5 }, { "date": "2018-04-13T00:00:00.000Z", "adjClose": 11 }]);
    let unknown = reply("404 Not Found", json!({ "detail": "Error: Ticker 'X' not found" }));
    let mut session = session(
        Provider::Tiingo,
        true,
        vec![unknown, reply("200 OK", "[]"), reply("200 OK", "{}"), reply("200 OK", rows)],
    );
    for _ in 0..3 {
        assert!(matches!(session.downloader.fetch("X"), Ok(Download::Failed(_))));
    }
    session.downloader.fetch("A").unwrap();
    assert_eq!(
        session.saved("A.csv"),
        "date,ticker,adj_close\n2018-04-12,A,10.5\n2018-04-13,A,11\n"
    );
    let (request, _) = session.requests.recv().unwrap();
    let (first_line, headers) = request.split_once('\n').unwrap();
    assert!(
        first_line.contains("/tiingo/daily/X/prices?startDate=")
            && !first_line.contains(KEY)
            && headers.contains(&format!("Token {KEY}"))
    );
    assert!(!session.saved(".cascades-fetch.json").contains(KEY));
}
