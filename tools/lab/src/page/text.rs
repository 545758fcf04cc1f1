//! A page for a terminal. The findings come last, where the eye is.

use comfy_table::{CellAlignment, presets};
use tiergraph_graph::printable;

use super::{Finding, Page, Table};

const WIDTH: usize = 100;

pub(super) fn text(page: &Page) -> String {
    let mut blocks = vec![paragraphs([&page.title].into_iter().chain(&page.about))];
    for section in &page.sections {
        blocks.push(paragraph(&section.heading, "") + &table(&section.table));
    }
    blocks.push(paragraphs(&page.notes));
    blocks.push(page.warnings.iter().map(|it| paragraph(&format!("Warning: {it}"), "")).collect());
    blocks.extend(page.findings.iter().map(finding));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn paragraph(text: &str, indent: &str) -> String {
    let options = textwrap::Options::new(WIDTH).initial_indent(indent).subsequent_indent(indent);
    let whole_words =
        options.break_words(false).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(&printable(text), whole_words) + "\n"
}

fn paragraphs<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| paragraph(text, "")).collect()
}

fn finding(Finding { text, paper, verdict }: &Finding) -> String {
    let verdict = verdict.map(|it| format!("{it}. ")).unwrap_or_default();
    let paper = paper.map(|it| paragraph(&format!("Paper: {} {}", it.found, it.credit()), "    "));
    paragraph(&format!("{verdict}{text}"), "") + &paper.unwrap_or_default()
}

fn table(Table { columns, rows, reasons }: &Table) -> String {
    let mut grid = comfy_table::Table::new();
    grid.load_style(presets::NOTHING).set_header(columns.iter().map(|it| printable(&it.heading)));
    grid.add_rows(rows.iter().map(|row| row.cells.iter().map(|cell| printable(cell))));
    for (drawn, column) in grid.column_iter_mut().zip(columns) {
        let side = if column.has_numbers { CellAlignment::Right } else { CellAlignment::Left };
        drawn.set_padding((2, 0)).set_cell_alignment(side);
    }
    let reason = |(number, text): (usize, &String)| paragraph(&format!("[{number}] {text}"), "  ");
    grid.trim_fmt() + "\n" + &(1..).zip(reasons).map(reason).collect::<String>()
}
