//! A real TeX on our TikZ pictures.

use super::*;
use crate::support::*;

/// Stops with an error if a picture is wider or higher than the text of a page.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage{tikz}\usetikzlibrary{automata}
\newsavebox\drawn
\newcommand\fitted[1]{\sbox\drawn{\input{#1}\unskip}%
  \ifdim\wd\drawn<1cm\errmessage{#1 is empty}\fi
  \ifdim\wd\drawn>\dimexpr\textwidth+1pt\errmessage{#1 is too wide}\fi
  \ifdim\dimexpr\ht\drawn+\dp\drawn>\textheight\errmessage{#1 is too high}\fi
  \noindent\usebox\drawn\newpage}
\begin{document}
";

fn plant(events: &[String], states: [&str; 2]) -> Workspace {
    let [from, to] = states;
    let events = events.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    open(&format!(
        "event {events}\nplant P {{\ninitial `{from}`\nmarked *\n`{from}` -> `{to}` : {events}\n}}"
    ))
}

#[test]
fn pictures_compile_and_fit_a_page() {
    let Some(mut tex) = tool("pdflatex") else { return };
    let wide = std::fs::read_to_string(in_crate("tests/faults/tikz-wide.tdes")).unwrap();
    let many: Vec<String> = (0..300).map(|index| format!("[{index}] of very many events")).collect();
    let mut subjects = vec![
        (open(&wide), Stage::Supervisor),
        (open(&wide.replace("20", "499")), Stage::Supervisor),
        (open(&case("cell")), Stage::Supervisor),
        (plant(&many, ["p", "q"]), Stage::Block(0)),
        (plant(&["α_1".into(), "é停".into(), "W".repeat(4000)], ["^~\\", &"W".repeat(60)]), Stage::Block(0)),
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    subjects.extend((0..12).map(|_| (open(&oddly_named(&mut rng)), Stage::Block(0))));
    let folder = tempfile::tempdir().unwrap();
    let mut document = PREAMBLE.to_owned();
    for (index, (workspace, stage)) in subjects.iter().enumerate() {
        let picture = exported(workspace, *stage, Format::Tikz);
        std::fs::write(folder.path().join(format!("picture{index}.tex")), picture).unwrap();
        document += &format!("\\fitted{{picture{index}}}\n");
    }
    std::fs::write(folder.path().join("all.tex"), document + "\\end{document}").unwrap();
    let output = tex
        .args(["-halt-on-error", "-interaction=nonstopmode", "all"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && log.contains(&format!("({} pages", subjects.len())), "{log}");
}
