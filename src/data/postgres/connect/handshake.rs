//! Tells a failed TLS handshake from the driver's other failures. The driver keeps the kind of an
//! error to itself, but hands back the cause that its connector gave. So that cause gets a type.

use std::error::Error;
use std::fmt;
use std::pin::Pin;

use tokio_postgres::tls::{MakeTlsConnect, TlsConnect};

/// A connector whose failures [`is_of_handshake`] knows.
pub(super) struct Marking<T>(pub T);

/// It prints as the failure inside it does.
#[derive(Debug)]
pub(super) struct HandshakeFailure(Box<dyn Error + Send + Sync>);

pub(super) fn is_of_handshake(error: &tokio_postgres::Error) -> bool {
    error.source().is_some_and(|cause| cause.is::<HandshakeFailure>())
}

impl<S, T: MakeTlsConnect<S>> MakeTlsConnect<S> for Marking<T>
where
    <T::TlsConnect as TlsConnect<S>>::Future: 'static,
{
    type Stream = T::Stream;
    type TlsConnect = Marking<T::TlsConnect>;
    type Error = HandshakeFailure;

    fn make_tls_connect(&mut self, domain: &str) -> Result<Self::TlsConnect, Self::Error> {
        self.0.make_tls_connect(domain).map(Marking).map_err(|error| HandshakeFailure(error.into()))
    }
}

impl<S, T: TlsConnect<S>> TlsConnect<S> for Marking<T>
where
    T::Future: 'static,
{
    type Stream = T::Stream;
    type Error = HandshakeFailure;
    type Future = Pin<Box<dyn Future<Output = Result<T::Stream, HandshakeFailure>>>>;

    fn connect(self, stream: S) -> Self::Future {
        let handshake = self.0.connect(stream);
        Box::pin(async { handshake.await.map_err(|error| HandshakeFailure(error.into())) })
    }
}

impl fmt::Display for HandshakeFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for HandshakeFailure {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source()
    }
}
