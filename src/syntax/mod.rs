//! Text to logic, type-checked.
