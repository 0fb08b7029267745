//! One set of rules that gives a column its type, for every source and syntax.
