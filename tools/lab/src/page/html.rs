//! A page for a browser: one file, with no script and nothing to fetch.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use tiergraph_graph::printable;

use super::{Finding, Page, Section, Table, draw};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub(super) fn html(page: &Page) -> String {
    let whole = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (page.title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { main { (body(page)) } }
        }
    };
    whole.into_string().lines().map(|line| printable(line) + "\n").collect()
}

fn body(page: &Page) -> Markup {
    html! {
        h1 { (page.title) }
        @for line in &page.about { p.about { (line) } }
        @for warning in &page.warnings { p.warning { strong { "Warning: " } (warning) } }
        div.findings { @for it in &page.findings { (finding(it)) } }
        @for it in &page.sections { (section(it)) }
        @if !page.notes.is_empty() {
            section { h2 { "Method" } ul { @for note in &page.notes { li { (note) } } } }
        }
        @for source in &page.sources {
            section {
                h2 { (source.heading) }
                pre.machine { (source.machine) }
                p { "To repeat this:" }
                pre.command { (source.command) }
            }
        }
    }
}

fn finding(Finding { text, paper, verdict }: &Finding) -> Markup {
    html! {
        div.finding {
            p {
                @if let Some(verdict) = verdict {
                    span.verdict.(format!("{verdict:?}")) { (verdict) } " "
                }
                (text)
            }
            @if let Some(paper) = paper {
                p.paper { strong { "Paper: " } (paper.found) " " cite { (paper.credit()) } }
            }
        }
    }
}

fn section(
    Section { heading, plots, table: Table { columns, rows, reasons } }: &Section,
) -> Markup {
    html! {
        section {
            h2 { (heading) }
            div.plots {
                // The plotting crate has made text of all labels.
                @for (plot, svg) in plots.iter().filter_map(|it| Some((it, draw::svg(it)?))) {
                    figure { figcaption { (plot.title) } (PreEscaped(svg)) }
                }
            }
            div.scroll tabindex="0" { table {
                thead { tr {
                    @for it in columns { th.number[it.has_numbers] scope="col" { (it.heading) } }
                } }
                tbody { @for row in rows { tr.marked[row.is_marked] {
                    @for (cell, it) in row.cells.iter().zip(columns) {
                        td.number[it.has_numbers] { (cell) }
                    }
                } } }
            } }
            @for (number, reason) in (1..).zip(reasons) { p.reason { "[" (number) "] " (reason) } }
        }
    }
}
