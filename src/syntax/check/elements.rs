//! The elements that the texts list, for the types whose root is not built in.
//!
//! They are kept by their spelling, since the integer 7 and the text `7` are one element.

use std::collections::{BTreeMap, HashSet};

use crate::logic::{Item, TypeId, Value};

/// By the root of the type that lists them.
#[derive(Default)]
pub(crate) struct ListedElements {
    roots: BTreeMap<TypeId, ElementsOfRoot>,
    /// The names that a vocabulary lists.
    declared: HashSet<String>,
}

#[derive(Default)]
struct ElementsOfRoot {
    values: HashSet<String>,
    ranges: Vec<(Value, Value)>,
    /// The root itself is enumerated, so the data can add nothing.
    complete: bool,
}

impl ListedElements {
    pub fn add(&mut self, root: TypeId, of: TypeId, items: &[Item], declared: bool) {
        let listed = self.roots.entry(root).or_default();
        listed.complete |= root == of;
        for item in items {
            match item {
                Item::Tuple(values, _) => {
                    listed.values.extend(values.iter().map(Value::to_string));
                    self.declared.extend(values.iter().filter(|_| declared).map(Value::to_string));
                }
                Item::Range(first, last, _) => listed.ranges.push((first.clone(), last.clone())),
            }
        }
    }

    /// An element that a table brought.
    pub fn add_held(&mut self, root: TypeId, value: &Value) {
        self.roots.entry(root).or_default().values.insert(value.to_string());
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// The root types that list this name.
    pub fn holders(&self, name: &str) -> impl Iterator<Item = TypeId> {
        let holders = self.roots.iter().filter(move |(_, listed)| listed.values.contains(name));
        holders.map(|(&root, _)| root)
    }

    /// Whether the value is an element, if the texts settle that.
    pub fn holds(&self, root: TypeId, value: &Value) -> Option<bool> {
        let listed = self.roots.get(&root)?;
        let spelling = value.to_string();
        let number = spelling.parse().map_or_else(|_| value.clone(), Value::Int);
        let found = listed.values.contains(&spelling)
            || listed.ranges.iter().any(|(first, last)| (first..=last).contains(&&number));
        (found || listed.complete).then_some(found)
    }

    /// The listed names of one root type, or of all.
    pub fn names(&self, root: Option<TypeId>) -> impl Iterator<Item = &str> {
        (self.roots.iter())
            .filter(move |(id, _)| root.is_none_or(|root| root == **id))
            .flat_map(|(_, listed)| listed.values.iter().map(String::as_str))
    }
}
