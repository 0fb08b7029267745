//! Whether a server's certificate is to be trusted, by the rules of libpq and OpenSSL.
//!
//! The rules of the web, which rustls has, refuse what PostgreSQL's manual tells people to make:
//! certificates of version 1, ones that sign themselves, and a host that is only a common name.

use std::net::IpAddr;

use x509_parser::oid_registry::{OID_PKCS1_SHA1WITHRSA, OID_SHA1_WITH_RSA};
use x509_parser::prelude::{
    ASN1Time, CertificateRevocationList, GeneralName, ParsedExtension, X509Certificate, X509Version,
};

/// Each step tries every certificate that was sent, so their number is bounded too.
const LONGEST_CHAIN: usize = 10;

/// Why a certificate is refused.
pub(super) type Checked<T = ()> = Result<T, String>;

pub(super) struct Trust<'a> {
    pub roots: Vec<X509Certificate<'a>>,
    /// If there are any, each signer of a chain must have one.
    pub revocations: Vec<CertificateRevocationList<'a>>,
    pub now: ASN1Time,
}

impl<'a> Trust<'a> {
    /// The certificates from the server's own up to a root, each checked.
    pub fn chain<'c>(
        &'c self,
        own: &'c X509Certificate<'a>,
        sent: &'c [X509Certificate<'a>],
    ) -> Checked<Vec<&'c X509Certificate<'a>>> {
        let (mut chain, mut last) = (vec![own], own);
        let mut signers: Vec<_> =
            self.roots.iter().chain(sent.iter().take(LONGEST_CHAIN)).collect();
        // An authority that was renewed may be there twice.
        signers.sort_by_key(|signer| !signer.validity().is_valid_at(self.now));
        loop {
            self.check_alone(last)?;
            let is_root = self.is_root(last);
            let is_new = |signer| !chain.iter().any(|known| same(known, signer));
            let signer = signers.iter().find(|signer| is_new(signer) && signs(signer, last));
            let is_top = last.subject().as_raw() == last.issuer().as_raw();
            last = match signer {
                _ if is_root && (is_top || signer.is_none_or(|it| !self.is_root(it))) => {
                    return Ok(chain);
                }
                Some(signer) if chain.len() < LONGEST_CHAIN => {
                    check_authority(signer, chain.len() - 1, self.is_root(signer))?;
                    self.check_revocation(last, signer)?;
                    signer
                }
                _ => return Err(fault(last, "is not signed by an authority that is trusted")),
            };
            chain.push(last);
        }
    }

    fn is_root(&self, certificate: &X509Certificate) -> bool {
        self.roots.iter().any(|root| same(root, certificate))
    }

    fn check_alone(&self, certificate: &X509Certificate) -> Checked {
        let validity = certificate.validity();
        if self.now > validity.not_after {
            return Err(fault(certificate, &format!("expired on {}", validity.not_after)));
        }
        if self.now < validity.not_before {
            return Err(fault(certificate, &format!("is not valid until {}", validity.not_before)));
        }
        for extension in certificate.extensions() {
            let problem = match extension.parsed_extension() {
                ParsedExtension::ExtendedKeyUsage(usage) if !usage.server_auth => {
                    "is not meant for a server"
                }
                ParsedExtension::ExtendedKeyUsage(_)
                | ParsedExtension::KeyUsage(_)
                | ParsedExtension::BasicConstraints(_)
                | ParsedExtension::SubjectAlternativeName(_)
                | ParsedExtension::NameConstraints(_)
                | ParsedExtension::CertificatePolicies(_) => continue,
                _ if extension.critical => "has a critical extension that is not known",
                _ => continue,
            };
            return Err(fault(certificate, problem));
        }
        Ok(())
    }

    fn check_revocation(&self, certificate: &X509Certificate, signer: &X509Certificate) -> Checked {
        let is_in_force = |list: &&CertificateRevocationList| {
            list.issuer().as_raw() == signer.subject().as_raw()
                && list.last_update() <= self.now
                && list.next_update().is_none_or(|next| self.now <= next)
                && list.verify_signature(signer.public_key()).is_ok()
        };
        let lists: Vec<_> = self.revocations.iter().filter(is_in_force).collect();
        if lists.is_empty() && !self.revocations.is_empty() {
            return Err(fault(signer, "has no revocation list that is in force"));
        }
        let mut revoked = lists.iter().flat_map(|list| list.iter_revoked_certificates());
        match revoked.any(|entry| *entry.serial() == certificate.serial) {
            true => Err(fault(certificate, "has been revoked")),
            false => Ok(()),
        }
    }
}

fn same(one: &X509Certificate, other: &X509Certificate) -> bool {
    one.as_raw() == other.as_raw()
}

fn signs(signer: &X509Certificate, certificate: &X509Certificate) -> bool {
    let algorithm = &certificate.signature_algorithm.algorithm;
    signer.subject().as_raw() == certificate.issuer().as_raw()
        && ![OID_PKCS1_SHA1WITHRSA, OID_SHA1_WITH_RSA].contains(algorithm)
        && certificate.verify_signature(Some(signer.public_key())).is_ok()
}

/// `below` counts the authorities between it and the server. A root of version 1 cannot say that
/// it is an authority.
fn check_authority(signer: &X509Certificate, below: usize, is_root: bool) -> Checked {
    let may_sign = signer.key_usage().is_ok_and(|it| it.is_none_or(|it| it.value.key_cert_sign()));
    let is_authority = match signer.basic_constraints() {
        Ok(Some(limits)) => {
            let most = limits.value.path_len_constraint;
            limits.value.ca && most.is_none_or(|most| below <= most as usize)
        }
        Ok(None) => {
            let says_so = signer.key_usage().is_ok_and(|usage| usage.is_some());
            is_root && (signer.version() == X509Version::V1 || says_so)
        }
        Err(_) => false,
    };
    if may_sign && is_authority { Ok(()) } else { Err(fault(signer, "may not sign others")) }
}

/// The common name counts only if no alternative name is of the host's kind: a name or an address.
pub(super) fn check_name(certificate: &X509Certificate, host: &str) -> Checked {
    let address = host.parse::<IpAddr>().ok();
    let alternatives = certificate.subject_alternative_name();
    let alternatives = alternatives.map_err(|_| fault(certificate, "is malformed"))?;
    let (mut names, mut has_own_kind) = (Vec::new(), false);
    for name in alternatives.iter().flat_map(|names| &names.value.general_names) {
        let (name, is_address) = match *name {
            GeneralName::DNSName(name) => (name.to_owned(), false),
            GeneralName::IPAddress(bytes) => {
                let four = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
                let found = four.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok();
                if found.is_some() && found == address {
                    return Ok(());
                }
                (found.map(|found| found.to_string()).unwrap_or_default(), true)
            }
            _ => continue,
        };
        has_own_kind |= is_address == address.is_some();
        names.push(name);
    }
    let common = certificate.subject().iter_common_name().next().filter(|_| !has_own_kind);
    names.extend(common.and_then(|name| name.as_str().ok()).map(str::to_owned));
    if names.iter().any(|name| covers(name, host)) {
        return Ok(());
    }
    Err(fault(certificate, &format!("is for [{}], and not for {host}", names.join(", "))))
}

/// A leading `*` stands for one whole label.
fn covers(name: &str, host: &str) -> bool {
    let domain = host.split_once('.').filter(|(label, rest)| !label.is_empty() && !rest.is_empty());
    let by_wildcard = name.strip_prefix("*.").zip(domain);
    name.eq_ignore_ascii_case(host)
        || by_wildcard.is_some_and(|(own, (_, domain))| own.eq_ignore_ascii_case(domain))
}

fn fault(certificate: &X509Certificate, problem: &str) -> String {
    format!("the certificate `{}` {problem}", certificate.subject())
}

#[cfg(test)]
mod tests {
    use super::covers;

    #[test]
    fn a_wildcard_stands_for_one_label() {
        assert!(covers("*.Example.test", "db.example.TEST"));
        for host in ["example.test", "a.b.example.test", ".example.test"] {
            assert!(!covers("*.example.test", host), "{host}");
        }
        assert!(!covers("d*.example.test", "db.example.test"));
    }
}
