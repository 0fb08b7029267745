//! Where and how to connect, as libpq settles it: the URL first, then a service file, then the
//! environment.
//!
//! No message here repeats a value from the URL, since a mistyped one may be the password.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslNegotiation};

use super::keywords;
use super::url::{self, malformed};
use crate::diagnostic::{Error, Result};

/// An empty value stands for the default, whatever the environment says.
pub(super) struct Settings {
    values: BTreeMap<&'static str, String>,
    home: Option<PathBuf>,
}

/// One of the servers that are tried in turn.
#[derive(Debug, PartialEq)]
pub(super) struct Host {
    /// A name, an address, or the place of a socket.
    pub name: Option<String>,
    pub address: Option<IpAddr>,
    pub port: u16,
}

impl Settings {
    pub fn of(url: &str, variable: &dyn Fn(&str) -> Option<String>) -> Result<Self> {
        let home = variable("HOME").map(PathBuf::from).or_else(std::env::home_dir);
        let mut settings = Self { values: url::parameters(url)?.into_iter().collect(), home };
        let (early, late): (Vec<_>, Vec<_>) = keywords::with_variables()
            .filter_map(|(keyword, name)| Some((keyword, variable(name)?)))
            .partition(|(keyword, _)| keyword.starts_with("service"));
        settings.add(early);
        settings.add(settings.service(variable("PGSYSCONFDIR"))?);
        settings.add(late);
        settings.values.retain(|_, value| !value.is_empty());
        settings.add([("user", whoami::username().unwrap_or_default())]);
        settings.add([("dbname", settings.values["user"].clone())]);
        Ok(settings)
    }

    fn add(&mut self, defaults: impl IntoIterator<Item = (&'static str, String)>) {
        for (keyword, value) in defaults {
            self.values.entry(keyword).or_insert(value);
        }
    }

    pub fn get(&self, keyword: &str) -> Option<&str> {
        self.values.get(keyword).map(String::as_str).filter(|value| !value.is_empty())
    }

    /// A value that must be one of these. The first is the default.
    pub fn choice(&self, keyword: &str, choices: &[&'static str]) -> Result<&'static str> {
        let value = self.get(keyword).unwrap_or(choices[0]);
        let chosen = choices.iter().find(|choice| choice.eq_ignore_ascii_case(value)).copied();
        chosen.ok_or_else(|| malformed(&format!("{keyword} is one of {}", choices.join(", "))))
    }

    fn number(&self, keyword: &str) -> Result<Option<i32>> {
        let number = self.get(keyword).map(|value| value.trim().parse()).transpose();
        number.map_err(|_| malformed(&format!("{keyword} is a whole number")))
    }

    /// Zero and less leave the system's default.
    fn positive(&self, keyword: &str) -> Result<Option<u32>> {
        Ok(self.number(keyword)?.filter(|&number| number > 0).map(i32::unsigned_abs))
    }

    /// The file that a keyword names, or else the usual one in the home folder, if it exists.
    pub fn file(&self, keyword: &str, usual: &str) -> Option<PathBuf> {
        let usual = || Some(self.home.as_ref()?.join(usual));
        self.get(keyword).map(PathBuf::from).or_else(usual).filter(|path| path.exists())
    }

    /// The database on one host, without a password.
    pub fn name(&self, host: &Host) -> String {
        let [user, database] = ["user", "dbname"].map(|key| self.get(key).unwrap_or_default());
        format!("postgres://{user}@{}:{}/{database}", host.label(), host.port)
    }

    /// How long each address is waited for.
    pub fn patience(&self) -> Result<Duration> {
        Ok(Duration::from_secs(match self.number("connect_timeout")? {
            None => 30,
            Some(..=0) => u32::MAX.into(),
            Some(seconds) => seconds.unsigned_abs().max(2).into(),
        }))
    }

    pub fn hosts(&self) -> Result<Vec<Host>> {
        let [names, addresses, ports] = ["host", "hostaddr", "port"]
            .map(|keyword| self.get(keyword).map_or(Vec::new(), |list| list.split(',').collect()));
        let count = names.len().max(addresses.len()).max(1);
        let fits = |list: &[&str]| list.is_empty() || list.len() == count;
        if !fits(&names) || !fits(&addresses) || !fits(&ports) && ports.len() > 1 {
            return Err(malformed("its lists of hosts, addresses and ports differ in length"));
        }
        let host = |at: usize| {
            let item = |list: &[&str], at| {
                list.get(at).map(|item: &&str| item.trim().to_owned()).filter(|it| !it.is_empty())
            };
            let address = item(&addresses, at).map(|address| address.parse()).transpose();
            let address = address.map_err(|_| malformed("hostaddr is a numeric address"))?;
            let port = item(&ports, at % ports.len().max(1)).map_or(Ok(5432), |port| port.parse());
            let port = port.map_err(|_| malformed("its port is not a number up to 65535"))?;
            let name = item(&names, at).or_else(|| address.is_none().then(|| usual_host().into()));
            Ok(Host { name, address, port })
        };
        let mut hosts: Vec<Host> = (0..count).map(host).collect::<Result<_>>()?;
        if self.choice("load_balance_hosts", &["disable", "random"])? == "random" {
            let chance = RandomState::new();
            hosts.sort_by_key(|host| chance.hash_one((&host.name, host.address, host.port)));
        }
        Ok(hosts)
    }

    /// What the driver needs, but for a host, a password and TLS.
    pub fn config(&self) -> Result<Config> {
        self.refuse_what_cannot_be_honoured()?;
        let mut config = Config::new();
        let application = self.get("application_name").or(self.get("fallback_application_name"));
        config.user(&self.values["user"]).dbname(&self.values["dbname"]);
        config.application_name(application.unwrap_or("groundsel"));
        if let Some(options) = self.get("options") {
            config.options(options);
        }
        config.keepalives(self.number("keepalives")? != Some(0));
        if let Some(seconds) = self.positive("keepalives_idle")? {
            config.keepalives_idle(Duration::from_secs(seconds.into()));
        }
        if let Some(seconds) = self.positive("keepalives_interval")? {
            config.keepalives_interval(Duration::from_secs(seconds.into()));
        }
        if let Some(count) = self.positive("keepalives_count")? {
            config.keepalives_retries(count);
        }
        if let Some(milliseconds) = self.positive("tcp_user_timeout")? {
            config.tcp_user_timeout(Duration::from_millis(milliseconds.into()));
        }
        let binding = self.choice("channel_binding", &["prefer", "disable", "require"])?;
        config.channel_binding(match binding {
            "prefer" => ChannelBinding::Prefer,
            "disable" => ChannelBinding::Disable,
            _ => ChannelBinding::Require,
        });
        if self.choice("sslnegotiation", &["postgres", "direct"])? == "direct" {
            config.ssl_negotiation(SslNegotiation::Direct);
        }
        Ok(config)
    }

    fn refuse_what_cannot_be_honoured(&self) -> Result<()> {
        let is_other = |keyword, harmless: &[&str]| {
            self.get(keyword).is_some_and(|value| !harmless.contains(&value))
        };
        let on_socket = self.hosts()?.iter().any(|host| host.socket().is_some());
        let (what, remedy) = match () {
            () if self.choice("gssencmode", &["prefer", "disable", "require"])? == "require" => {
                ("gssencmode=require", "sslmode=verify-full encrypts with TLS instead")
            }
            () if self.choice("sslcertmode", &["allow", "disable", "require"])? == "require" => {
                ("sslcertmode=require", "a certificate is sent whenever the server asks for it")
            }
            () if is_other("require_auth", &[]) => {
                ("require_auth", "channel_binding=require insists on SCRAM over TLS")
            }
            () if is_other("requirepeer", &[]) && on_socket => {
                ("requirepeer", "keep the socket in a folder that only the server can write to")
            }
            () if is_other("replication", &["0", "false", "off", "no"]) => {
                ("replication", "tables are read over an ordinary connection")
            }
            () if is_other("min_protocol_version", &["3.0"]) => {
                ("min_protocol_version above 3.0", "leave it out")
            }
            () => return Ok(()),
        };
        Err(Error::usage(format!("cannot connect to PostgreSQL: {what} is not supported"))
            .hint(remedy))
    }

    /// The parameters of the service: from the user's file, or else from the system's.
    fn service(&self, system: Option<String>) -> Result<Vec<(&'static str, String)>> {
        let Some(heading) = self.get("service").map(|name| format!("[{name}]")) else {
            return Ok(Vec::new());
        };
        let system = system.unwrap_or_else(|| "/etc/postgresql-common".to_owned());
        let own = self.file("servicefile", ".pg_service.conf");
        for file in own.into_iter().chain([Path::new(&system).join("pg_service.conf")]) {
            let text = std::fs::read_to_string(&file).unwrap_or_default();
            let mut lines = (1..).zip(text.lines().map(str::trim));
            if !lines.any(|(_, line)| line.starts_with(&heading)) {
                continue;
            }
            let parameter = |(number, line): (usize, &str)| {
                let known = line.split_once('=').and_then(|(key, value)| {
                    Some((keywords::all().find(|known| *known == key.trim())?, value.trim().into()))
                });
                known.ok_or_else(|| {
                    Error::database(format!("{}:{number} sets no known parameter", file.display()))
                        .hint("a line is KEYWORD=VALUE, with one of libpq's keywords")
                })
            };
            let lines = lines.take_while(|(_, line)| !line.starts_with('['));
            let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
            return lines.map(parameter).try_collect();
        }
        Err(Error::database(format!("the PostgreSQL service {heading} is not defined"))
            .hint("it is looked for in PGSERVICEFILE or ~/.pg_service.conf, then in PGSYSCONFDIR"))
    }
}

impl Host {
    pub fn label(&self) -> String {
        self.name.clone().or(self.address.map(|address| address.to_string())).unwrap_or_default()
    }

    /// The folder of its socket. One that starts with `@` is in Linux's abstract namespace.
    pub fn socket(&self) -> Option<PathBuf> {
        let name = self.name.as_ref().filter(|_| self.address.is_none())?;
        let folder = name.strip_prefix('@').map(|name| format!("\0{name}").into());
        folder.or_else(|| name.starts_with('/').then(|| name.into()))
    }
}

/// Where the socket is if no host is named.
pub(super) fn usual_host() -> &'static str {
    let folders = ["/var/run/postgresql", "/tmp"];
    folders.into_iter().find(|folder| Path::new(folder).is_dir()).unwrap_or("localhost")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(url: &str, variables: &[(&str, &str)]) -> Settings {
        let variable = |name: &str| Some(variables.iter().find(|it| it.0 == name)?.1.to_owned());
        Settings::of(url, &variable).unwrap()
    }

    #[test]
    fn the_url_comes_before_a_service_and_that_before_the_environment() {
        let home = tempfile::tempdir().unwrap();
        let services = "[other]\nport=1\n[shop]\n# user=x\nport=2\nuser=b\n[last]\ndbname=x\n";
        std::fs::write(home.path().join(".pg_service.conf"), services).unwrap();
        let home = ("HOME", home.path().to_str().unwrap());
        let variables = [home, ("PGSERVICE", "shop"), ("PGPORT", "3"), ("PGHOST", "h")];
        let settings = settings("postgres://z@?user=y&user=a", &variables);
        assert_eq!(settings.name(&settings.hosts().unwrap()[0]), "postgres://a@h:2/a");
    }

    #[test]
    fn each_host_has_its_own_port_and_address() {
        let hosts = |url| {
            let hosts = settings(url, &[]).hosts().ok()?;
            Some(hosts.iter().map(|host| format!("{}:{}", host.label(), host.port)).join(" "))
        };
        assert_eq!(hosts("postgres://a:1,b").unwrap(), "a:1 b:5432");
        assert_eq!(hosts("postgres://?hostaddr=::1,::2&port=7").unwrap(), "::1:7 ::2:7");
        assert_eq!(hosts("postgres://").unwrap(), format!("{}:5432", usual_host()));
        assert_eq!(hosts("postgres://a,b,c?port=1,2"), None);
    }

    #[test]
    fn a_safeguard_that_cannot_be_honoured_is_refused_by_name() {
        for parameter in ["gssencmode=require", "require_auth=md5", "requirepeer=postgres"] {
            let config = settings(&format!("postgres://?host=/run&{parameter}"), &[]).config();
            let keyword = parameter.split('=').next().unwrap();
            assert!(config.unwrap_err().message().contains(keyword));
        }
    }
}
