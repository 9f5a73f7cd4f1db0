//! The notation in which event lists leave room for a quantity.
//!
//! `$Q` is the quantity. So is `Q` in round brackets, whose other words come and go with it, and
//! `a/Q` there is the one or the other. `(s)`, `(es)` and `(y/ies)` follow a count. Curly brackets
//! hold remarks for the list's reader.

use super::quantity::Quantity;

pub(super) fn fill(template: &str, quantity: Option<&Quantity>) -> String {
    let value = quantity.map(Quantity::words);
    let mut text = String::new();
    let mut rest = template;
    while let Some(open) = rest.find(['(', '{']) {
        let is_remark = rest[open..].starts_with('{');
        let closer = if is_remark { '}' } else { ')' };
        let Some((inner, after)) = rest[open + 1..].split_once(closer) else { break };
        text += &rest[..open];
        rest = after;
        if is_remark {
            continue;
        }
        if inner.split(' ').any(is_placeholder) {
            text += &optional_phrase(inner, value.as_deref());
        } else if let Some(ending) = ending(inner, quantity) {
            text += ending;
        } else {
            text += &format!("({inner})");
        }
    }
    let text = (text + rest).replace("$Q", value.as_deref().unwrap_or_default());
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(" .", ".").replace(" ,", ",")
}

pub(super) fn has_placeholder(template: &str) -> bool {
    template.contains("$Q") || template.split([' ', '(', ')']).any(is_placeholder)
}

fn is_placeholder(word: &str) -> bool {
    word == "Q" || word == "$Q" || word.ends_with("/Q")
}

fn optional_phrase(phrase: &str, value: Option<&str>) -> String {
    let mut words = Vec::new();
    for word in phrase.split(' ') {
        let filled =
            if is_placeholder(word) { value.or(word.strip_suffix("/Q")) } else { Some(word) };
        let Some(filled) = filled else { return String::new() };
        words.push(filled);
    }
    words.join(" ")
}

/// Without a count, the list's "one or more" is all that is known.
fn ending(choices: &str, quantity: Option<&Quantity>) -> Option<&'static str> {
    let Quantity::Count(count) = quantity? else { return None };
    let [singular, plural] = match choices {
        "s" => ["", "s"],
        "es" => ["", "es"],
        "y/ies" => ["y", "ies"],
        _ => return None,
    };
    Some(if *count == 1 { singular } else { plural })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_notation_reads_with_and_without_its_quantity() {
        for (template, without, one, three) in [
            ("$Q goat(s) loose", "goat(s) loose", "1 goat loose", "3 goats loose"),
            ("(Q herds of) elk. Wait", "elk. Wait", "1 herds of elk. Wait", "3 herds of elk. Wait"),
            ("ice (on Q ramps), wait", "ice, wait", "ice on 1 ramps, wait", "ice on 3 ramps, wait"),
            ("(a/Q) pon(y/ies)", "a pon(y/ies)", "1 pony", "3 ponies"),
            ("mud {a remark} (Quay 2) (", "mud (Quay 2) (", "mud (Quay 2) (", "mud (Quay 2) ("),
        ] {
            assert_eq!(fill(template, None), without);
            assert_eq!(fill(template, Some(&Quantity::Count(1))), one);
            assert_eq!(fill(template, Some(&Quantity::Count(3))), three);
            assert_eq!(has_placeholder(template), one != without);
        }
    }
}
