//! Ranks names with frizbee, for `benches/symbols_quality.py`.
//!
//! Standard input has one name a line, and each argument is a query. For each query it prints a line with the five
//! best names, separated by tabs. Ties go to the earlier name.

use frizbee::{CaseMatching, Config, Matcher, Pattern, PatternConfig};

const TOP: usize = 5;

fn main() -> std::io::Result<()> {
    let input = std::io::read_to_string(std::io::stdin())?;
    let names: Vec<&str> = input.lines().collect();
    let config = Config::default().max_typos(None).casing(CaseMatching::Ignore);
    for query in std::env::args().skip(1) {
        // Not `Matcher::from_query`, which would read the `$` or `!` of a name as an operator.
        let words: Vec<_> = query.split_whitespace().map(|word| Pattern::new(word, PatternConfig::default())).collect();
        let matches = Matcher::from_patterns(&words, &config).match_list(&names);
        let best: Vec<_> = matches.iter().take(TOP).map(|found| names[found.index as usize]).collect();
        println!("{}", best.join("\t"));
    }
    Ok(())
}
