//! FO(·) as IDP-Z3 0.12 and SLI 0.6 write it. Each count is worked out from the meaning.

use super::{counts, refusals};

#[test]
fn blocks_comments_and_annotations() {
    counts(&[
        (
            "vocabulary V { type Room := {1..3} type Paint := {red, blue}
               door: Room * Room -> Bool  paint: Room -> Paint }
             theory T:V { !(x, y) in door: paint(x) ~= paint(y). }
             structure S:V { door := {(1, 2), (2, 3)}. }
             procedure main() {
                 # don't stop at } here
                 for m in model_expand(T, S, max=1): print(f\"{m} }\", {1: '}'})
             }
             display { }",
            2,
        ),
        ("theory A:W { p(). } theory B:W { ~q(). } vocabulary W { p, q, r: -> Bool }", 2),
        (
            "vocabulary W { p: () -> Bool } vocabulary { import W  q: () -> Bool } theory A { p() | q(). }",
            3,
        ),
        (
            "vocabulary { p, q, r: () -> Bool } structure A { p := true. } structure B:V { q := false. }",
            2,
        ),
        ("#! /usr/bin/env idp\nvocabulary { p: () -> Bool } // the end", 2),
        ("P := {1}. P(c()).", 1),
        ("p(). /* a */ ~p(). /* b */", 0),
        (
            "[a proposition] p: () -> Bool @ [short: a] [long: b] p() | [inner] q(). [rules] { [one] r(). }",
            3,
        ),
        ("type Färbe := {grün, _rot, 'two words'} _é: () -> Färbe @ _é() ~= 'two words'.", 2),
    ]);
    refusals(&[("vocabulary { } theory { } theory { }", "two blocks are named `T`")]);
}

#[test]
fn types() {
    counts(&[
        ("type C ≜ {a, b, a,} k: () -> C @", 2),
        ("type C := {-2..0, 5, 7..8} k: () -> C @ k() + 1 > 0.", 4),
        ("type C := {-0.5, 0.5, 1.5} k: () -> C @ k() * 2 < 2.", 2),
        ("type C := {1..3} <: Int  type D := {1, 2} ⊆ ℤ  type E := {1} <: Real k: C * D -> E @", 1),
        ("type D := {1, 2} <: T  k: () -> D @ k() = c().", 2),
        ("type C := {a, b, e} type D := {a, e} <: C  k: () -> C @ D(k()).", 2),
        ("type C  type N <: Int  k: C -> N @ !x in C: k(x) > 1. $$ C := {a, b}. N := {1..3}.", 4),
        ("b: 𝔹 -> Bool  i: () -> ℤ  e: () -> ℝ @ b(i() < e()). $$ i := 1. e := 1.5.", 2),
        (".5 + +2 = 2.5.", 1),
        ("type C := constructed from {a, b} k: () -> C @ is_a(k()).", 1),
        ("type D := {#2020-02-27..#2020-03-02} k: () -> D @ k() + 2 > #2020-03-01.", 3),
        ("#TODAY - #2020-02-28 > 365.", 1),
        ("T(c()+1).", 2),
    ]);
    refusals(&[
        ("type C := constructed from {a, w(v: T)} @", "constructors with arguments"),
        ("k: Concept[() -> Bool] -> Bool @", "`Concept`"),
        ("!x in T: $(x)().", "`$`"),
        ("c() < 100000000000000000000.", "64 bits"),
        ("type C  k: () -> C @ k() + 1 = 2. $$ C := {1, 2}.", "type C <: Int"),
    ]);
}

#[test]
fn symbols() {
    counts(&[
        ("s: -> Bool  S: (T ⨯ T) → 𝔹 @ s(). !x, y in T: S(x, y) <=> x < y.", 1),
        ("B: Bool -> Bool @ B(true).", 2),
        ("B: Bool -> Bool @ B(p()) & ~B(~p()).", 2),
        ("k: Int -> Bool @ k(c() * 5). $$ k := {5, 15, 99}.", 2),
        ("f: T -> T (domain: P) @", 64),
        ("f: T -> T (domain: P) @ $$ P := {1, 3}.", 9),
        (
            "f: T -> T (domain: P) @ f(3) = c() & ~(f(2) = c()). $$ P := {1, 3}. f := {1 -> 1} else 2.",
            1,
        ),
        ("g: T * T -> T (domain: R) @ $$ R := {(1, 2)}.", 3),
        ("g: T * T -> T (domain: P * Q) @ $$ P := {1}. Q := {1, 2}.", 9),
        ("f: T -> T (codomain: P) @ $$ P := {1, 2}.", 8),
        ("f: total T -> T @", 27),
        ("f: partial T -> T @", 64),
        ("f: partial T -> T @ dom_f(1) & ~dom_f(2).", 12),
        ("var x in T @ ?x: x > 2 & p().", 1),
    ]);
    refusals(&[("c = 1.", "write `c()`")]);
}

#[test]
fn operators() {
    counts(&[
        ("~~p() & ¬q(). - -c() = 1.", 1),
        ("1 + 2 * 3 = 7 & 8/4*2 = 4 & 8/4/2 = 1 & 7 - 2 - 1 = 4 & 2 ⨯ 3 % 4 = 2.", 1),
        ("1 ≤ c() ≠ 2 ≥ d().", 4),
        ("1 < c() > 2.", 1),
        ("1 =< c() < d() =< 2.", 1),
        ("1 ~= c() ~= 1.", 2),
        ("p() ∨ q() ∧ r().", 5),
        ("(p() ⇒ q()) & (q() ⇐ r()) & (p() ⇔ true) & ~false.", 2),
        ("p() & (q() <= r()).", 3),
        ("p() => q() <=> r().", 4),
        ("p() <=> q() => r().", 4),
        ("p() <= q() <=> r().", 6),
        ("p() <= q() => r().", 5),
        ("p() <=> q() <= r().", 6),
        ("p() => q() => r().", 7),
        ("p() <= q() <= r().", 7),
        ("p() <=> q() <=> r().", 4),
        ("p() = q(). q() ~= r().", 2),
        ("abs(c() - 2) = 1. |d() - 3| = 2 | false.", 2),
        ("not p() and q() or p() and not q().", 2),
        ("for all x in T: there is a y in T: y is not x and c() is strictly less than 3.", 2),
        ("c() is less than 2. d() is greater than 2. if c() is 1, then d() is 3.", 3),
        ("c() = if p() then 1 else 1 + 1.", 2),
        ("if p() then q() else r() & false.", 2),
        ("c() in {1, 2}. d() ∈ {3}.", 2),
        ("c() in {}.", 0),
        ("!x in T: P(x) <=> x in {1, 2}. c()+1 in {2, 3}. c() in {d(), 2}.", 4),
        ("~c() in {1}.", 2),
        ("!x in T: P(x) <=> f(x) is enumerated. P(c()). $$ f := {1 -> 2} else 3.", 1),
        ("!x in T: f(x) is enumerated | f(x) = 1. $$ f :> {1 -> 2, 2 -> 2}.", 1),
    ]);
    refusals(&[
        ("~c() = 1.", "`~(a = b)`"),
        ("c() ^ 2 = 4.", "`^`"),
        ("c() / 1.5 = 2.", "`/` on decimals"),
    ]);
}

#[test]
fn quantifiers() {
    counts(&[
        (
            "type C := {a, b} k: T -> C @ ∀x, y ∈ T, u in C: k(x) = u => k(y) = u. ∃x in T: k(x) = a.",
            1,
        ),
        ("p() & ~?x in T: P(x) | ~p().", 1),
        ("!x in P: Q(x).", 27),
        ("?x in P: Q(x). $$ P := {1, 2}.", 6),
        ("!(x, y) in R: x < y.", 8),
        ("?=1 x in T: P(x).", 3),
        ("?<2 x in T: P(x).", 4),
        ("?=<2 x in T: P(x).", 7),
        ("?>1 x in T: P(x).", 4),
        ("?>=3 x in T: P(x).", 1),
        ("?~=1 x in T: P(x).", 5),
        ("?=1 x, y in T: R(x, y).", 9),
        ("p() <=> ?=1 x in T: P(x).", 8),
        ("!T x: P(x).", 1),
        ("?x in Int: x = c() + 1 & x > 2.", 2),
        ("?x in Bool: x & p().", 1),
        ("!x in T: P(x) => ?x in T: Q(x) & x = 1.", 36),
    ]);
    refusals(&[("?x in Int: x > c().", "Int")]);
}

#[test]
fn aggregates() {
    counts(&[
        ("#{x, y in T: x < y} = 3 & #{x in T} = 3 & card{x in T: x > 1} = c().", 1),
        ("#{(x, y) in R: P(x)} = 2. $$ R := {(1, 1), (1, 2), (2, 3)}.", 2),
        ("#{x in T: P(x)} ~= 1.", 5),
        ("sum{{ f(x) | x in T }} = 4.", 3),
        ("sum{{ f(x) | x in T: P(x) }} = 4. $$ f := {} else 2.", 3),
        ("sum{{ #{y in T: P(y) & y =< x} | x in T }} = 3.", 2),
        ("min{ f(x) | x in T } = 2. max{{ f(x) | x in T }} = 3.", 6),
        ("sum{{ (x*2) | x in T }} + sum{{ x*2 | x in T }} + sum{{ -x | x in T }} = 18.", 1),
        ("sum{{ if P(x) then 1 else 0 | x in T }} = 2.", 3),
        ("max{c(), d()} = 2 & sum{{c(), d()}} = 3 & #{c(), d()} = 2.", 2),
        ("distinct{{ f(x) | x in T }}.", 6),
        ("distinct{{ c(), d(), 1 }}.", 2),
        ("c() + 3 = the sum of x for all x in T such that x > 1.", 1),
    ]);
}

#[test]
fn definitions() {
    counts(&[
        ("{ P(1). !x, y in T: P(y) ← P(x) & R(x, y). } ~P(3) & P(2). $$ R := {(1, 2), (3, 3)}.", 1),
        ("{ c() = 1 <- p().   c() = 2 <- ~p(). }", 2),
        ("{ P(c()). } { !x in T: R(x, x). } P(2) & ~R(1, 2).", 1),
        ("{ !x in T: P(x+1) <- x < 3. } ~P(1) & P(3).", 1),
        ("{ !x in T: p() <- P(x). } p().", 7),
        ("{ !x in Q: P(x). } P(1).", 4),
        ("{ !x in T: !y in T: R(x, y) if x < y. } { c() := 1. } { } R(c(), d()).", 2),
        ("{ n() = c() * 100. } n() > 100.", 2),
        ("{ !(x, y) in R: P(y). } P(c()). $$ R := {(1, 2)}.", 1),
        ("{ (well-founded) p() <- p(). }", 1),
        ("{ (completion) p() <- p(). }", 2),
        ("{ (stable) p() <- ~q(). q() <- ~p(). }", 2),
        ("{ !x in T: P(x) <- ~?y in T: y = x - 1 & P(y). } P(c()).", 2),
        ("{ !x in T: P(x) <- !y in T: ~R(x, y) | P(y). } P(c()). $$ R := {(1, 2), (3, 3)}.", 2),
        ("{ !x in T: P(x) <- !y in T: R(x, y) => P(y). } P(c()). $$ R := {(1, 2), (3, 3)}.", 2),
        ("{ p() <- (p() <=> q()). } { r() <- if q() then r() else true. }", 1),
        ("{ p() <- #{x in T: P(x)} > 1. } p().", 4),
        ("{ f(1) = 1. !x in T: f(x) = f(x-1) + 1 <- x > 1. } f(3) = 3.", 1),
    ]);
    refusals(&[
        ("{ (co-induction) p() <- p(). }", "`co-induction`"),
        ("{ (Kripke-Kleene) p() <- p(). }", "`Kripke-Kleene`"),
        ("{ !x in T: P(x) <- #{y in T: P(y)} < x. }", "aggregate"),
        ("!x in T: { P(x). }", "free variable"),
        ("{ p() <- { q(). }. }", "inside a rule"),
    ]);
}

#[test]
fn the_well_founded_semantics() {
    counts(&[
        ("{ p() <- ~p(). }", 0),
        ("{ p() <- p() | ~p(). }", 0),
        ("{ p() <- ~q(). q() <- ~p(). }", 0),
        ("{ p() <- ~p() & q(). }", 1),
        ("{ p() <- p(). }", 1),
        ("{ p() <- p(). } p().", 0),
        ("{ p() <- ~~p(). }", 1),
        ("{ p() <- q(). q() <- p(). }", 1),
        ("{ p() <- q(). } { q() <- p(). }", 2),
        ("{ p() <- ~q(). } { q() <- ~p(). }", 2),
        ("{ p() <- q(). } { p() <- r(). }", 2),
        ("{ P(1). } { P(2). }", 0),
        ("{ p() <- q(). } $$ p := true.", 1),
        ("{ P(1). } $$ P := {2}.", 0),
        ("{ c() = 1 <- p(). }", 1),
        ("{ f(1) = 1. }", 0),
        ("{ c() = 1. c() = 2. }", 0),
        ("{ c() = 5. }", 0),
    ]);
}

#[test]
fn structures() {
    counts(&[
        ("P(c()). $$ P ≜ {1, 3}.", 2),
        ("P(c()) & Q(d()). $$ P := {(1), (3)}. Q := {1..2}.", 4),
        ("P(c()). $$ P := {}.", 0),
        ("R(c(), d()). $$ R := {(1, 2), (2, 3)}.", 2),
        ("p() & q() & ~r(). $$ p := true. q := {()}. r := {}.", 1),
        ("c() = d() & n() = c(). $$ c := 2. d := {() -> 2}. n := {-> 2}.", 1),
        ("e: () -> Real @ e() = 0.5. $$ e := 1/2.", 1),
        ("f(c()) > 1. $$ f := {1 -> 2, 2 → 3, (3) -> 1}.", 2),
        ("g(c(), d()) = 1. $$ g := {(1, 2) -> 3} else 1.", 8),
        ("f(c()) = 3 & P(c()). $$ f := 3. P := true.", 3),
        ("$$ f :> {1 -> 2}.", 9),
        ("$$ P ⊇ {1}.", 4),
        ("$$ P :> {1 -> true, 2 -> false}.", 2),
        ("P(c()). $$ P := {1 -> true} else false.", 1),
        ("$$ P :> {1}. P :> {2 -> false}.", 2),
        ("R(c(), d()) & P(c()). $$ R := {\n1 2\n2, 3\n3 3\n}. P := {\n1\n2\n}.", 2),
        ("type C  k: C -> Bool @ #{x in k} = c(). $$ k := {a}. C := {a, b}.", 1),
    ]);
    refusals(&[
        ("$$ f := {1 -> 2}.", "`f(2)` has no value"),
        ("e: () -> Real @ $$ e := 1/3.", "no exact decimal"),
        ("e: () -> Real @ 0 < e() < 1.", "Real"),
    ]);
}

#[test]
fn semantics_at_the_edges() {
    counts(&[
        ("-7/3 = -3 & 7/-3 = -2 & -7/-3 = 3 & -7%3 = 2 & 7%-3 = 1 & -7%-3 = 2.", 1),
        ("-7/c() = -3 & 7/-c() = -2 & -7%c() = 2 & 7%-c() = 1.", 1),
        ("n() = 7/2.", 1),
        ("1/0 = 0 | 1%0 ~= 0.", 0),
        ("c() - 1 ~= 0 & 6/(c() - 1) = 3.", 1),
        ("!x in T: f(x+1) = 1.", 0),
        ("~P(4).", 8),
        ("!x in T: T(x+1) => f(x+1) = 1.", 3),
        ("?x in T: T(x+1) & P(x+1).", 6),
        ("!x in T: if T(x+1) then P(x+1) else P(1).", 1),
        ("!x, y in T: y = x+1 => f(y) = 1.", 3),
        ("!x in T: (x = 3 | f(x+1) = 1) & P(4-x).", 3),
        ("T(c()+1). P(c()+1).", 8),
        ("?x in T: [[P(x+1)]].", 6),
        ("!x in T: <<f(x+1) = 1>>.", 3),
        ("!x in T: (ifdef f(x+1) else 2) = 2.", 3),
        ("{ !x in T: P(x+1). }", 1),
        ("c() = 5.", 0),
        (
            "type E := {} @ #{x in E} = 0 & sum{{ 1 | x in E }} = 0 & (!x in E: false) & ~?x in E: true.",
            1,
        ),
        ("type E := {}  k: () -> E @", 0),
        ("type E := {}  k: T -> E @", 0),
        ("type E := {}  k: E -> T  b: E -> Bool @", 1),
        ("?x in T: P(x). c() = max{ x | x in T: P(x) }.", 7),
        ("~(min{ x | x in T: P(x) } > 0).", 1),
        ("sum{{ f(x+1) | x in T: T(x+1) }} = 2.", 3),
        ("P(1). // p, f\n", 216),
    ]);
}

#[test]
fn beyond_the_peers() {
    counts(&[
        ("!x y: R(x, y) => P(x) & ~P(y). $$ R := {(1, 2)}.", 2),
        ("!x, y < x: P(x) => P(y).", 4),
        ("c() = MIN & SUCC(c(), d()) & d() < MAX.", 1),
        ("type C := {low, mid, high} k: () -> C @ k() > low & SUCC(k(), MAX).", 1),
        ("type C := {MIN, other, MAX, last} k: () -> C @ k() > MAX.", 1),
        ("{ P(1). P(y) <- P(x) & R(x, y). } P(c()). $$ R := {(1, 2)}.", 2),
        ("~{ p() <- q(). }", 2),
        ("{ p() <- p(). } | q().", 3),
        ("type C  k: C -> Bool @ { k(a). } k(b) | p(). $$ C := {a, b}.", 1),
        (
            "c() = 1 - 2 + 3 - 4 + 5 - 6 + 7 - 8 + 9 - 10 + 11 - 12 + 13 - 14 - 15 + 16 + 17 - 18 + 19 - 9.",
            1,
        ),
    ]);
}
