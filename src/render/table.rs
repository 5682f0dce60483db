//! Columns of figures for a terminal.

use unicode_width::UnicodeWidthStr;

use super::style::{Palette, Style};

/// The first column stands to the left and the others to the right. Each row has a style.
pub fn table<const N: usize>(rows: &[(Style, [String; N])], palette: Palette) -> String {
    let width = |column: usize| rows.iter().map(|(_, row)| row[column].width()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let mut text = String::new();
    for (style, row) in rows {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if column == 0 { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        text += &palette.paint(*style, Vec::from_iter(cells).join("  ").trim_end());
        text.push('\n');
    }
    text
}
