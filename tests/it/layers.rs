//! The shape of the source: who may use whom, no circles of imports, and one thing to a name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

use crate::support::repository;

/// Folders whose files call each other as the language that they walk nests.
const RECURSIVE: [&str; 4] =
    ["syntax/check/walk", "syntax/sql/walk", "rewrite/form", "rewrite/lower/walk"];

type Segments = Vec<String>;

/// One file.
#[derive(Default)]
struct Module {
    path: Segments,
    /// The inline modules that the walk is inside.
    inside: Segments,
    children: Vec<String>,
    types: Vec<String>,
    items: BTreeSet<String>,
    /// Each name that a `use` at its top brings in, and from where. A glob is `*`.
    imports: Vec<(String, Segments)>,
    /// Every path from the crate's root that it names, but for those that it only passes on.
    uses: Vec<Segments>,
}

struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn read() -> Self {
        let mut all = Self(BTreeMap::new());
        all.add(&repository("src/lib.rs"), &repository("src"), Vec::new());
        assert!(all.0.len() > 200, "the walk has missed the source");
        all
    }

    fn add(&mut self, file: &Path, folder: &Path, path: Segments) {
        let syntax = syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap();
        let mut module = Module { path: path.clone(), ..Module::default() };
        syntax.items.iter().for_each(|item| module.declare(item));
        module.visit_file(&syntax);
        for child in &module.children {
            let (flat, inner) = (folder.join(format!("{child}.rs")), folder.join(child));
            let file = if flat.exists() { flat } else { inner.join("mod.rs") };
            self.add(&file, &inner, [&path[..], std::slice::from_ref(child)].concat());
        }
        self.0.insert(path, module);
    }

    /// The file that defines what a path names, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&Module> {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth]))?;
        let module = &self.0[&path[..depth]];
        let Some(name) =
            path.get(depth).filter(|name| *name != "*" && !module.items.contains(*name))
        else {
            return Some(module);
        };
        let found = module.imports.iter().find_map(|(known, from)| match known.as_str() {
            "*" => self.0.get(&from[..from.len() - 1]).filter(|other| other.items.contains(name)),
            _ if known == name => self.home(&[from, &path[depth + 1..]].concat()),
            _ => None,
        });
        // What a macro declares is not seen. What the root passes on from another crate has no home.
        found.or((depth > 0).then_some(module))
    }

    /// Each file, with each file that defines something that it uses.
    fn edges(&self) -> impl Iterator<Item = (&Segments, &Segments)> {
        let uses =
            self.0.values().flat_map(|module| module.uses.iter().map(move |path| (module, path)));
        uses.filter_map(|(module, path)| Some((&module.path, &self.home(path)?.path))).unique()
    }
}

impl Module {
    fn declare(&mut self, item: &Item) {
        let name = match item {
            Item::Mod(child) if child.content.is_none() => {
                return self.children.push(child.ident.to_string());
            }
            Item::Struct(it) => &it.ident,
            Item::Enum(it) => &it.ident,
            Item::Trait(it) => &it.ident,
            Item::Type(it) => &it.ident,
            Item::Fn(it) => &it.sig.ident,
            Item::Const(it) => &it.ident,
            Item::Static(it) => &it.ident,
            _ => return,
        };
        if !matches!(item, Item::Fn(_) | Item::Const(_) | Item::Static(_)) {
            self.types.push(name.to_string());
        }
        self.items.insert(name.to_string());
    }

    /// A path from the crate's root, unless it leads into another crate or stays in this file.
    fn absolute(&self, path: &[String]) -> Option<Segments> {
        let here = [&self.path[..], &self.inside].concat();
        let ups = path.iter().take_while(|segment| *segment == "super").count();
        Some(match path.first()?.as_str() {
            "crate" => path[1..].to_vec(),
            "self" => [&here, &path[1..]].concat(),
            "super" => [&here[..here.len() - ups], &path[ups..]].concat(),
            _ if path.len() > 1 && self.children.contains(&path[0]) => [&here, path].concat(),
            _ => {
                let (_, from) = self.imports.iter().find(|(name, _)| *name == path[0])?;
                [from, &path[1..]].concat()
            }
        })
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.inside.push(module.ident.to_string());
        visit::visit_item_mod(self, module);
        self.inside.pop();
    }

    fn visit_item_use(&mut self, import: &syn::ItemUse) {
        for (name, path) in
            leaves(&import.tree, Vec::new()).into_iter().filter(|_| import.leading_colon.is_none())
        {
            let Some(path) = self.absolute(&path) else { continue };
            if matches!(import.vis, Visibility::Inherited) || !path.starts_with(&self.path) {
                self.uses.push(path.clone());
            }
            if self.inside.is_empty() {
                self.imports.push((name, path));
            }
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|segment| segment.ident.to_string()).collect_vec();
        if segments.len() > 1 || segments[0].starts_with(char::is_uppercase) {
            self.uses.extend(self.absolute(&segments));
        }
        visit::visit_path(self, path);
    }
}

fn leaves(tree: &UseTree, mut path: Segments) -> Vec<(String, Segments)> {
    let (last, alias) = match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return leaves(&step.tree, path);
        }
        UseTree::Group(group) => {
            return group.items.iter().flat_map(|tree| leaves(tree, path.clone())).collect();
        }
        UseTree::Name(it) => (it.ident.to_string(), None),
        UseTree::Rename(it) => (it.ident.to_string(), Some(it.rename.to_string())),
        UseTree::Glob(_) => ("*".to_owned(), None),
    };
    path.extend((last != "self").then_some(last));
    vec![(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path)]
}

fn is_test(path: &[String]) -> bool {
    path.iter().any(|segment| ["tests", "testing"].contains(&segment.as_str()))
}

#[track_caller]
fn assert_none(mut faults: impl Iterator<Item = String>) {
    let faults = faults.join("\n");
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let source = Crate::read();
    let order = &source.0[&Vec::new()].children;
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| folder")).skip(2);
    let listed = table.map_while(|row| row.split('`').nth(1)).collect_vec();
    assert_eq!(
        order.iter().filter(|name| *name != "fuzz").collect_vec(),
        listed,
        "lib.rs and the page differ"
    );
    let rank = |path: &Segments| order.iter().position(|name| path.first() == Some(name));
    let upward = source.edges().filter(|(from, to)| !from.is_empty() && rank(to) > rank(from));
    assert_none(upward.map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::"))));
}

#[test]
fn solve_reads_only_the_model() {
    let source = Crate::read();
    let allowed = ["diagnostic", "control", "files", "passes", "model", "solve"];
    let inside = source
        .edges()
        .filter(|(from, _)| from.first().is_some_and(|top| top == "solve" || top == "model"));
    let strays = inside.filter(|(_, to)| !allowed.contains(&to[0].as_str()));
    assert_none(strays.map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::"))));
    assert_none(files_that_name(
        &source,
        &["solve", "model"],
        &["duckdb", "rusqlite", "sqlparser"],
    ));
}

#[test]
fn the_command_line_uses_only_the_public_interface() {
    let source = Crate::read();
    let private = &source.0[&Vec::new()].children;
    let files =
        source.0.values().filter(|module| module.path.first().is_some_and(|top| top == "cli"));
    let uses = files.flat_map(|module| module.uses.iter().map(move |path| (module, path)));
    let strays = uses.filter(|(_, path)| path[0] != "cli" && private.contains(&path[0]));
    assert_none(
        strays.map(|(module, path)| format!("{} uses {}", module.path.join("::"), path.join("::"))),
    );
    assert_none(files_that_name(&source, &["cli"], &["duckdb", "rusqlite", "sqlparser"]));
}

fn files_that_name(
    source: &Crate,
    folders: &[&str],
    crates: &[&str],
) -> impl Iterator<Item = String> {
    let inside = source
        .0
        .keys()
        .filter(|path| path.first().is_some_and(|top| folders.contains(&top.as_str())));
    inside.filter_map(move |path| {
        let stem = repository("src").join(path.join("/"));
        let text = fs::read_to_string(stem.with_extension("rs"))
            .or_else(|_| fs::read_to_string(stem.join("mod.rs")));
        let text = text.unwrap();
        let named = crates.iter().find(|name| text.contains(&format!("{name}::")))?;
        Some(format!("{} uses {named}", path.join("::")))
    })
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = Crate::read();
    // In the folder that two files share, each counts as its sub-folder, or as the `mod.rs`.
    let pairs = source.edges().filter(|(from, to)| from != to && !is_test(from)).filter_map(
        |(from, to)| {
            let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let sibling = |path: &Segments| path[..path.len().min(shared + 1)].join("/");
            (!RECURSIVE.contains(&from[..shared].join("/").as_str()))
                .then(|| (shared, sibling(from), sibling(to)))
        },
    );
    let pairs = pairs.into_group_map_by(|(depth, ..)| *depth);
    let circles = pairs.values().flat_map(|edges| {
        let graph: DiGraphMap<&str, ()> =
            edges.iter().map(|(_, from, to)| (&**from, &**to)).collect();
        tarjan_scc(&graph).into_iter().filter(|circle| circle.len() > 1)
    });
    assert_none(circles.map(|circle| circle.iter().sorted().join(", ")));
}

#[test]
fn no_two_types_share_a_name() {
    let source = Crate::read();
    let modules = source.0.values().filter(|module| !is_test(&module.path));
    let types =
        modules.flat_map(|module| module.types.iter().map(|name| (name, module.path.join("::"))));
    let shared = types.into_group_map().into_iter().filter(|(_, homes)| homes.len() > 1);
    assert_none(shared.sorted().map(|(name, homes)| format!("{name}: {}", homes.join(", "))));
}
