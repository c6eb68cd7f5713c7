//! Delimited text: its encoding, its delimiter, and error pages that only pretend to be a table.

use super::encoding;
use super::row::{Row, Visitor, is_comment};
use super::split::{Lines, Splitter};
use crate::cell::decode;
use crate::error::quoted;
use crate::limits::{BYTES_IN_MEMORY, Bounded, LINE_BYTES};
use crate::{Error, Options, Source};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";
const SAMPLE_LINES: usize = 100;
const SAMPLE_BYTES: usize = 1 << 16;
/// A comma comes last, since it also appears inside numbers.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
/// What download services answer, with status 200, in place of prices.
const SERVICE_MESSAGES: [&str; 10] = [
    "no data",
    "brak danych",
    "exceeded the daily",
    "przekroczony dzienny",
    "get your apikey",
    "too many requests",
    "edge: too many",
    "you have run over",
    "unauthorized",
    "404 not found",
];

#[derive(Default)]
pub(super) struct Text {
    /// `None` passes bytes through, and each cell is decoded when it is needed as text.
    encoding: Option<&'static Encoding>,
    pub(super) delimiter: Option<u8>,
    /// Whether the first line is Excel's `sep=;`.
    has_hint: bool,
    inline_comments: bool,
    /// Whether each row is one quoted cell, as a spreadsheet saves a table that it has not split into columns.
    is_wrapped: bool,
}

impl Text {
    pub(super) fn sniff(
        source: &Source,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut text = Self {
            encoding: encoding::stated(source, options.encoding.as_deref())?,
            inline_comments: options.inline_comments,
            ..Self::default()
        };
        let mut lines = Lines::new(text.decoded(source.reader()?));
        let (mut sample, mut size) = (Vec::new(), 0);
        while sample.len() < SAMPLE_LINES
            && (size < SAMPLE_BYTES || sample.len() < 8)
            && let Some(line) = lines.next().map_err(|error| source.io_error(&error))?
        {
            size += line.len();
            sample.extend(
                (!line.trim_ascii().is_empty()).then(|| text.without_comment(line).to_vec()),
            );
        }
        if sample.iter().any(|line| str::from_utf8(line).is_err())
            && !source.head(3)?.starts_with(UTF_8_MARK)
        {
            let guessed = encoding::guess(&sample);
            notes.push(format!(
                "the text is not UTF-8 and was read as {}; if names look wrong, pass --encoding",
                guessed.name()
            ));
            text.encoding = Some(guessed);
            for line in &mut sample {
                *line = guessed.decode_without_bom_handling(line).0.into_owned().into_bytes();
            }
        }
        let first = sample.first().map_or(&[][..], |line| line.trim_ascii_start());
        refuse_impostors(source, first)?;
        let hinted = match first.to_ascii_lowercase()[..] {
            [b's', b'e', b'p', b'=', delimiter]
            | [b'"', b's', b'e', b'p', b'=', delimiter, b'"'] => Some(delimiter),
            _ => None,
        };
        text.has_hint = hinted.is_some();
        if let Some(rows) = rows_within_quotes(&sample) {
            (text.is_wrapped, sample) = (true, rows);
        }
        text.delimiter = options.delimiter.or(hinted).or_else(|| likeliest_delimiter(&sample));
        Ok(text)
    }

    /// Cuts the file after line ends into about `count` stretches, if it can be read from any place.
    pub(super) fn stretches(&self, source: &Source, count: u64) -> Result<Vec<Range<u64>>, Error> {
        let is_utf_16 = matches!(source.head(2)?[..], [0xff, 0xfe] | [0xfe, 0xff])
            || self.encoding.is_some_and(|encoding| !encoding.is_ascii_compatible());
        let Some(size) = source.seekable_size()?.filter(|_| !is_utf_16) else {
            return Ok(Vec::new());
        };
        let mut cuts = vec![0];
        for place in (1..count).map(|part| size / count * part) {
            let mut rest = BufReader::new(source.stored_from(place)?);
            cuts.push(
                place + rest.skip_until(b'\n').map_err(|error| source.io_error(&error))? as u64,
            );
        }
        cuts.push(size);
        cuts.dedup();
        Ok(cuts.windows(2).map(|pair| pair[0]..pair[1]).collect())
    }

    /// Visits the rows of the file or of one stretch, with lines counted from its start. Returns the lines read.
    pub(super) fn rows(
        &self,
        source: &Source,
        stretch: Option<&Range<u64>>,
        visit: &mut Visitor<'_>,
    ) -> Result<u64, Error> {
        let bytes = match stretch {
            Some(range) => Box::new(source.stored_from(range.start)?.take(range.end - range.start)),
            None => source.reader()?,
        };
        let has_hint = self.has_hint && stretch.is_none_or(|range| range.start == 0);
        let (mut lines, mut splitter) =
            (Lines::new(self.decoded(bytes)), Splitter::new(self.delimiter));
        let (mut row_start, mut unwrapped) = (1, Vec::new());
        loop {
            let number = lines.number + 1;
            let line = lines.next().map_err(|error| source.io_error(&error).at(number))?;
            match (line, splitter.pending()) {
                (None, None) => return Ok(number - 1),
                (None, Some(_)) | (_, Some(LINE_BYTES..)) => {
                    return Err(source
                        .error("a quote is opened and never closed")
                        .at(row_start)
                        .hint("is the file cut short?"));
                }
                (Some(line), pending) => {
                    row_start = if pending.is_some() { row_start } else { number };
                    let line = if self.is_wrapped {
                        unwrap(line, &mut unwrapped).unwrap_or(line)
                    } else {
                        line
                    };
                    if let Some(row) = splitter.feed(self.without_comment(line))
                        && !(has_hint && row_start == 1)
                        && !visit(row_start, row)?
                    {
                        return Ok(number);
                    }
                }
            }
        }
    }

    /// Cuts `1.5  # the smallest` down to its number. A spreadsheet's `#N/A` stays.
    #[inline]
    fn without_comment<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        let Some(start) = self.inline_comments.then(|| memchr::memchr(b'#', line)).flatten() else {
            return line;
        };
        let (numbers, comment) = line.split_at(start);
        let is_comment = numbers.last().is_some_and(u8::is_ascii_whitespace)
            && numbers.iter().any(u8::is_ascii_digit)
            && numbers.iter().all(|byte| b"0123456789.,;+-eE \t".contains(byte))
            && !comment.get(1).is_some_and(u8::is_ascii_uppercase);
        if is_comment { numbers.trim_ascii_end() } else { line }
    }

    fn decoded(&self, bytes: Box<dyn Read + Send>) -> impl Read + use<> {
        DecodeReaderBytesBuilder::new()
            .encoding(self.encoding)
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(bytes)
    }
}

/// A whole text file of any size, for formats that are no tables.
pub(crate) fn whole_text(source: &Source, options: &Options) -> Result<String, Error> {
    let limit = (BYTES_IN_MEMORY, "it is over the limit of 4 GiB");
    Ok(text_within(source, options.encoding.as_deref(), limit)?.0.replace('\0', ""))
}

/// A whole small text file, and whether its encoding had to be guessed as Windows-1252.
///
/// # Errors
/// If it cannot be read, or is over 16 MiB.
pub fn read_text(source: &Source) -> Result<(String, bool), Error> {
    text_within(source, None, (LINE_BYTES as u64, "the file is larger than the limit of 16 MiB"))
}

fn text_within(
    source: &Source,
    label: Option<&str>,
    (limit, complaint): (u64, &'static str),
) -> Result<(String, bool), Error> {
    let text = Text { encoding: encoding::stated(source, label)?, ..Text::default() };
    let mut reader = Bounded::new(text.decoded(source.reader()?), limit, complaint);
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(|error| source.io_error(&error))?;
    Ok((decode(&bytes).replace("\r\n", "\n").replace('\r', "\n"), str::from_utf8(&bytes).is_err()))
}

fn refuse_impostors(source: &Source, first: &[u8]) -> Result<(), Error> {
    let line = decode(first);
    let lower = line.to_lowercase();
    // Stooq's header starts with `<TICKER>`, so an angle bracket alone proves nothing.
    let markup = [
        "<!", "<?xml", "<html", "<head", "<body", "<meta", "<script", "<div", "<title", "<h1",
        "<p>", "<table",
    ];
    let what = if first.contains(&0) {
        let error = source.error("this is not a text file, a workbook, or a Parquet or Arrow file");
        return Err(error.skippable_if(true));
    } else if markup.iter().any(|tag| lower.starts_with(tag)) {
        "an HTML or XML page"
    } else if lower.starts_with('{')
        || ["[", "[]"].contains(&lower.trim())
        || lower.starts_with("[{")
    {
        "JSON"
    } else if SERVICE_MESSAGES.iter().any(|message| lower.starts_with(message)) {
        "a service's error message"
    } else {
        return Ok(());
    };
    Err(source
        .error(format_args!("this is {what}, not a table: {}", quoted(&line)))
        .at(1)
        .hint("if a download failed, fetch the file again; if it holds the data, save them as CSV")
        .skippable_if(true))
}

/// What lies within the quotes, if they enclose the whole `line`. It is written to `room`.
fn unwrap<'a>(line: &[u8], room: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    let mut bytes = line.trim_ascii().strip_prefix(b"\"")?.strip_suffix(b"\"")?.iter();
    room.clear();
    while let Some(&byte) = bytes.next() {
        if byte == b'"' && bytes.next() != Some(&b'"') {
            return None;
        }
        room.push(byte);
    }
    Some(room)
}

/// The lines without their quotes, if each is one quoted cell and together they hold a table with headings.
fn rows_within_quotes(sample: &[Vec<u8>]) -> Option<Vec<Vec<u8>>> {
    let inner = |line: &Vec<u8>| unwrap(line, &mut Vec::new()).map(<[u8]>::to_vec);
    let rows: Vec<Vec<u8>> = sample.iter().map(inner).collect::<Option<_>>()?;
    // A lone column of names or of numbers such as `1,5` has its commas only below the heading.
    let delimiter = likeliest_delimiter(&rows).filter(|&delimiter| delimiter != b' ')?;
    let is_headed = rows[0].contains(&delimiter) && rows[0].iter().any(u8::is_ascii_alphabetic);
    (is_headed && rows.last()?.iter().any(u8::is_ascii_digit)).then_some(rows)
}

/// The first delimiter that splits most lines.
fn likeliest_delimiter(sample: &[Vec<u8>]) -> Option<u8> {
    DELIMITERS.into_iter().find(|&delimiter| {
        let mut splitter = Splitter::new(Some(delimiter));
        let widths: Vec<usize> = sample
            .iter()
            .filter_map(|line| {
                splitter.feed(line).filter(|&row| !is_comment(row)).as_ref().map(Row::len)
            })
            .collect();
        let split = widths.iter().filter(|&&width| width > 1).count();
        2 * split > widths.len() || (2 * split == widths.len() && widths.last() > Some(&1))
    })
}
