//! Times the library on a file in memory, for `compare.py`: `in_memory FILE ENGINE BUDGET FOLD PATTERN`.
//!
//! It prints the median seconds of `Matcher::find`, which gives costs and spans, and the number of lines found.

use std::error::Error;
use std::time::{Duration, Instant};

use nearmiss::{Case, EditCost, Matcher, Query};

/// As in `timing.py`.
const MOST_RUNS: usize = 15;
const ENOUGH: Duration = Duration::from_millis(150);

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [file, engine, budget, fold, pattern] = &arguments[..] else {
        return Err("expected FILE ENGINE BUDGET FOLD PATTERN".into());
    };
    let mut query = Query::new(pattern);
    query.engine = Some(engine.clone());
    query.max_cost = Some(budget.parse()?);
    query.case = if fold.parse()? { Case::Insensitive } else { Case::Sensitive };
    query.costs.swap = EditCost::Off;
    let (matcher, text) = (Matcher::new(&query)?, std::fs::read_to_string(file)?);

    let (mut times, mut lines) = (Vec::new(), 0);
    while times.len() < MOST_RUNS && times.iter().sum::<Duration>() < ENOUGH {
        let start = Instant::now();
        lines = matcher.find(&text).len();
        times.push(start.elapsed());
    }
    times.sort();
    println!("{} {lines}", times[times.len() / 2].as_secs_f64());
    Ok(())
}
