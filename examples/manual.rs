//! Has the programs of the manual compiled, as tests.

#[cfg(doctest)]
#[doc = include_str!("../docs/your-algorithm.md")]
struct YourAlgorithm;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
