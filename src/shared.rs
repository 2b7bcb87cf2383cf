//! Serialises what several owners share only once: a thousand points need one copy of their RUR.
//!
//! For fields marked `#[serde(with = "crate::shared")]`.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

/// The parts met so far, by the address that they had when they were written.
type Parts = HashMap<usize, Arc<dyn Any + Send + Sync>>;

thread_local! {
    static PARTS: RefCell<Option<Parts>> = const { RefCell::new(None) };
}

/// Runs the encoding or the decoding of one message. Outside it, every owner writes a copy.
pub fn in_one_message<T>(code: impl FnOnce() -> T) -> T {
    PARTS.set(Some(Parts::new()));
    let result = code();
    PARTS.set(None);
    result
}

/// Whether the part is new to this message.
fn remember(address: usize, part: Arc<dyn Any + Send + Sync>) -> bool {
    PARTS.with_borrow_mut(|parts| {
        let earlier = parts.as_mut().and_then(|parts| parts.insert(address, part));
        earlier.is_none()
    })
}

pub fn serialize<T, S>(part: &Arc<T>, output: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + Any + Send + Sync,
    S: Serializer,
{
    let address = Arc::as_ptr(part).addr();
    let content = remember(address, part.clone()).then_some(&**part);
    (address, content).serialize(output)
}

pub fn deserialize<'de, T, D>(input: D) -> Result<Arc<T>, D::Error>
where
    T: Deserialize<'de> + Any + Send + Sync,
    D: Deserializer<'de>,
{
    let (address, content) = <(usize, Option<T>)>::deserialize(input)?;
    if let Some(part) = content.map(Arc::new) {
        remember(address, part.clone());
        return Ok(part);
    }
    PARTS
        .with_borrow(|parts| parts.as_ref()?.get(&address)?.clone().downcast().ok())
        .ok_or_else(|| de::Error::custom("a shared part is missing"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Owner(#[serde(with = "super")] Arc<String>);

    #[test]
    fn a_part_is_written_once_and_shared_again() {
        let part = Arc::new("a".repeat(1000));
        let owners = [Owner(part.clone()), Owner(part.clone())];
        let bytes = in_one_message(|| postcard::to_stdvec(&owners)).unwrap();
        assert!(bytes.len() < 1100);
        let [first, second]: [Owner; 2] = in_one_message(|| postcard::from_bytes(&bytes)).unwrap();
        assert_eq!(first.0, part);
        assert!(Arc::ptr_eq(&first.0, &second.0));
    }
}
