//! TLS with libpq's meanings of `sslmode`. `require` encrypts, `verify-ca` also checks who signed
//! the certificate, and `verify-full` checks its name too. Given a root, every mode checks the signer.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateRevocationListDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, SupportedProtocolVersion};
use tokio_postgres::config::SslMode;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::settings::{Host, Settings};
use super::url::malformed;
use super::verifier::Verifier;
use crate::diagnostic::{Error, Result};

const MODES: [&str; 6] = ["prefer", "disable", "allow", "require", "verify-ca", "verify-full"];
const VERSIONS: [&str; 4] = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

/// How to reach one host.
pub(super) struct Tls {
    /// The way to try first, and the way to try if the server turns that down.
    pub modes: &'static [SslMode],
    pub connector: MakeRustlsConnect,
    was_used: Arc<AtomicBool>,
}

impl Tls {
    pub fn new(settings: &Settings, host: &Host) -> Result<Self> {
        let mode = mode(settings)?;
        let modes: &[SslMode] = match mode {
            _ if host.socket().is_some() => &[SslMode::Disable],
            "disable" => &[SslMode::Disable],
            "allow" => &[SslMode::Disable, SslMode::Require],
            "prefer" => &[SslMode::Prefer, SslMode::Disable],
            _ => &[SslMode::Require],
        };
        let is_off = modes == [SslMode::Disable];
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, but builds anywhere")]
        let provider = Arc::new(ring::default_provider());
        let was_used = Arc::new(AtomicBool::new(false));
        let mut verifier = Verifier {
            roots: None,
            revocations: Vec::new(),
            host: None,
            algorithms: provider.signature_verification_algorithms,
            was_asked: Arc::clone(&was_used),
        };
        let mut own = None;
        if !is_off {
            trust(&mut verifier, mode, settings, host)?;
            own = own_certificate(settings, &provider)?;
        }
        let builder = ClientConfig::builder_with_provider(provider)
            .with_protocol_versions(&versions(settings)?)
            .map_err(|error| Error::database(format!("cannot set up TLS: {error}")))?;
        let builder = builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match own {
            Some(own) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own))),
            None => builder.with_no_client_auth(),
        };
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        config.enable_sni = settings.get("sslsni").is_none_or(|on| on.starts_with('1'));
        Ok(Self { modes, connector: MakeRustlsConnect::new(config), was_used })
    }

    /// Whether a server has agreed to TLS since this was last asked.
    pub fn was_used(&self) -> bool {
        self.was_used.swap(false, Ordering::Relaxed)
    }
}

fn mode(settings: &Settings) -> Result<&'static str> {
    let mode = match settings.get("sslmode") {
        None if settings.get("sslrootcert") == Some("system") => "verify-full",
        None if settings.get("requiressl").is_some_and(|on| on.starts_with('1')) => "require",
        _ => settings.choice("sslmode", &MODES)?,
    };
    if settings.get("sslnegotiation") == Some("direct") && ["allow", "prefer"].contains(&mode) {
        return Err(malformed("sslnegotiation=direct needs sslmode=require or stricter"));
    }
    Ok(mode)
}

fn versions(settings: &Settings) -> Result<Vec<&'static SupportedProtocolVersion>> {
    let least = settings.choice("ssl_min_protocol_version", &VERSIONS)?;
    let most = match settings.get("ssl_max_protocol_version") {
        Some(_) => settings.choice("ssl_max_protocol_version", &VERSIONS)?,
        None => "TLSv1.3",
    };
    let known = [("TLSv1.3", &TLS13), ("TLSv1.2", &TLS12)].into_iter();
    let allowed: Vec<_> =
        known.filter(|(name, _)| (least..=most).contains(name)).map(|(_, it)| it).collect();
    if allowed.is_empty() {
        return Err(malformed("ssl_max_protocol_version allows neither TLSv1.2 nor TLSv1.3"));
    }
    Ok(allowed)
}

/// Tells the verifier whom to trust, and which name to expect.
fn trust(verifier: &mut Verifier, mode: &str, settings: &Settings, host: &Host) -> Result<()> {
    let named = settings.get("sslrootcert");
    let system = named == Some("system");
    let file = settings.file("sslrootcert", ".postgresql/root.crt").filter(|_| !system);
    verifier.roots = match (&file, named) {
        (Some(file), _) => Some(read_all(file)?),
        (None, _) if !system && !mode.starts_with("verify") => return Ok(()),
        (None, None | Some("system")) => Some(rustls_native_certs::load_native_certs().certs),
        (None, Some(file)) => {
            return Err(Error::database(format!("the root certificate {file} does not exist")));
        }
    };
    verifier.revocations = revocations(settings)?;
    // Anyone can get a certificate from the system's authorities, so there only its name tells.
    if mode == "verify-full" || file.is_none() {
        let nameless = || malformed("a certificate is checked against host, and there is none");
        verifier.host = Some(host.name.clone().ok_or_else(nameless)?);
    }
    Ok(())
}

fn revocations(settings: &Settings) -> Result<Vec<CertificateRevocationListDer<'static>>> {
    let folder = settings.get("sslcrldir");
    let file = settings.file("sslcrl", ".postgresql/root.crl");
    let mut files: Vec<PathBuf> =
        file.filter(|_| folder.is_none() || settings.get("sslcrl").is_some()).into_iter().collect();
    let entries = folder.into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    files.extend(entries.map(|entry| entry.path()).filter(|path| path.is_file()));
    let lists = files.iter().flat_map(CertificateRevocationListDer::pem_file_iter);
    let lists: Vec<_> = lists.flatten().map_while(Result::ok).collect();
    if lists.is_empty() && (folder.is_some() || !files.is_empty()) {
        return Err(Error::database("sslcrl and sslcrldir hold no revocation list in PEM"));
    }
    Ok(lists)
}

/// rustls would refuse a certificate of version 1 if it were left to pair it with its key.
fn own_certificate(settings: &Settings, provider: &CryptoProvider) -> Result<Option<CertifiedKey>> {
    let certificate = settings.file("sslcert", ".postgresql/postgresql.crt");
    let wanted = settings.get("sslcertmode") != Some("disable");
    let Some(certificate) = certificate.filter(|_| wanted) else { return Ok(None) };
    let file = settings.file("sslkey", ".postgresql/postgresql.key").ok_or_else(|| {
        Error::database(format!("the certificate {} has no private key", certificate.display()))
            .hint("sslkey or PGSSLKEY names it")
    })?;
    let name = file.display();
    // A key that belongs to root may be shared with a group.
    let forbidden = |owner| if owner == 0 { 0o037 } else { 0o077 };
    if file.metadata().is_ok_and(|found| found.mode() & forbidden(found.uid()) != 0) {
        return Err(Error::database(format!("the private key {name} can be read by others"))
            .hint(format!("chmod 600 {name}")));
    }
    let unusable = |error: &dyn std::fmt::Display| {
        Error::database(format!("cannot use the private key {name}: {error}"))
            .hint("it must be in PEM, and not encrypted: sslpassword is not supported")
    };
    let key = PrivateKeyDer::from_pem_file(&file).or_else(|error| {
        std::fs::read(&file)
            .ok()
            .and_then(|der| der.try_into().ok())
            .ok_or_else(|| unusable(&error))
    })?;
    let key = provider.key_provider.load_private_key(key).map_err(|error| unusable(&error))?;
    Ok(Some(CertifiedKey::new(read_all(&certificate)?, key)))
}

fn read_all<T: PemObject>(file: &Path) -> Result<Vec<T>> {
    let unusable =
        |why: String| Error::database(format!("cannot read {} as PEM: {why}", file.display()));
    let all: Result<Vec<T>, _> = T::pem_file_iter(file).and_then(Iterator::collect);
    match all.map_err(|error| unusable(error.to_string()))? {
        none if none.is_empty() => Err(unusable("it holds no certificate".to_owned())),
        all => Ok(all),
    }
}
