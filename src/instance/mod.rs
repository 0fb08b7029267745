//! DATA arguments to encoded tables.
