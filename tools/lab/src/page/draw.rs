//! A plot as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::plot::{Plot, Point, Series, Vertical};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// In pixels: about a phone's, so that the labels stay legible there.
const WIDTH: i32 = 420;
const LINE_HEIGHT: i32 = 22;
const LETTER_WIDTH: i32 = 7;
/// The room for labels beside the frame of a plot.
const BELOW: i32 = 46;
const LEFT: i32 = 6;
const RIGHT: i32 = 34;
const MOST_LETTERS: usize = 26;
/// A line of more points is a trace over time, with linear axes and no markers.
const MOST_MARKERS: usize = 16;
/// Okabe and Ito's, which stay apart under colour blindness. Each series has its own marker too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
];
const MARKERS: [&[(i32, i32)]; 4] = [
    &[(-4, -2), (-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
];

/// There is none of a plot without points.
pub(super) fn svg(plot: &Plot) -> Option<String> {
    plot.series.iter().find(|series| !series.points.is_empty())?;
    let height = BELOW
        + match &plot.y {
            Vertical::Measured(_) => 220,
            Vertical::Categories(names) => 12 + names.len() as i32 * row_height(plot),
        };
    let (legend, mut svg) = (legend(&plot.series, height), String::new());
    let bottom = legend.last().map_or(height, |entry| entry.1.1 + LINE_HEIGHT / 2);
    let area = SVGBackend::with_string(&mut svg, (WIDTH as u32, bottom as u32)).into_drawing_area();
    area.fill(&WHITE).and_then(|()| chart(&area, plot, height)).ok()?;
    for (number, (x, y)) in legend {
        marker(&area, number, (x, y)).ok()?;
        label(&area, &plot.series[number].name, (x + 10, y), HPos::Left).ok()?;
    }
    area.present().ok()?;
    drop(area);
    Some(svg)
}

fn row_height(plot: &Plot) -> i32 {
    LINE_HEIGHT.max(10 * plot.series.len() as i32 + 8)
}

fn text_width(text: &str) -> i32 {
    LETTER_WIDTH * text.chars().count().min(MOST_LETTERS) as i32
}

/// The number and the place of each named series that has points, in lines below `top`.
fn legend(series: &[Series], top: i32) -> Vec<(usize, (i32, i32))> {
    let (mut x, mut y) = (2 * LEFT, top + LINE_HEIGHT / 2);
    let shown =
        series.iter().enumerate().filter(|it| !it.1.name.is_empty() && !it.1.points.is_empty());
    let place = |(number, series): (usize, &Series)| {
        let width = text_width(&series.name) + 28;
        if x + width > WIDTH {
            (x, y) = (2 * LEFT, y + LINE_HEIGHT);
        }
        x += width;
        (number, (x - width, y))
    };
    shown.map(place).collect()
}

fn axes(plot: &Plot, is_trace: bool) -> (Axis, Axis) {
    let points = || plot.series.iter().flat_map(|series| &series.points);
    let ends = |it: &Point| <[f64; 2]>::from(it.extent.unwrap_or((it.x, it.x)));
    let (xs, ys): (Vec<f64>, Vec<f64>) =
        (points().flat_map(ends).collect(), points().map(|it| it.y).collect());
    let y = match &plot.y {
        Vertical::Measured(quantity) => Axis::fitting(quantity, &ys, !is_trace),
        Vertical::Categories(names) => Axis::categories(names.len()),
    };
    (Axis::fitting(&plot.x, &xs, !is_trace), y)
}

fn chart(area: &Area<'_>, plot: &Plot, height: i32) -> Drawn {
    let names = if let Vertical::Categories(names) = &plot.y { &names[..] } else { &[] };
    let is_trace = names.is_empty() && plot.series.iter().any(|it| it.points.len() > MOST_MARKERS);
    let left = names.iter().map(|name| text_width(name) * 9 / 8 + 12).max().unwrap_or(96);
    let ((x, y), frame) = (axes(plot, is_trace), area.split_vertically(height).0);
    let x = x.within(((WIDTH - left - RIGHT) / LETTER_WIDTH) as usize);
    let mut chart = ChartBuilder::on(&frame)
        .margin_top(12)
        .margin_left(LEFT)
        .margin_right(RIGHT)
        .x_label_area_size(BELOW)
        .y_label_area_size(left - LEFT)
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .bold_line_style(BLACK.mix(0.12))
        .label_style(font())
        .x_desc(&x.label)
        .y_desc(&y.label)
        .draw()?;
    for (row, name) in names.iter().enumerate() {
        let level = chart.backend_coord(&(0.0, row as f64)).1;
        area.draw(&PathElement::new([(left, level), (WIDTH - RIGHT, level)], BLACK.mix(0.06)))?;
        label(area, name, (left - 8, level), HPos::Right)?;
    }
    for (number, Series { points, .. }) in plot.series.iter().enumerate() {
        let pen = COLOURS[number % COLOURS.len()].stroke_width(2);
        // The dots of one category lie a little above each other.
        let shift = if names.is_empty() {
            0
        } else {
            5 * (2 * number as i32 + 1 - plot.series.len() as i32)
        };
        let at = |x: f64, y: f64| {
            let (x, y) = chart.backend_coord(&(x, y));
            (x, y + shift)
        };
        if names.is_empty() {
            let path: Vec<(i32, i32)> = points.iter().map(|it| at(it.x, it.y)).collect();
            area.draw(&PathElement::new(path, pen))?;
        }
        for &Point { x, y, extent } in points.iter().filter(|_| !is_trace) {
            if let Some((least, most)) = extent {
                area.draw(&PathElement::new([at(least, y), at(most, y)], pen))?;
            }
            marker(area, number, at(x, y))?;
        }
    }
    Ok(())
}

fn font() -> TextStyle<'static> {
    ("sans-serif", 15).into()
}

fn marker(area: &Area<'_>, number: usize, (x, y): (i32, i32)) -> Drawn {
    let corners: Vec<(i32, i32)> =
        MARKERS[number % MARKERS.len()].iter().map(|it| (x + it.0, y + it.1)).collect();
    area.draw(&Polygon::new(corners, COLOURS[number % COLOURS.len()]))
}

/// Draws `text`, without its middle if it is long.
fn label(area: &Area<'_>, text: &str, at: (i32, i32), side: HPos) -> Drawn {
    let mut letters: Vec<char> = text.chars().collect();
    if letters.len() > MOST_LETTERS {
        letters.splice(MOST_LETTERS / 2 - 1..letters.len() - MOST_LETTERS / 2, ['…']);
    }
    area.draw_text(&String::from_iter(letters), &font().pos(Pos::new(side, VPos::Center)), at)
}
