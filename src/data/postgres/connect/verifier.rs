//! Puts libpq's checks of a certificate in the place of rustls's own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls13_signature_with_raw_key};
use rustls::pki_types::{CertificateDer, CertificateRevocationListDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use x509_parser::oid_registry::OID_X509_EXT_NAME_CONSTRAINTS;
use x509_parser::prelude::{ASN1Time, CertificateRevocationList, FromDer, X509Certificate};

use super::certificate::{Trust, check_name};

#[derive(Debug)]
pub(super) struct Verifier {
    /// With none, any certificate will do.
    pub roots: Option<Vec<CertificateDer<'static>>>,
    pub revocations: Vec<CertificateRevocationListDer<'static>>,
    /// The host that the certificate must be for.
    pub host: Option<String>,
    pub algorithms: WebPkiSupportedAlgorithms,
    /// Whether a server has shown a certificate, and so has agreed to TLS.
    pub was_asked: Arc<AtomicBool>,
}

fn parsed<'a>(certificate: &'a CertificateDer) -> Result<X509Certificate<'a>, Error> {
    let parsed = X509Certificate::from_der(certificate).map_err(|_| CertificateError::BadEncoding);
    Ok(parsed?.1)
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        self.was_asked.store(true, Ordering::Relaxed);
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let lists = self.revocations.iter().map(|list| CertificateRevocationList::from_der(list));
        let lists: Result<_, _> = lists.map(|list| list.map(|(_, list)| list)).collect();
        let trust = Trust {
            roots: roots.iter().flat_map(parsed).collect(),
            revocations: lists.map_err(|_| Error::General("sslcrl is malformed".to_owned()))?,
            now: ASN1Time::from_timestamp(now.as_secs().cast_signed())
                .map_err(|_| Error::FailedToGetCurrentTime)?,
        };
        let own = parsed(certificate)?;
        let sent: Vec<_> = intermediates.iter().flat_map(parsed).collect();
        let chain = trust.chain(&own, &sent).map_err(Error::General)?;
        self.host.iter().try_for_each(|host| check_name(&own, host)).map_err(Error::General)?;
        // An authority that is limited to some names is held to them by the rules of the web.
        let mut extensions = chain[1..].iter().flat_map(|signer| signer.extensions());
        if extensions.any(|extension| extension.oid == OID_X509_EXT_NAME_CONSTRAINTS) {
            let (own, mut store) =
                (ParsedCertificate::try_from(certificate)?, RootCertStore::empty());
            store.add_parsable_certificates(chain.last().map(|root| root.as_raw().into()));
            let all = self.algorithms.all;
            verify_server_cert_signed_by_trust_anchor(&own, &store, intermediates, now, all)?;
            self.host.iter().try_for_each(|_| verify_server_name(&own, name))?;
        }
        Ok(ServerCertVerified::assertion())
    }

    /// Even an unchecked certificate must be the server's own, or channel binding proves nothing.
    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let certificate = parsed(certificate)?;
        let key = &certificate.public_key().subject_public_key.data;
        let schemes = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let mut algorithms = schemes.flat_map(|(_, algorithms)| *algorithms);
        match algorithms.any(|it| it.verify_signature(key, message, signed.signature()).is_ok()) {
            true => Ok(HandshakeSignatureValid::assertion()),
            false => Err(CertificateError::BadSignature.into()),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let key = parsed(certificate)?.public_key().raw.to_vec().into();
        verify_tls13_signature_with_raw_key(message, &key, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
