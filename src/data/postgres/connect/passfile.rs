//! The password file, whose lines are `host:port:database:user:password`.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

use super::settings::{Host, Settings, usual_host};

/// The password for a host. An error says why the file was passed over.
pub(super) fn password(settings: &Settings, host: &Host) -> Result<Option<Vec<u8>>, String> {
    if let Some(password) = settings.get("password") {
        return Ok(Some(password.into()));
    }
    let Some(file) = settings.file("passfile", ".pgpass") else { return Ok(None) };
    let is_private = |found: Metadata| found.is_file() && found.mode() & 0o077 == 0;
    if !file.metadata().is_ok_and(is_private) {
        let file = file.display();
        return Err(format!("{file} is not read unless it is a private file: chmod 600 {file}"));
    }
    let text = std::fs::read(&file).map_err(|error| format!("{}: {error}", file.display()))?;
    let (name, port) = (host.label(), host.port.to_string());
    let [database, user] = ["dbname", "user"].map(|key| settings.get(key).unwrap_or_default());
    let by_name = |name| find(&text, [name, &port, database, user]);
    // A socket is known by its folder, and as `localhost`. The usual one has no other name.
    let own = (name != usual_host()).then(|| by_name(&name)).flatten();
    let is_local = host.socket().is_some() || name == usual_host();
    Ok(own.or_else(|| is_local.then(|| by_name("localhost")).flatten()))
}

/// The password on the first line that matches.
fn find(text: &[u8], wanted: [&str; 4]) -> Option<Vec<u8>> {
    let lines = text.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).find_map(|mut line| {
        for value in wanted {
            line = match (line.strip_prefix(b"*:"), line.strip_prefix(value.as_bytes())) {
                (Some(rest), _) => rest,
                // The colons of an IPv6 address need no escape.
                (_, Some([b':', rest @ ..])) if !value.contains('\\') => rest,
                _ => match field(line) {
                    (field, rest) if field == value.as_bytes() => rest?,
                    _ => return None,
                },
            };
        }
        Some(field(line).0)
    })
}

/// The first field, in which a backslash escapes what follows it, and what is behind its colon.
fn field(mut line: &[u8]) -> (Vec<u8>, Option<&[u8]>) {
    let mut field = Vec::new();
    loop {
        match line {
            [] => return (field, None),
            [b':', rest @ ..] => return (field, Some(rest)),
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => {
                field.push(*byte);
                line = rest;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::find;

    #[test]
    fn lines_have_escapes_wildcards_and_comments() {
        let text = b"#h:*:*:*:no\n\\*:*:*:*:star\nh:1:a\\:b:*:x\\:y\\\\:more\r\n::1:*:*:*:six\n\
                     h:*:*:me\n*:*:*:me: last \\";
        let found = |wanted| find(text, wanted).map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found(["h", "1", "a:b", "me"]).unwrap(), r"x:y\");
        assert_eq!(found(["h", "2", "a:b", "me"]).unwrap(), r" last \");
        assert_eq!(found(["::1", "2", "db", "you"]).unwrap(), "six");
        assert_eq!(found(["#h", "2", "db", "you"]), None);
    }
}
