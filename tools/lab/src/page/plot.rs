//! What a plot shows, taken from rows.

use super::{Row, Unit, groups};

pub(crate) struct Plot {
    pub(super) title: String,
    pub(super) x: Quantity,
    pub(super) y: Vertical,
    pub(super) series: Vec<Series>,
}

/// The key of a value, and what its axis is called.
pub(crate) type Along<'a> = (&'a str, &'a str);

pub(super) struct Quantity {
    pub(super) label: String,
    pub(super) unit: Unit,
}

pub(super) enum Vertical {
    Measured(Quantity),
    /// A point's `y` counts these from the top.
    Categories(Vec<String>),
}

pub(super) struct Series {
    pub(super) name: String,
    pub(super) points: Vec<Point>,
}

pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    /// The least and the greatest `x` of the trials.
    pub(super) extent: Option<(f64, f64)>,
}

impl Quantity {
    fn of((key, label): Along<'_>) -> Self {
        Self { label: label.to_owned(), unit: Unit::of(key) }
    }
}

impl Plot {
    /// A line for each value of the key `series`.
    pub(crate) fn lines(title: &str, rows: &[Row], [x, y]: [Along<'_>; 2], series: &str) -> Self {
        let point =
            |row: &Row| Some(Point { x: row.figure(x.0)?, y: row.figure(y.0)?, extent: None });
        Self::new(title, x, Vertical::Measured(Quantity::of(y)), rows, series, point)
    }

    /// A dot for each row, beside its `category`. A median time gets a whisker over its trials.
    pub(crate) fn dots(
        title: &str,
        rows: &[Row],
        x: Along<'_>,
        category: impl Fn(&Row) -> String,
        series: &str,
    ) -> Self {
        let measured = rows.iter().filter(|row| row.figure(x.0).is_some());
        let names: Vec<String> = groups(measured, &category).into_iter().map(|it| it.0).collect();
        let point = |row: &Row| {
            let extent = row.figure("min_seconds").zip(row.figure("max_seconds"));
            Some(Point {
                x: row.figure(x.0)?,
                y: names.iter().position(|name| *name == category(row))? as f64,
                extent: extent.filter(|_| x.0 == "median_seconds"),
            })
        };
        Self::new(title, x, Vertical::Categories(names.clone()), rows, series, point)
    }

    /// [`Plot::dots`] of the median times.
    pub(crate) fn times(rows: &[Row], category: impl Fn(&Row) -> String, series: &str) -> Self {
        let title = "Time, from the fastest trial to the slowest";
        Self::dots(title, rows, ("median_seconds", "time"), category, series)
    }

    /// A series without points keeps its place, so that colours are the same in like plots.
    fn new(
        title: &str,
        x: Along<'_>,
        y: Vertical,
        rows: &[Row],
        key: &str,
        point: impl Fn(&Row) -> Option<Point>,
    ) -> Self {
        let series = |(name, rows): (String, Vec<Row>)| Series {
            name,
            points: rows.iter().filter_map(&point).collect(),
        };
        let series = groups(rows, |row| row.show(key)).into_iter().map(series).collect();
        Self { title: title.to_owned(), x: Quantity::of(x), y, series }
    }
}
