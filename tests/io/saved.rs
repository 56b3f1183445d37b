//! Files as people save them give the same result as clean ones.

use crate::fixtures::{LAR, MSH2, OBJ, OFF, TEXTS, VTU};
use crate::{parse, regions, try_parse};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

#[test]
fn every_text_format_takes_every_spelling() {
    for (format, text) in TEXTS {
        let (clean, marked) = (try_parse(text, format).unwrap(), format!("\u{feff}{text}"));
        let variants: [(&str, Vec<u8>); 17] = [
            ("byte-order mark", marked.clone().into()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 LE without a mark", utf16(text, u16::to_le_bytes)),
            ("UTF-16 BE without a mark", utf16(text, u16::to_be_bytes)),
            ("UTF-32", marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("no final newline", text.trim_end().into()),
            ("end-of-file mark", format!("{text}\x1a").into()),
            ("tabs", text.replace(' ', "\t").replace("cast\tiron", "cast iron").into()),
            ("spaces round lines", text.replace('\n', " \t\n  ").into()),
            ("blank lines", format!("\n{}", text.replace('\n', "\n\n")).into()),
            ("upper case", text.to_uppercase().into()),
            ("lower case", text.to_lowercase().into()),
            ("Fortran exponents", text.replace("e+0", "D+0").replace("e-0", "d-0").into()),
            (
                "three-digit exponents",
                text.replace("e+00", if format == "json" { "e+000" } else { "+000" }).into(),
            ),
        ];
        for (name, bytes) in variants {
            // Only TetGen has no content to tell it by.
            let model = try_parse(bytes, if format == "tetgen" { format } else { "" })
                .unwrap_or_else(|error| panic!("{format}, {name}: {error}"));
            assert!(model.complex() == clean.complex(), "{format}, {name}");
            assert_eq!(
                regions(&model).concat().to_lowercase(),
                regions(&clean).concat().to_lowercase(),
                "{format}, {name}"
            );
            assert!(model.warnings().is_empty(), "{format}, {name}");
        }
    }
}

#[test]
fn latin_1_in_names_and_comments() {
    for text in [
        OBJ.replace("left", "côté").replace("square", "carré"),
        MSH2.replace("floor", "côté"),
        VTU.replace("zone", "côté"),
    ] {
        assert_eq!(regions(&parse(latin1(&text))), regions(&parse(&text)));
        assert!(regions(&parse(latin1(&text))).concat().contains("côté"));
    }
    let json = parse(latin1(&LAR.replace("lid", "côté")));
    assert!(
        regions(&json)[0].contains("côté") && json.warnings()[0].contains("line 8 is not UTF-8")
    );
}

#[test]
fn obj_lines_may_be_continued_and_files_joined() {
    for (mark, end) in [(" \\\n", "\n"), ("\\\r\n ", "\r\n"), (" \\ \r", "\r")] {
        let text = OBJ
            .replace('\n', end)
            .replace(" 2//1", &format!("{mark}2//1"))
            .replace("vn 0 ", &format!("vn 0{mark}"))
            .replace("v 2 ", &format!("v 2{mark}"));
        let model = parse(text);
        assert!(model.complex() == parse(OBJ).complex() && model.warnings().is_empty());
    }
    // A backslash that ends a comment continues nothing.
    assert!(parse(format!("# in C:\\\n{}", &OBJ[26..])).complex() == parse(OBJ).complex());
    assert!(parse(OBJ.replace("v 2 2", "\u{feff}v 2 2")).complex() == parse(OBJ).complex());
}

#[test]
fn a_decimal_comma_is_named_as_the_cause() {
    let message = try_parse(OFF.replace("1.5e+00", "1,5"), "").unwrap_err().to_string();
    assert!(
        message.starts_with("line 4")
            && message.contains("`1,5`")
            && message.contains("decimal point"),
        "{message}"
    );
}
