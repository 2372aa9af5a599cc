//! The library's errors and messages, with settings spelled as keywords.

use biopm::{Error, Message, Setting};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

pyo3::import_exception!(biopm._errors, InputError);

pub fn worded(message: &Message) -> String {
    message.worded(|Setting { name, value, .. }| {
        let keyword = match name {
            "instance" => "instance",
            "merge" => return "biopm.merge".into(),
            "excluded" => "exclude",
            other => other,
        };
        match value {
            None => format!("`{keyword}`"),
            Some(value)
                if value.starts_with('"') || value.parse::<f64>().is_ok_and(f64::is_finite) =>
            {
                format!("{keyword}={value}")
            }
            Some(value) => format!("{keyword}={value:?}"),
        }
    })
}

pub fn all_worded(messages: &[Message]) -> Vec<String> {
    messages.iter().map(worded).collect()
}

pub fn raised(error: Error) -> PyErr {
    let text = worded(&error.message());
    match error {
        Error::Cancelled => PyKeyboardInterrupt::new_err(text),
        Error::Io { cause, .. } => Python::attach(|py| {
            let is_missing = cause.kind() == std::io::ErrorKind::NotFound;
            let made = py.import("biopm._errors").and_then(|module| {
                module.call_method1(
                    if is_missing {
                        "MissingFileError"
                    } else {
                        "FileError"
                    },
                    (text,),
                )
            });
            made.map_or_else(|failure| failure, PyErr::from_value)
        }),
        _ => InputError::new_err(text),
    }
}
