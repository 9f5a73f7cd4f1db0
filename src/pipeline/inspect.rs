//! Measures a signal, and says why one gives no groups.

use crate::rds::rx::Diagnosis;

/// A diagnosis in the program's words.
pub(crate) fn explain(diagnosis: &Diagnosis) -> String {
    diagnosis.to_string()
}
