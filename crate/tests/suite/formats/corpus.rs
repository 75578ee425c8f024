//! Real files from other tools. They are not ours to ship, so these tests skip where they are absent.

use crate::cli::retick;
use crate::support::*;

#[test]
fn every_row_of_the_corpus_holds() {
    let Some(corpus) = corpus() else { return };
    let tables =
        ["expected.tsv", "expected-more.tsv"].map(|name| std::fs::read_to_string(corpus.join(name)).unwrap());
    let run = |arguments: &str| {
        let placed = arguments.split(' ').map(|word| {
            if word.starts_with("--") { word.into() } else { corpus.join(word).display().to_string() }
        });
        let words: Vec<String> = std::iter::once("convert".into()).chain(placed).collect();
        retick(&words.iter().map(String::as_str).collect::<Vec<_>>(), "")
    };
    for row in tables.iter().flat_map(|table| table.lines().skip(1)) {
        let cells: Vec<&str> = row.split('\t').collect();
        let outcome = run(cells[0]);
        if cells[1] == "refuse" {
            assert!(outcome.status == 2 && outcome.err.contains(cells[2]), "{row}: {}", outcome.err);
        } else if cells[1] == "opens" {
            assert!(
                outcome.status == 0 && size(&open(&outcome.out), retick::Stage::Activity)[0] > 1,
                "{row}: {}",
                outcome.err
            );
        } else {
            let found = size(&open(&outcome.out), serde_json::from_value(cells[1].into()).unwrap());
            assert_eq!(found.map(|count| count.to_string()), cells[2..4], "{row}");
        }
    }
    assert_eq!(open(&run("supremica/Medium-Schedule-1-Automata.wmod").out).outline().blocks.len(), 22);
}
