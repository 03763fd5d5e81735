//! From bytes to text with `\n` line ends: the one place that knows about encodings.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::input::error::{Cause, Fault};
use crate::input::{Encoding, Source};

pub(crate) const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const UTF_32LE_MARK: &[u8] = b"\xFF\xFE\0\0";
const UTF_32BE_MARK: &[u8] = b"\0\0\xFE\xFF";

/// Refuses, from its first bytes, a file that is plainly not text.
pub(crate) fn refuse_binary(head: &[u8], given: Option<Encoding>) -> Result<(), Cause> {
    const SIGNATURES: [(&[u8], &str); 4] = [
        (ZIP_SIGNATURE, "a spreadsheet or a zip archive"),
        (b"\xD0\xCF\x11\xE0", "an xls spreadsheet, or a workbook with a password"),
        (b"\x1F\x8B", "a gzip archive"),
        (b"%PDF-", "a PDF"),
    ];
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
        return Err(Cause::Binary(kind));
    }
    let is_wide = head.starts_with(UTF_32BE_MARK) || marked_encoding(head, given).is_some();
    if !is_wide && head.contains(&0) { Err(Cause::Binary("binary data")) } else { Ok(()) }
}

pub(crate) fn starts_json_object(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head);
    head.trim_ascii_start().starts_with(b"{") && !head.contains(&0)
}

pub(crate) fn text<'a>(bytes: &'a [u8], source: &mut Source) -> Result<Cow<'a, str>, Fault> {
    let text = if bytes.starts_with(UTF_32LE_MARK) {
        utf_32(bytes, u32::from_le_bytes)?.into()
    } else if bytes.starts_with(UTF_32BE_MARK) {
        utf_32(bytes, u32::from_be_bytes)?.into()
    } else if let Some(encoding) = marked_encoding(bytes, source.options.encoding) {
        let (text, had_errors) = encoding.decode_with_bom_removal(bytes);
        if had_errors {
            let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
            return Err(Cause::Malformed(encoding.name(), encoding_rs::Encoding::for_bom(bytes).is_none())
                .at(line_count(before.as_bytes()) + 1));
        }
        text
    } else {
        match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(error) => legacy(bytes, line_count(&bytes[..error.valid_up_to()]) + 1, source)?,
        }
    };
    if text.contains('\0') {
        return Err(Cause::Binary("binary data").into());
    }
    Ok(tidy(text))
}

/// Text that stops being UTF-8 at `line`. Digits are alike in every code page, so only names are at stake.
fn legacy<'a>(bytes: &'a [u8], line: usize, source: &mut Source) -> Result<Cow<'a, str>, Fault> {
    if let Some(declared) = declared_in_xml(bytes) {
        return Ok(declared.decode_without_bom_handling(bytes).0);
    }
    let sample = &bytes[bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64)..];
    let sample = &sample[..sample.len().min(1 << 16)];
    let (good, bad) = sample.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(),
            bad + chunk.invalid().len(),
        )
    });
    if good > bad {
        return Err(Cause::Malformed("UTF-8", true).at(line));
    }
    // A few accents are too little to guess from, and are most often Western. Other scripts make runs.
    let encoding = if sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        detector.guess(None, Utf8Detection::Deny)
    } else {
        WINDOWS_1252
    };
    let name = encoding.name();
    source.notes.add(
        line,
        format!("this is not UTF-8, so it was read as {name}; if names come out wrong, give --encoding"),
    );
    Ok(encoding.decode_without_bom_handling(bytes).0)
}

/// The code page in a first line such as `<?xml version="1.0" encoding="ISO-8859-1"?>`.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = bytes[..bytes.len().min(200)].utf8_chunks().next()?.valid().to_ascii_lowercase();
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label)
        .map(|known| known.0)
        .filter(|known| known.output_encoding() != encoding_rs::UTF_8)
}

pub(crate) fn line_count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// The encoding that a byte-order mark, the user, or the zero bytes of UTF-16 give away.
fn marked_encoding(bytes: &[u8], given: Option<Encoding>) -> Option<&'static encoding_rs::Encoding> {
    let by_mark = encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    by_mark.or(given.map(|given| given.0)).or_else(|| {
        let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
        let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        [(1, UTF_16LE), (0, UTF_16BE)]
            .into_iter()
            .find(|&(side, _)| zeros(side) * 3 > pairs.len() && zeros(1 - side) * 10 <= zeros(side))
            .map(|(_, encoding)| encoding)
    })
}

fn utf_32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String, Cause> {
    let (words, rest) = bytes.as_chunks::<4>();
    let text: Option<String> = words.iter().map(|&bytes| char::from_u32(word(bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or(Cause::Malformed("UTF-32", false))
}

/// Unifies line ends, and drops the marks that joined files and DOS editors leave behind.
fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    const UNTIDY: [char; 3] = ['\r', '\u{FEFF}', '\u{1A}'];
    if !UNTIDY.iter().any(|&letter| text.contains(letter)) {
        return text;
    }
    let (mut tidied, mut rest) = (String::with_capacity(text.len()), &*text);
    while let Some(place) = rest.find(UNTIDY) {
        let (before, from) = rest.split_at(place);
        let line_end = ["\r\r\n", "\r\n", "\r"].iter().find_map(|end| from.strip_prefix(end));
        tidied.extend([before, if line_end.is_some() { "\n" } else { "" }]);
        rest = line_end.or(from.strip_prefix(UNTIDY)).unwrap_or_default();
    }
    (tidied + rest).into()
}
