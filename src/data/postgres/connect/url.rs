//! A URL, as libpq's parameters.
//!
//! No message here repeats a piece of the URL, since a mistyped one may be the password.

use std::net::Ipv6Addr;

use percent_encoding::percent_decode_str;

use super::keywords;
use crate::diagnostic::{Error, Result, nearest};

/// Each parameter and its value. A later one overrides an earlier one.
pub(super) fn parameters(url: &str) -> Result<Vec<(&'static str, String)>> {
    let rest = url.split_once("://").map_or("", |(_, rest)| rest);
    // People leave `@`, `/` and `?` in a password unescaped, so its end is the last `@`.
    let known = keywords::all().filter_map(|keyword| rest.find(&format!("?{keyword}="))).min();
    let at = rest[..known.unwrap_or(rest.len())].rfind('@');
    let at = at.filter(|&at| rest[..at].contains(':') || !rest[..at].contains(['/', '?']));
    let (login, rest) = at.map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]));
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let (address, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (hosts, database) = address.split_once('/').unwrap_or((address, ""));
    let hosts: Result<(Vec<&str>, Vec<&str>)> = hosts.split(',').map(host_and_port).collect();
    let (hosts, ports) = hosts.map(|(hosts, ports)| (hosts.join(","), ports.join(",")))?;
    let mut found = vec![
        ("user", decode(user)?),
        ("password", decode(password)?),
        ("dbname", decode(database)?),
        ("host", decode(&hosts)?),
        ("port", if ports.contains(|c| c != ',') { decode(&ports)? } else { String::new() }),
    ];
    found.retain(|(_, value)| !value.is_empty());
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (key, value) = pair.split_once('=').ok_or_else(|| unknown(pair))?;
        let key = decode(key)?;
        let keyword = keywords::all().find(|keyword| *keyword == key);
        found.push(match (keyword.ok_or_else(|| unknown(&key))?, decode(value)?) {
            ("ssl", on) if on == "true" => ("sslmode", "require".to_owned()),
            ("ssl", _) => return Err(malformed("ssl can only be true")),
            other => other,
        });
    }
    let is_open = |keyword: &str| !keyword.ends_with("password") && keyword != "options";
    match found.iter().find(|(keyword, value)| is_open(keyword) && value.contains("password=")) {
        Some(_) => Err(malformed("`password=` follows neither the first `?` nor an `&`")),
        None => Ok(found),
    }
}

fn host_and_port(address: &str) -> Result<(&str, &str)> {
    let (host, port) =
        address.rsplit_once(':').filter(|(_, port)| !port.contains(']')).unwrap_or((address, ""));
    let host = host.trim_matches(['[', ']']);
    let without_zone = host.split('%').next().unwrap_or_default();
    if host.contains(':') && without_zone.parse::<Ipv6Addr>().is_err() {
        return Err(malformed("its host is neither a name nor an address"));
    }
    Ok((host, port))
}

fn decode(text: &str) -> Result<String> {
    let decoded = percent_decode_str(text).decode_utf8().ok().filter(|text| !text.contains('\0'));
    Ok(decoded.ok_or_else(|| malformed("a `%` in it spells no character: write `%25`"))?.into())
}

fn unknown(key: &str) -> Error {
    let error = malformed("it has a parameter that is not known, or that has no value");
    match nearest(key, keywords::all()) {
        Some(keyword) => error.hint(format!("did you mean `{keyword}=`?")),
        None => error.hint("the parameters are libpq's; an `&` in a value is written `%26`"),
    }
}

pub(super) fn malformed(problem: &str) -> Error {
    Error::usage(format!("cannot use the PostgreSQL URL: {problem}"))
        .hint("its form is postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=verify-full")
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::parameters;

    fn spelt(url: &str) -> String {
        parameters(url).unwrap().iter().map(|(key, value)| format!("{key}={value}")).join("|")
    }

    #[test]
    fn a_password_may_hold_the_marks_of_a_url() {
        assert_eq!(
            spelt("postgres://me:a/b?c@d%20e@[::1]:6/shop?sslmode=require"),
            "user=me|password=a/b?c@d e|dbname=shop|host=::1|port=6|sslmode=require"
        );
    }

    #[test]
    fn hosts_sockets_and_escapes_are_read_as_libpq_reads_them() {
        assert_eq!(spelt("postgres://a:1,b,[::1]:3"), "host=a,b,::1|port=1,,3");
        assert_eq!(spelt("postgres://%2Frun%2Fpg/my@shop?"), "dbname=my@shop|host=/run/pg");
        assert_eq!(spelt("postgres://?%75ser=a@b&ssl=true"), "user=a@b|sslmode=require");
    }

    #[test]
    fn a_slip_that_would_show_the_password_is_refused() {
        for url in
            ["postgres://me:plum:5432/db", "postgres:///db&password=plum", "postgres://?plum"]
        {
            let error = parameters(url).unwrap_err().to_string();
            assert!(!error.contains("plum"), "{error}");
        }
    }
}
