//! What charts and networks are drawn with.

use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) const FONT: (&str, i32) = ("sans-serif", 15);

/// Okabe and Ito's colours, which stay apart under colour blindness, and two greys.
pub(super) const COLORS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
    RGBColor(160, 160, 160),
];

pub(super) type Result<T> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;
pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// A label of about `longest` characters at most, without those that XML cannot hold. Long names often differ
/// only at their end, so the middle goes.
pub(super) fn shortened(label: &str, longest: usize) -> String {
    let is_barred = |c: char| im_files::is_unprintable(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut text: Vec<char> = label.replace(is_barred, " ").chars().collect();
    if text.len() > longest {
        text.splice(longest / 2..text.len() - longest / 2, ['…']);
    }
    text.into_iter().collect()
}
