//! Fills in the templates.

/// A key of a template, and the text that takes its place.
pub(super) type Filling = (&'static str, String);

/// Puts `name` for each `$`, and a filling for each `@key@`. A key that is alone on its line stands for whole lines.
pub(super) fn fill(template: &str, name: &str, fillings: &[Filling]) -> String {
    let mut text = String::new();
    for line in template.replace('$', name).lines() {
        let pieces: Vec<&str> = line.split('@').collect();
        if let ["", key, ""] = pieces[..] {
            text += filling(fillings, key);
            continue;
        }
        for (index, piece) in pieces.into_iter().enumerate() {
            let is_key = index % 2 == 1;
            text += if is_key { filling(fillings, piece) } else { piece };
        }
        text.push('\n');
    }
    text
}

fn filling<'a>(fillings: &'a [Filling], key: &str) -> &'a str {
    let (_, text) = fillings.iter().find(|(own, _)| *own == key).expect("each key has a filling");
    text
}
