//! Where and how to connect, as libpq settles it: the URL first, then a service file, then the
//! environment, and for a password last the password file.
//!
//! No message here repeats a value from the URL, since a mistyped one may be the password.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use percent_encoding::percent_decode_str;
use tokio_postgres::Config;

use crate::diagnostic::{Error, Result};

/// Each keyword, its variable, and whether the driver takes it as it is.
const KEYWORDS: [(&str, &str, bool); 18] = [
    ("host", "PGHOST", true),
    ("hostaddr", "PGHOSTADDR", true),
    ("port", "PGPORT", true),
    ("dbname", "PGDATABASE", true),
    ("user", "PGUSER", true),
    ("password", "PGPASSWORD", true),
    ("options", "PGOPTIONS", true),
    ("application_name", "PGAPPNAME", true),
    ("connect_timeout", "PGCONNECT_TIMEOUT", true),
    ("channel_binding", "PGCHANNELBINDING", true),
    ("target_session_attrs", "PGTARGETSESSIONATTRS", true),
    ("sslnegotiation", "PGSSLNEGOTIATION", true),
    ("sslmode", "PGSSLMODE", false),
    ("sslrootcert", "PGSSLROOTCERT", false),
    ("sslcert", "PGSSLCERT", false),
    ("sslkey", "PGSSLKEY", false),
    ("passfile", "PGPASSFILE", false),
    ("service", "PGSERVICE", false),
];

pub(super) struct Settings(BTreeMap<String, String>);

impl Settings {
    pub fn of(url: &str) -> Result<Self> {
        let mut settings = Self::parse(url)?;
        let variable = |name| std::env::var(name).unwrap_or_default();
        settings.default("service", &variable("PGSERVICE"));
        settings.read_service()?;
        for (keyword, name, _) in KEYWORDS {
            settings.default(keyword, &variable(name));
        }
        if settings.get("hostaddr").is_none() {
            let socket = ["/var/run/postgresql", "/tmp"]
                .into_iter()
                .find(|folder| Path::new(folder).is_dir());
            settings.default("host", socket.unwrap_or("localhost"));
        }
        settings.default("port", "5432");
        settings.default("user", &whoami::username().unwrap_or_default());
        settings.default("dbname", settings.get("user").unwrap_or_default().to_owned().as_str());
        settings.default("application_name", "groundsel");
        settings.default("connect_timeout", "30");
        settings.default("password", &settings.stored_password().unwrap_or_default());
        Ok(settings)
    }

    pub fn get(&self, keyword: &str) -> Option<&str> {
        self.0.get(keyword).map(String::as_str)
    }

    /// A file that a keyword names, or else the usual one in the home folder if it exists.
    pub fn file(&self, keyword: &str, usual: &str) -> Option<PathBuf> {
        let usual = || Some(std::env::home_dir()?.join(usual)).filter(|path| path.exists());
        self.get(keyword).map(PathBuf::from).or_else(usual)
    }

    pub fn is_socket(&self) -> bool {
        self.get("host").is_some_and(|host| host.starts_with('/'))
    }

    /// The database, without a password.
    pub fn name(&self) -> String {
        let [user, port, database] =
            ["user", "port", "dbname"].map(|key| self.get(key).unwrap_or_default());
        let host = self.get("host").or(self.get("hostaddr")).unwrap_or_default();
        format!("postgres://{user}@{host}:{port}/{database}")
    }

    pub fn config(&self) -> Result<Config> {
        let taken = KEYWORDS.iter().filter(|(.., taken)| *taken);
        let pairs = taken.filter_map(|(keyword, ..)| {
            let value = self.get(keyword)?.replace('\\', "\\\\").replace('\'', "\\'");
            Some(format!("{keyword}='{value}'"))
        });
        pairs.collect_vec().join(" ").parse().map_err(|error: tokio_postgres::Error| {
            malformed(
                &std::error::Error::source(&error).map(ToString::to_string).unwrap_or_default(),
            )
        })
    }

    fn default(&mut self, keyword: &str, value: &str) {
        if !value.is_empty() {
            self.0.entry(keyword.to_owned()).or_insert_with(|| value.to_owned());
        }
    }

    pub fn parse(url: &str) -> Result<Self> {
        let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let rest = url.split_once("://").map_or("", |(_, rest)| rest);
        // People leave `@`, `/` and `?` in a password unescaped, so its end is the last `@`.
        let parameters =
            KEYWORDS.iter().filter_map(|(keyword, ..)| rest.find(&format!("?{keyword}="))).min();
        let (address, parameters) = rest.split_at(parameters.unwrap_or(rest.len()));
        let (credentials, address) = address.rsplit_once('@').unwrap_or(("", address));
        let mut settings = Self(BTreeMap::new());
        for pair in parameters.trim_start_matches('?').split('&').filter(|pair| !pair.is_empty()) {
            let known = pair
                .split_once('=')
                .filter(|(key, _)| KEYWORDS.iter().any(|known| known.0 == *key));
            let (keyword, value) = known.ok_or_else(unknown_parameter)?;
            settings.default(keyword, &decode(value));
        }
        if address.contains('?') {
            return Err(unknown_parameter());
        }
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let (hosts, database) = address.split_once('/').unwrap_or((address, ""));
        let (hosts, ports): (Vec<&str>, Vec<&str>) = hosts.split(',').map(host_and_port).unzip();
        let (hosts, ports) = (hosts.join(","), ports.join(","));
        let parts = [
            ("user", user),
            ("password", password),
            ("dbname", database),
            ("host", &hosts),
            ("port", &ports),
        ];
        for (keyword, value) in
            parts.into_iter().filter(|(key, value)| *key != "port" || value.contains(|c| c != ','))
        {
            settings.default(keyword, &decode(value));
        }
        Ok(settings)
    }

    fn read_service(&mut self) -> Result<()> {
        let Some(service) = self.get("service").map(|name| format!("[{name}]")) else {
            return Ok(());
        };
        let file = std::env::var_os("PGSERVICEFILE")
            .map(PathBuf::from)
            .or_else(|| self.file("", ".pg_service.conf"));
        let text = file.and_then(|file| std::fs::read_to_string(file).ok()).unwrap_or_default();
        let mut lines = text.lines().map(str::trim);
        if !lines.any(|line| line == service) {
            return Err(Error::new(format!("the PostgreSQL service {service} is not defined"))
                .hint("it is looked for in PGSERVICEFILE, or else in ~/.pg_service.conf"));
        }
        for (keyword, value) in
            lines.take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='))
        {
            self.default(keyword.trim(), value.trim());
        }
        Ok(())
    }

    /// The first line of the password file that matches: `host:port:database:user:password`.
    fn stored_password(&self) -> Option<String> {
        if self.get("password").is_some() {
            return None;
        }
        let text = std::fs::read_to_string(self.file("passfile", ".pgpass")?).ok()?;
        let host = if self.is_socket() {
            Some("localhost")
        } else {
            self.get("host").or(self.get("hostaddr"))
        };
        let wanted = [host, self.get("port"), self.get("dbname"), self.get("user")];
        text.lines().map(fields).find_map(|mut fields| {
            let matches = fields
                .iter()
                .zip(wanted)
                .all(|(field, value)| field == "*" || Some(field.as_str()) == value);
            (matches && fields.len() > 4).then(|| fields.swap_remove(4))
        })
    }
}

fn host_and_port(address: &str) -> (&str, &str) {
    let (host, port) =
        address.rsplit_once(':').filter(|(_, port)| !port.contains(']')).unwrap_or((address, ""));
    (host.trim_matches(['[', ']']), port)
}

/// The fields of a line of the password file, in which a backslash escapes what follows it.
fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field, mut characters) = (Vec::new(), String::new(), line.chars());
    while let Some(character) = characters.next() {
        match character {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.extend(characters.next()),
            other => field.push(other),
        }
    }
    fields.push(field);
    fields
}

fn unknown_parameter() -> Error {
    malformed("it has a parameter that is not known")
        .hint(format!("the parameters are {}", KEYWORDS.iter().map(|known| known.0).join(", ")))
}

pub(super) fn malformed(problem: &str) -> Error {
    Error::new(format!("cannot use the PostgreSQL URL: {problem}"))
        .hint("its form is postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=verify-full")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_may_hold_the_marks_of_a_url() {
        let settings =
            Settings::parse("postgres://me:a/b?c@d%20e@[::1]:6/shop?sslmode=require").unwrap();
        assert_eq!(settings.get("password"), Some("a/b?c@d e"));
        assert_eq!(settings.get("sslmode"), Some("require"));
        assert_eq!(settings.name(), "postgres://me@::1:6/shop");
    }

    #[test]
    fn the_password_file_has_escapes() {
        assert_eq!(fields(r"*:5432:shop:me:a\:b\\"), ["*", "5432", "shop", "me", r"a:b\"]);
    }
}
