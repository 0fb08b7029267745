//! Connections, held against `psql`. Each test changes its server, and so has one of its own.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};

use super::super::copying;
use crate::support::{Run, Scratch, repository};

struct Server {
    /// The server goes when this one's input is closed.
    keeper: Child,
    variables: HashMap<String, String>,
    /// The working folder and the home folder of each client.
    scratch: Scratch,
}

impl Server {
    fn start() -> Self {
        let mut keeper = Command::new(repository("tools/with-postgres"));
        keeper.args(["sh", "-c", "env | grep -E '^(PG|THROWAWAY)'; echo; read -r _"]);
        let mut keeper = keeper.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(keeper.stdout.take().unwrap()).lines().map(Result::unwrap);
        let pair = |line: String| line.split_once('=').map(|(a, b)| (a.to_owned(), b.to_owned()));
        let variables = lines.map_while(pair).collect();
        let server = Self { keeper, variables, scratch: copying("type T", "T") };
        server.query("CREATE TABLE r AS SELECT 1");
        server
    }

    fn folder(&self) -> &str {
        &self.variables["THROWAWAY_POSTGRES"]
    }

    fn query(&self, statement: &str) -> String {
        let mut psql = Command::new("psql");
        psql.envs(&self.variables).env_remove("PGHOSTADDR").env("PGHOST", self.folder());
        Run::of(psql.args(["-XAtc", statement])).exits(0).stdout.trim_end().to_owned()
    }

    /// The server has read all of its files again once it shows the setting.
    fn set(&self, setting: &str, value: &str) {
        self.query(&format!("ALTER SYSTEM SET {setting} = '{value}'"));
        self.query("SELECT pg_reload_conf()");
        while self.query(&format!("SHOW {setting}")) != value {}
    }

    fn admit(&self, rule: &str) {
        let rules = format!("local all all scram-sha-256\n{rule}\n");
        std::fs::write(format!("{}/data/pg_hba.conf", self.folder()), rules).unwrap();
        self.set("log_line_prefix", rule.split(' ').next().unwrap());
    }

    fn make_certificates(&self) {
        let script = repository("tests/it/data/postgres/certificates.sh");
        Run::of(Command::new("bash").arg(script).current_dir(self.folder())).exits(0);
    }

    fn show(&self, certificate: &str) {
        self.query(&format!("ALTER SYSTEM SET ssl_key_file = '../{certificate}.key'"));
        self.set("ssl_cert_file", &format!("../{certificate}.crt"));
    }

    fn fill(&self, text: &str) -> String {
        let [port, password] = ["PGPORT", "PGPASSWORD"].map(|name| &self.variables[name]);
        text.replace("$HERE", self.folder()).replace("$PORT", port).replace("$PASSWORD", password)
    }

    fn private_file(&self, name: &str, content: &str, mode: u32) {
        self.scratch.file(name, self.fill(content));
        std::fs::set_permissions(self.scratch.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }

    /// Asserts that groundsel and `psql` both connect, or that both fail and groundsel says why.
    /// Of the server's variables they get only the port, the user and the database.
    #[track_caller]
    fn agree(&self, url: &str, refusal: Option<&str>) {
        let url = self.fill(url);
        let run = |command: &mut Command| {
            command.env_clear().envs(std::env::vars().filter(|(name, _)| !name.starts_with("PG")));
            command.envs(["PGPORT", "PGUSER", "PGDATABASE"].map(|it| (it, &self.variables[it])));
            Run::of(command.current_dir(self.scratch.path("")).env("HOME", self.scratch.path("")))
        };
        let psql = run(Command::new("psql").args(["-Xwc", "TABLE r", &url]));
        assert_eq!(psql.status == 0, refusal.is_none(), "psql, {url}: {}", psql.stderr);
        let own = run(self.scratch.command().args(["solve", "spec.idp", &url]));
        assert_eq!(own.status, i32::from(refusal.is_some()), "{url}: {}", own.stderr);
        assert!(own.stderr.contains(refusal.unwrap_or_default()), "{url}: {}", own.stderr);
        assert!(!own.stderr.contains(&self.variables["PGPASSWORD"]), "{}", own.stderr);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.keeper.stdin.take());
        self.keeper.wait().unwrap();
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn certificates_are_judged_as_psql_judges_them() {
    const UNTRUSTED: Option<&str> = Some("not signed by an authority");
    let server = Server::start();
    server.make_certificates();
    for (shown, root, host, refusal) in [
        ("own", "own", "db.test", None),
        ("own", "own", "DB.test", None),
        ("own", "own", "other.test", Some("not for other.test")),
        ("own", "root", "db.test", UNTRUSTED),
        ("rsa", "rsa", "db.test", None),
        ("own-expired", "own-expired", "db.test", Some("expired")),
        ("plain", "root", "db.test", None),
        ("named", "root", "db.test", None),
        ("named", "root", "other.test", Some("not for")),
        ("misnamed", "root", "db.test", Some("not for")),
        ("wildcard", "root", "a.db.test", None),
        ("wildcard", "root", "a.b.db.test", Some("not for")),
        ("wildcard", "root", "db.test", Some("not for")),
        ("address", "root", "127.0.0.1", None),
        ("address", "root", "db.test", None),
        ("address", "root", "127.0.0.2", Some("not for")),
        ("common-address", "root", "127.0.0.1", None),
        ("expired", "root", "db.test", Some("expired")),
        ("for-clients", "root", "db.test", Some("not meant for a server")),
        ("odd", "root", "db.test", Some("critical extension")),
        ("under-old", "old-root", "db.test", Some("`CN=Old root` expired")),
        ("under-plain", "plain-root", "db.test", None),
        ("under-twin", "root", "db.test", UNTRUSTED),
        ("chained", "root", "db.test", None),
        ("unchained", "root", "db.test", UNTRUSTED),
        ("too-deep", "root", "db.test", Some("may not sign")),
        ("under-leaf", "root", "db.test", Some("may not sign")),
        ("under-plain-leaf", "root", "db.test", Some("certificate")),
        ("outside", "root", "db.test", Some("certificate")),
        ("inside", "root", "other.test", None),
    ] {
        server.show(shown);
        for version in ["TLSv1.2", "TLSv1.3"] {
            let url = format!(
                "postgres://:$PASSWORD@{host}?hostaddr=127.0.0.1&sslmode=verify-full\
                 &sslrootcert=$HERE/{root}.crt&ssl_max_protocol_version={version}"
            );
            server.agree(&url, refusal);
        }
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn modes_revocations_and_client_certificates_are_psqls() {
    let server = Server::start();
    server.make_certificates();
    let with = |rest: &str| format!("postgres://:$PASSWORD@127.0.0.1?{rest}");
    let revoking = with("sslmode=verify-ca&sslrootcert=$HERE/root.crt&sslcrl=$HERE/root.crl");
    server.show("named");
    server.agree(&revoking, Some("revoked"));
    server.show("chained");
    server.agree(&revoking, Some("no revocation list"));
    server.show("plain");
    server.agree(&revoking, None);
    server.agree(&with("sslmode=allow"), None);
    server.agree(&with("sslmode=require&sslrootcert=absent.crt&channel_binding=require"), None);
    server.agree(&with("sslmode=verify-ca&sslrootcert=absent.crt"), Some("does not exist"));
    server.agree(&with("sslmode=require&sslrootcert=$HERE/twin.crt"), Some("authority"));

    let copy = |name: &str| std::fs::read_to_string(format!("{}/{name}", server.folder())).unwrap();
    server.private_file(".postgresql/root.crt", &copy("twin.crt"), 0o644);
    server.agree(&with("sslmode=require"), Some("authority"));
    server.agree(&with("sslmode=prefer"), Some("authority"));
    server.admit("hostnossl all all 127.0.0.1/32 scram-sha-256");
    server.agree(&with("sslmode=prefer"), None);
    server.private_file(".postgresql/root.crt", &copy("root.crt"), 0o644);
    server.agree(&with("sslmode=prefer"), None);
    server.agree(&with("ssl=true"), Some("pg_hba.conf"));

    server.set("ssl_ca_file", "../root.crt");
    server.admit("hostssl all all 127.0.0.1/32 cert");
    server.agree(&with("sslmode=verify-ca"), Some("client certificate"));
    server.private_file(".postgresql/postgresql.crt", &copy("client.crt"), 0o644);
    server.agree(&with("sslmode=verify-ca"), Some("no private key"));
    server.private_file(".postgresql/postgresql.key", &copy("client.key"), 0o644);
    server.agree(&with("sslmode=verify-ca"), Some("chmod 600"));
    server.private_file(".postgresql/postgresql.key", &copy("client.key"), 0o600);
    server.agree(&with("sslmode=verify-ca"), None);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn parameters_hosts_and_the_password_file_are_psqls() {
    let server = Server::start();
    for (parameters, refusal) in [
        ("keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3", None),
        ("gssencmode=disable&tcp_user_timeout=9000&connect_timeout=0&sslsni=0", None),
        ("client_encoding=LATIN1&sslcompression=0&krbsrvname=x&fallback_application_name=y", None),
        ("target_session_attrs=primary&options=-c%20geqo%3Doff&requiressl=1", None),
        ("target_session_attrs=prefer-standby&ssl_min_protocol_version=TLSv1.3", None),
        ("target_session_attrs=standby", Some("not standby")),
        ("target_session_attrs=read-only", Some("not read-only")),
        ("gssencmode=require", Some("gssencmode=require")),
        ("keepalives=often", Some("keepalives")),
        ("sslmod=require", Some("did you mean `sslmode=`")),
        ("sslmode=disable&sslmode=require", None),
        ("host=$HERE/absent,127.0.0.1", None),
    ] {
        server.agree(&format!("postgres://:$PASSWORD@127.0.0.1?{parameters}"), refusal);
    }
    let socket = server.folder().replace('/', "%2F");
    server.agree("postgres://?hostaddr=127.0.0.1&password=$PASSWORD", None);
    server.agree(&format!("postgres://:$PASSWORD@{socket}:1,{socket}:$PORT?sslmode=require"), None);

    let lines = "# mine\nother.test:*:*:*:wrong\n127.0.0.1:$PORT:postgres:groundsel:$PASSWORD\n\
                 $HERE:*:*:*:$PASSWORD\n";
    server.private_file(".pgpass", lines, 0o600);
    server.agree("postgres://?host=$HERE/absent,127.0.0.1", None);
    server.agree("postgres://?hostaddr=127.0.0.1", None);
    server.agree("postgres://?host=$HERE", None);
    server.agree("postgres://other.test?hostaddr=127.0.0.1", Some("authentication failed"));
    server.private_file(".pgpass", lines, 0o644);
    server.agree("postgres://127.0.0.1", Some("chmod 600"));
}
