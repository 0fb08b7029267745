//! The public interface, as a program uses it.

#[path = "../../examples/library.rs"]
mod example;

use std::panic::{RefUnwindSafe, UnwindSafe};

use groundsel::arrow::array::{AsArray, RecordBatch};
use groundsel::arrow::datatypes::{DataType, Decimal128Type, Time64MicrosecondType, TimeUnit};
use groundsel::{
    Decimal, Error, ErrorCode, ErrorKind, Grounding, Improvement, Instance, KeptWorkspace, Limits,
    Listener, Monitor, Outcome, Problem, Purpose, Result, Solution, Solver, Specification, Status,
    Table, Value, Warning,
};
use serde_json::json;

use crate::support::Scratch;

const PICNIC: &str = "vocabulary {
  type Food := {bread, cheese, wine}
  price: Food -> Real
  pack: Food -> Bool
}
theory {
  [a drink] pack(wine).
  !x in Food: pack(x) & x = wine => pack(cheese).
}
structure { price := {bread -> 2.5, cheese -> 5.25, wine -> 9}. }";
const COST: &str = "sum{{price(x) | x in Food: pack(x)}}";
const FREE: &str = "vocabulary { type N := {1..16}  p: N -> Bool } theory { ?n in N: p(n). }";

fn json(value: &impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(value).unwrap()
}

#[test]
fn the_example_verifies_explains_and_cancels() {
    example::main().unwrap();
}

#[test]
fn the_types_can_be_shared_between_threads_and_across_a_panic() {
    fn is_shared<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + std::fmt::Debug>() {}
    is_shared::<(Problem, Grounding, Outcome, Solution, Table, Value, Error, Warning, Solver)>();
    is_shared::<(Specification, Instance, Monitor, KeptWorkspace)>();
}

#[test]
fn results_serialise_as_the_command_line_prints_them() {
    let scratch = Scratch::new();
    let path = scratch.file("spec.idp", PICNIC).path("spec.idp");
    let problem = Problem::from_file(&path);
    let printed = |command: &str, options: &str| {
        let run = scratch.sh(&format!("{command} {} {options} --format json", path.display()));
        serde_json::from_str::<serde_json::Value>(&run.stdout).expect(&run.stderr)
    };
    let without_stats = |outcome: Outcome| {
        let mut all = json(&outcome);
        assert!(all.as_object_mut().unwrap().remove("stats").unwrap()["clauses"].is_u64());
        all
    };
    let best = without_stats(problem.clone().minimize(COST).solve().unwrap());
    assert_eq!(best["objective"], json!([14.25]));
    assert_eq!(best, printed("solve", &format!("--minimize '{COST}'")));
    let dry = problem.clone().set("pack", "{bread}");
    let conflict = without_stats(dry.clone().explain(true).solve().unwrap());
    assert_eq!(conflict["conflict"][0]["name"], "a drink");
    assert_eq!(conflict, printed("solve", "--set 'pack={bread}' --explain"));
    assert_eq!(json(&dry.verify().unwrap()), printed("verify", "--set 'pack={bread}'"));
    assert_eq!(json(&problem.check().unwrap()), printed("check", "--sql"));
    let formula = "price(x) > 3 & pack(x)";
    assert_eq!(
        json(&problem.answer(formula).unwrap()),
        printed("answer", &format!("--formula '{formula}'"))
    );
}

#[test]
fn an_error_has_a_code_a_place_and_hints() {
    let rules =
        "vocabulary { type V := {1..2}  edge: V * V -> Bool }\ntheory { /* é */ egde(1, 2). }";
    let error = Problem::from_text(rules).solve().unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Failure, ErrorCode::Specification));
    assert_eq!(json(&error)["place"], json!({"file": "specification", "line": 2, "column": 18}));

    let big = "vocabulary { n, m: () -> Int } theory { { m() = n() * n(). } }";
    let text = "vocabulary { type V  r: V -> Bool } theory { ?x in V: r(x). }";
    let cases = [
        (Problem::from_text("theory {"), ErrorCode::Syntax),
        (Problem::from_file("/no/such/file.idp"), ErrorCode::Io),
        (Problem::from_text(PICNIC).disable("magic"), ErrorCode::Usage),
        (Problem::from_text(PICNIC).models(2).write_to("plan"), ErrorCode::Usage),
        (Problem::from_text(PICNIC).set("pack", "{fish}"), ErrorCode::Data),
        (Problem::from_text(big).set_value("n", &Value::Int(i64::MAX)), ErrorCode::Overflow),
        (Problem::from_text(text).bind("r", "SELECT nothing"), ErrorCode::Query),
        // A cell that speaks of overflow is no overflow.
        (Problem::from_text(text).bind("r", "SELECT 'Overflow '::INT"), ErrorCode::Evaluation),
        (
            Problem::from_text(PICNIC).solver(Solver::Command("/no/such/solver".into())),
            ErrorCode::Solver,
        ),
    ];
    for (problem, code) in cases {
        let error = problem.solve().unwrap_err();
        assert_eq!((error.kind(), error.code()), (ErrorKind::Failure, code), "{error}");
    }
    let error = Problem::from_text(PICNIC).find("pakc").solve().unwrap_err();
    assert_eq!(error.hints(), ["did you mean `pack`?"]);
}

#[test]
fn an_error_keeps_the_warnings_before_it() {
    let error = Problem::from_text(PICNIC).find("nothing").solve().unwrap_err();
    let [unused] = error.warnings() else { panic!("{:?}", error.warnings()) };
    assert_eq!(
        (unused.message(), unused.place().unwrap().line()),
        ("no sentence uses `price`", Some(3))
    );
}

#[test]
fn a_value_stays_a_value() {
    let rules = "vocabulary { type T  given: () -> T  copy: () -> T } theory { copy() = given(). }";
    let values = [
        Value::Text("{1..3}. x := \"y\" \\ // \n 'z'".into()),
        Value::Text("true".into()),
        Value::Int(i64::MIN),
        Value::Decimal(Decimal::from_units(-1250, 3).unwrap()),
        Value::Date(20_000),
    ];
    for value in values {
        let outcome = Problem::from_text(rules).set_value("given", &value).solve().unwrap();
        let copy = outcome.solutions()[0].table("copy").unwrap();
        assert_eq!(copy.rows().next().unwrap()[0].to_string(), value.to_string());
    }
}

#[test]
fn a_table_goes_out_as_arrow() {
    let rules = "vocabulary {
        type Name := {ann}  type Fee := {1.25} <: Real  type Day := {#2027-03-01} <: Date
        type Start := {#09:30} <: Time  type Room := {7}
        booked: Name * Fee * Day * Start * Room -> Bool  open: () -> Bool
      }
      theory { open().  !n in Name, f in Fee, d in Day, s in Start, r in Room: booked(n, f, d, s, r). }";
    let outcome = Problem::from_text(rules).solve().unwrap();
    let arrow = |name| outcome.solutions()[0].table(name).unwrap().to_arrow().unwrap();
    let booked = arrow("booked");
    let types: Vec<_> = booked.columns().iter().map(|column| column.data_type().clone()).collect();
    let time = DataType::Time64(TimeUnit::Microsecond);
    assert_eq!(
        types,
        [DataType::Utf8, DataType::Decimal128(19, 2), DataType::Date32, time, DataType::Int64]
    );
    assert_eq!(booked["Name"].as_string::<i32>().value(0), "ann");
    assert_eq!(booked["Fee"].as_primitive::<Decimal128Type>().value(0), 125);
    assert_eq!(booked["Start"].as_primitive::<Time64MicrosecondType>().value(0), 34_200_000_000);
    assert_eq!((arrow("open").num_rows(), arrow("open").num_columns()), (1, 0));

    let again = |open: RecordBatch| {
        let problem = Problem::from_text(rules).table("booked", booked.schema(), [booked.clone()]);
        problem.table("open", open.schema(), [open]).verify().unwrap()
    };
    assert!(again(arrow("open")).holds() && again(arrow("open")).searched().is_empty());
    assert_eq!(again(arrow("open").slice(0, 0)).violations()[0].citation().text(), "open()");
}

/// Takes solutions until it has enough, and then ends the search.
struct Sated(usize);

impl Listener for Sated {
    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        self.0 += solutions.len();
        if self.0 < 10 { Ok(()) } else { Err(Error::new(ErrorCode::Interrupted, "enough")) }
    }
}

#[test]
fn a_listener_can_end_a_search_and_the_grounding_serves_again() {
    let scratch = Scratch::new();
    let grounding =
        Problem::from_text(FREE).models(0).keep(scratch.path("work.duckdb")).ground().unwrap();
    for _ in 0..2 {
        let mut listener = Sated(0);
        assert_eq!(grounding.search(&mut listener).unwrap_err().message(), "enough");
        assert!((10..65_535).contains(&listener.0));
    }
    for _ in 0..2 {
        assert_eq!(grounding.export().unwrap().statistics.variables, 17);
        KeptWorkspace::open(scratch.path("work.duckdb"), &Limits::default()).unwrap();
    }
}

#[test]
fn a_time_limit_holds_for_every_search_of_a_grounding() {
    let monitor = Monitor::new();
    let grounding = Problem::from_text(FREE).monitor(&monitor).ground().unwrap();
    assert_eq!(grounding.solve().unwrap().status(), Status::Satisfiable);
    monitor.expire();
    let late = grounding.solve().unwrap();
    assert_eq!(
        (late.status(), late.stopped().unwrap().code()),
        (Status::Unknown, ErrorCode::TimeLimit)
    );
}

#[derive(Default)]
struct Witness {
    improvements: Vec<Value>,
    last: Option<Outcome>,
    /// A file is put here once the search has begun.
    obstacle: Option<std::path::PathBuf>,
}

impl Listener for Witness {
    fn improved(&mut self, Improvement { objective, .. }: &Improvement) {
        self.improvements.extend_from_slice(objective);
        self.obstacle.iter().for_each(|path| std::fs::write(path, "in the way").unwrap());
    }

    fn ended(&mut self, outcome: &Outcome) -> Result<()> {
        self.last = Some(outcome.clone());
        Ok(())
    }
}

#[test]
fn a_search_writes_its_tables_and_keeps_its_workspace() {
    let scratch = Scratch::new();
    let problem = Problem::from_text(PICNIC).minimize(COST).write_to(scratch.path("plan"));
    let mut witness = Witness::default();
    let outcome = problem
        .clone()
        .keep(scratch.path("work.duckdb"))
        .load()
        .unwrap()
        .search(&mut witness)
        .unwrap();
    assert_eq!(witness.improvements.last(), outcome.objective().first());
    assert!(outcome.written().unwrap().starts_with("wrote pack (2 rows)"));
    assert_eq!(scratch.read("plan/pack.csv"), "Food\ncheese\nwine\n");
    assert!(problem.solve().unwrap_err().message().contains("already has"));
    assert_eq!(problem.answer("pack(x)").unwrap().rows.len(), 3);
    assert!(problem.replace(true).solve().unwrap().written().is_some());
    assert!(Problem::from_text(PICNIC).data(scratch.path("plan")).verify().unwrap().holds());

    let kept = KeptWorkspace::open(scratch.path("work.duckdb"), &Limits::default()).unwrap();
    let mut shapes = Vec::new();
    let script = "FROM solution.pack; SET threads = 1; SELECT 1, 2 WHERE false";
    kept.query(script, |batches| {
        shapes.push((batches[0].num_rows(), batches[0].num_columns()));
        Ok(())
    })
    .unwrap();
    assert_eq!(shapes, [(2, 1), (0, 2)]);
}

#[test]
fn an_output_that_fails_does_not_lose_the_answer() {
    let scratch = Scratch::new();
    let problem = Problem::from_text(PICNIC).minimize(COST).write_to(scratch.path("plan"));
    let mut witness = Witness { obstacle: Some(scratch.path("plan")), ..Witness::default() };
    assert_eq!(
        problem.load().unwrap().search(&mut witness).unwrap_err().kind(),
        ErrorKind::Failure
    );
    let last = witness.last.unwrap();
    assert_eq!((last.status(), last.solutions().len(), last.written()), (Status::Optimal, 1, None));
}

#[test]
fn a_cnf_its_map_and_a_proof_are_written() {
    let scratch = Scratch::new();
    let rules = "vocabulary { p, q: () -> Bool } theory { p() <=> q().  p() <=> ~q(). }";
    let problem =
        Problem::from_text(rules).cnf_file(scratch.path("a.cnf")).map_file(scratch.path("a.csv"));
    let grounding = problem.proof_file(scratch.path("a.drat")).ground().unwrap();
    let counts = grounding.export().unwrap().statistics;
    let mut cnf = Vec::new();
    grounding.write_dimacs(&mut cnf).unwrap();
    assert_eq!(scratch.read("a.cnf").as_bytes(), cnf);
    assert!(
        scratch.read("a.cnf").contains(&format!("p cnf {} {}", counts.variables, counts.clauses))
    );
    assert!(scratch.read("a.csv").contains("2,p,[]"));
    assert_eq!(grounding.solve().unwrap().status(), Status::Unsatisfiable);
    assert!(scratch.read("a.drat").ends_with("0\n"));
}

#[test]
fn no_output_replaces_the_specification() {
    let scratch = Scratch::new();
    let path = scratch.file("spec.idp", PICNIC).path("spec.idp");
    let problem = Problem::new(&Specification::from_file(&path).unwrap()).cnf_file(&path);
    assert!(problem.ground().unwrap_err().message().contains("would be overwritten"));
    assert_eq!(scratch.read("spec.idp"), PICNIC);
}

#[test]
fn an_instance_serves_only_its_purpose() {
    // Loaded for a check, the type is empty for lack of data, and a search would say nothing true.
    let problem =
        Problem::from_text("vocabulary { type T  p: T -> Bool } theory { ?x in T: p(x). }");
    let instance = problem.load_for(Purpose::Check).unwrap();
    assert_eq!(instance.verify().unwrap_err().code(), ErrorCode::Usage);
    assert_eq!(instance.answer().unwrap_err().code(), ErrorCode::Usage);
    assert_eq!(instance.solve().unwrap_err().code(), ErrorCode::Usage);
}

#[test]
fn an_async_program_can_use_postgresql() {
    // A server of the test's own, which hangs up.
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("postgres://me@{}/db?sslmode=disable", server.local_addr().unwrap());
    std::thread::spawn(move || server.incoming().for_each(drop));
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let error = runtime.block_on(async { Problem::from_text(FREE).data(url).solve() }).unwrap_err();
    assert_eq!(error.code(), ErrorCode::Database, "{error}");
}

#[test]
fn the_log_shows_each_stage_and_no_password() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", PICNIC);
    let quiet = scratch.sh("solve spec.idp").exits(0);
    let (once, twice) =
        (scratch.sh("solve spec.idp -v").exits(0), scratch.sh("solve spec.idp -vv").exits(0));
    assert_eq!((&once.stdout, &twice.stdout), (&quiet.stdout, &quiet.stdout));
    for stage in ["api", "ground", "solve"].map(|stage| format!("groundsel::{stage}")) {
        assert!(
            once.stderr.contains(&stage) && !quiet.stderr.contains(&stage),
            "{stage}: {}",
            once.stderr
        );
    }
    assert!(twice.stderr.contains("SELECT") && !once.stderr.contains("SELECT"));

    let (mut out, mut err) = (Vec::new(), Vec::new());
    let path = scratch.path("spec.idp").display().to_string();
    assert_eq!(groundsel::cli::run(["solve", &path, "-v"], &mut out, &mut err), 0);
    assert!(String::from_utf8(err).unwrap().contains("groundsel::ground"));

    let refused =
        scratch.sh("solve spec.idp -vv 'postgres://me:plum@/db?host=/no/such/folder'").exits(1);
    assert!(!refused.stderr.contains("plum"), "{}", refused.stderr);
}

#[test]
fn a_cancelled_search_gives_its_best_and_writes_nothing() {
    // Twenty pigeons are soon placed in as many holes, and it takes years to prove that no more fit.
    let rules = "vocabulary { type P := {1..21}  type H := {1..20}  at: P * H -> Bool }
      theory { !h in H: #{p in P: at(p, h)} =< 1. }";
    let (scratch, monitor) = (Scratch::new(), Monitor::new());
    let problem =
        Problem::from_text(rules).maximize("#{p in P: ?h in H: at(p, h)}").monitor(&monitor);
    let problem = problem.write_to(scratch.path("plan")).keep(scratch.path("work.duckdb"));
    let outcome = std::thread::scope(|scope| {
        let search = scope.spawn(|| problem.load()?.search(&mut Vec::new()));
        while !monitor.progress().has_answer && !search.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        search.join().unwrap().unwrap()
    });
    assert_eq!((outcome.status(), outcome.solutions().len()), (Status::Satisfiable, 1));
    assert_eq!(
        (outcome.stopped().unwrap().code(), outcome.written()),
        (ErrorCode::Interrupted, None)
    );
    assert!(!scratch.path("plan").exists() && !scratch.path("work.duckdb").exists());
}

#[test]
fn an_instance_can_be_verified_twice_and_warns_before_the_work() {
    let rules = "vocabulary { p, q, r: () -> Bool } theory { { q() <- p(). }  q().  r() | p(). }";
    let instance = Problem::from_text(rules).set("p", "false").load_for(Purpose::Verify).unwrap();
    assert!(instance.warnings()[0].message().contains("do not give `r`"));
    for _ in 0..2 {
        assert_eq!(instance.verify().unwrap().violations()[0].citation().text(), "q()");
    }
}

#[test]
fn a_dash_is_the_writer_of_a_program_that_runs_a_command() {
    let scratch = Scratch::new();
    let spec = scratch.file("spec.idp", PICNIC).path("spec.idp").display().to_string();
    let other = scratch.path("other").display().to_string();
    scratch.sh("ground spec.idp -o a.cnf --map a.csv").exits(0);
    for (cnf, map, printed, written) in
        [("-", &*other, "a.cnf", "a.csv"), (&*other, "-", "a.csv", "a.cnf")]
    {
        let (mut out, mut err) = (Vec::new(), Vec::new());
        assert_eq!(
            groundsel::cli::run(["ground", &spec, "-o", cnf, "--map", map], &mut out, &mut err),
            0
        );
        assert_eq!(
            (out, scratch.read("other")),
            (scratch.read(printed).into_bytes(), scratch.read(written))
        );
    }
}
