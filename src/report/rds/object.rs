//! Building and writing JSON objects.

use std::io::{self, Write};

use serde_json::{Map, Value};

use crate::rds::group::frequency::Frequency;

pub(crate) type Object = Map<String, Value>;

/// In the order of [`BlockState`](crate::rds::BlockState).
pub(super) const STATE_NAMES: [&str; 4] = ["clean", "repaired", "memory", "lost"];

pub(crate) fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

pub(crate) fn write_json(out: &mut impl Write, object: &Object) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    out.write_all(b"\n")
}

pub(super) fn set(object: &mut Object, key: &str, value: impl Into<Value>) {
    object.insert(key.into(), value.into());
}

/// The object under `key`, made if need be.
pub(super) fn child<'a>(object: &'a mut Object, key: &str) -> &'a mut Object {
    match object.entry(key).or_insert_with(|| Object::new().into()) {
        Value::Object(child) => child,
        _ => unreachable!("no key holds both objects and other values"),
    }
}

/// An empty list is left out.
pub(super) fn set_list<T: Into<Value>>(
    object: &mut Object,
    key: &str,
    list: impl IntoIterator<Item = T>,
) {
    let list: Vec<Value> = list.into_iter().map(Into::into).collect();
    if !list.is_empty() {
        set(object, key, list);
    }
}

pub(super) fn set_frequencies(object: &mut Object, key: &str, list: &[Frequency]) {
    set_list(object, key, list.iter().map(|frequency| frequency.khz()));
}

pub(crate) fn code(word: u16) -> String {
    format!("0x{word:04X}")
}
