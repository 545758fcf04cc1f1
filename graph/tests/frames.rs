//! Graphs from frames: each row is an edge between its ids, and a bad value is an error.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::{
    EdgeFrame, Field, Fields, Frame, LoadOptions, Random, Residence, Shape, Source,
};
use tiergraph_runtime::Runtime;

/// A text is `v` and its number.
struct Rows(Vec<[Field; 3]>, [String; 3]);

impl Frame for Rows {
    fn name(&self) -> &str {
        "rows"
    }

    fn names(&self) -> &[String] {
        &self.1
    }

    fn rows(&self) -> usize {
        self.0.len()
    }

    fn read(&self, column: usize, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        self.0[rows].iter().for_each(|row| match row[column] {
            text @ Field::Text(_) => fields.push_text(id(text).as_bytes()),
            other => fields.extend([other]),
        });
        Ok(())
    }
}

fn id(field: Field) -> String {
    match field {
        Field::Whole(it) => it.to_string(),
        Field::Real(it) => it.to_string(),
        Field::Text(it) => format!("v{it}"),
        _ => unreachable!(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn each_row_is_an_edge(
        (seed, bits, kind, threads) in (any::<u64>(), 0..18_u32, 0..5, 1..4_usize),
        (is_stored, bad) in (any::<bool>(), 0..3_usize),
    ) {
        let (rt, mut random) = (Runtime::with_threads(threads).unwrap(), Random::new(seed, 0));
        let count = 1 + random.below(1 << bits) as usize;
        let row = |at: usize| {
            let [source, target] = [(); 2].map(|()| match (kind, random.below(3000)) {
                (0, it) => Field::Whole(it),
                (1, it) => Field::Whole(u64::MAX - it * it),
                (2, it) => Field::Real(it as f64),
                (4, it) if at < count / 2 => Field::Whole(it),
                (_, it) => Field::Text(it as usize),
            });
            // The first rows weigh 1, which is logged as no weight.
            [source, target, Field::Real(if at < count / 3 { 1.0 } else { random.below(9) as f64 / 2.0 })]
        };
        let mut rows = Rows((0..count).map(row).collect(), ["from", "to", "weight"].map(String::from));
        let mut options = LoadOptions::default();
        (options.text_ids, options.columns) = (kind == 4, rows.1.to_vec());
        options.residence = if is_stored { Residence::Storage } else { Residence::Auto };
        let load = |rows: &Rows| Source::Frame(&EdgeFrame::new(rows, Shape::Table)).load(&rt, &options);

        let mut expected = BTreeMap::new();
        for &[source, target, weight] in rows.0.iter().filter(|it| it[0] != it[1]) {
            let least = expected.entry((id(source), id(target))).or_insert(f64::INFINITY);
            *least = least.min(id(weight).parse().unwrap());
        }
        let graph = load(&rows).unwrap();
        let (edges, weights, ids) = (graph.outgoing(&rt).unwrap(), graph.weights(&rt).unwrap(), graph.ids(&rt).unwrap());
        let found = edges.vertices().flat_map(|vertex| edges.offsets().edges(vertex).map(move |at| {
            let ends = (ids.get(vertex).to_string(), ids.get(edges.targets()[at]).to_string());
            (ends, weights.map_or(1.0, |it| it.get(at)))
        }));
        prop_assert!(BTreeMap::from_iter(found) == expected);
        prop_assert_eq!(graph.vertex_count(), BTreeSet::from_iter(rows.0.iter().flat_map(|it| [id(it[0]), id(it[1])])).len());

        let at = random.below(count as u64) as usize;
        rows.0[at][bad] = [Field::Null, Field::Other, Field::Real(f64::NAN)][seed as usize % 3];
        let error = load(&rows).unwrap_err().to_string();
        prop_assert!(error.contains(&format!("{}[{at}] is", rows.1[bad])), "{error}");
    }
}
