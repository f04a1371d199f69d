//! TLS to Postgres, with the checks of libpq ("SSL Support" in the manual of PostgreSQL).
//!
//! rustls alone refuses the certificates that this manual tells people to make: they are self-signed or of X.509
//! version 1, and name their host in the common name. sqlx also trusts the public authorities beside `sslrootcert`.

use std::path::Path;
use std::sync::Arc;

use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::client::danger::{
    HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier,
};
use tokio_rustls::rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use tokio_rustls::rustls::crypto::{CryptoProvider, WebPkiSupportedAlgorithms, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{
    CertificateDer, PrivateKeyDer, ServerName, SignatureVerificationAlgorithm, UnixTime,
};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};
use tokio_rustls::rustls::version::{TLS12, TLS13};
use tokio_rustls::rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};
use x509_cert::Certificate;
use x509_cert::der::{Decode, Encode};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{BasicConstraints, SubjectAltName};

use super::conninfo::{Conninfo, Host};

/// The keys that `ring` knows.
const KEYS: &str = "RSA of 2048 bits or more, P-256, P-384 or Ed25519";

/// The same ciphers as those of gRPC.
#[allow(deprecated, reason = "only for its lack of post-quantum ciphers")]
pub(super) fn provider() -> CryptoProvider {
    ring::default_provider()
}

/// Whether one attempt to connect encrypts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encryption {
    Never,
    IfOffered,
    Always,
}

pub(super) struct Tls {
    /// In order. The second follows if the handshake or `pg_hba.conf` refuses the first.
    pub attempts: &'static [Encryption],
    connector: TlsConnector,
    /// The refusal of a list of revoked certificates, which libpq would consult in a handshake.
    revocations: Result<(), String>,
}

impl Tls {
    /// An error says what to change.
    pub fn new(conninfo: &Conninfo) -> Result<Self, String> {
        use Encryption::{Always, IfOffered, Never};
        let trusts_public = conninfo.get("sslrootcert") == Some("system");
        let usual_mode = if trusts_public {
            "verify-full"
        } else {
            "prefer"
        };
        let mode = conninfo.get("sslmode").unwrap_or(usual_mode);
        let is_weak = matches!(mode, "disable" | "allow" | "prefer");
        if is_weak && conninfo.get("sslnegotiation") == Some("direct") {
            return Err(conninfo.blame("sslnegotiation", "needs sslmode=require or stricter"));
        }
        // A socket is never encrypted, so no file of TLS counts for it.
        let is_local = conninfo.hosts().iter().all(Host::is_socket);
        let mode = if is_local { "disable" } else { mode };
        let attempts: &[_] = match mode {
            "disable" => &[Never],
            "allow" => &[Never, Always],
            "prefer" => &[IfOffered, Never],
            _ => &[Always],
        };
        let root_file = conninfo.file("sslrootcert");
        let roots = match (root_file.filter(|_| !trusts_public), mode) {
            (_, "disable") => None,
            (Some(file), _) => Some(Roots::in_file(&file)?),
            (None, "verify-full") => Some(Roots::public()),
            // Anybody can get a certificate for some name from a public authority.
            (None, _) if trusts_public || mode == "verify-ca" => {
                return Err("give sslrootcert=FILE, or sslmode=verify-full".into());
            }
            (None, _) => None,
        };

        let revocations = match roots {
            Some(_) if !trusts_public => {
                conninfo.forbid("sslcrl").and(conninfo.forbid("sslcrldir"))
            }
            _ => Ok(()),
        };
        let is = |key, version| {
            conninfo
                .get(key)
                .is_some_and(|given| given.eq_ignore_ascii_case(version))
        };
        let versions: &[_] = match (
            is("ssl_min_protocol_version", "TLSv1.3"),
            is("ssl_max_protocol_version", "TLSv1.2"),
        ) {
            (false, false) => &[&TLS13, &TLS12],
            (true, false) => &[&TLS13],
            (false, true) => &[&TLS12],
            (true, true) => {
                let why = "is above ssl_max_protocol_version";
                return Err(conninfo.blame("ssl_min_protocol_version", why));
            }
        };

        let provider = Arc::new(provider());
        let verifier = Verifier {
            roots,
            checks_name: mode == "verify-full",
            algorithms: provider.signature_verification_algorithms,
        };
        let config = ClientConfig::builder_with_provider(provider)
            .with_protocol_versions(versions)
            .expect("ring serves both versions")
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let own_file = conninfo.file("sslcert");
        let shows_own = mode != "disable" && conninfo.get("sslcertmode") != Some("disable");
        let mut config = match own_file.filter(|_| shows_own) {
            Some(file) => config.with_client_cert_resolver(Arc::new(identity(&file, conninfo)?)),
            None => config.with_no_client_auth(),
        };
        config.enable_sni = conninfo.get("sslsni") != Some("0");
        Ok(Self {
            attempts,
            revocations,
            connector: Arc::new(config).into(),
        })
    }

    /// A certificate that is refused gives a configuration error, after which plain text may be tried.
    pub async fn handshake(
        &self,
        host: &str,
        socket: TcpStream,
    ) -> sqlx::Result<TlsStream<TcpStream>> {
        self.revocations
            .clone()
            .map_err(sqlx::Error::InvalidArgument)?;
        let name = ServerName::try_from(host.to_owned()).map_err(sqlx::Error::config)?;
        let stream = self.connector.connect(name, socket).await;
        stream.map_err(|error| {
            let why = match error.get_ref().and_then(|cause| cause.downcast_ref()) {
                Some(Error::General(why)) => why.clone(),
                Some(other) => format!(
                    "TLS failed ({other}); the server needs TLS 1.2 or later, within ssl_min_protocol_version and \
                     ssl_max_protocol_version, and a key of {KEYS} (not P-521)"
                ),
                None => return error.into(),
            };
            sqlx::Error::Configuration(why.into())
        })
    }
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    let found =
        CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    match found {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err(format!("{} holds no certificate as PEM", file.display())),
        Err(error) => Err(format!("cannot read {}: {error}", file.display())),
    }
}

/// The client's own certificate and key.
fn identity(file: &Path, conninfo: &Conninfo) -> Result<SingleCertAndKey, String> {
    let key = conninfo.file("sslkey");
    let key = key.and_then(|file| PrivateKeyDer::from_pem_file(file).ok());
    let key = key.and_then(|key| ring::sign::any_supported_type(&key).ok());
    let key = key.ok_or_else(|| {
        let file = file.display();
        format!("give the key of {file} with sslkey=FILE, as PEM without a passphrase. It must be {KEYS}")
    })?;
    Ok(CertifiedKey::new(certificates(file)?, key).into())
}

/// The authorities that are trusted.
#[derive(Debug)]
struct Roots {
    store: RootCertStore,
    /// Those of the user's own file.
    own: Vec<Certificate>,
}

impl Roots {
    fn public() -> Self {
        Self {
            store: webpki_roots::TLS_SERVER_ROOTS.iter().cloned().collect(),
            own: Vec::new(),
        }
    }

    fn in_file(file: &Path) -> Result<Self, String> {
        let found = certificates(file)?;
        let own = found.iter().filter_map(|root| parse(root).ok()).collect();
        let mut store = RootCertStore::empty();
        store.add_parsable_certificates(found);
        Ok(Self { store, own })
    }
}

#[derive(Debug)]
struct Verifier {
    /// Without them any certificate is taken, as under `sslmode=require`.
    roots: Option<Roots>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

fn refusal(why: impl std::fmt::Display) -> Error {
    Error::General(format!("the server's certificate {why}"))
}

fn parse(certificate: &CertificateDer) -> Result<Certificate, Error> {
    Certificate::from_der(certificate).map_err(|error| refusal(format!("is malformed ({error})")))
}

/// Whether the key in `signer` made this signature, by one of `algorithms`.
fn has_signed(
    signer: &Certificate,
    message: &[u8],
    signature: &[u8],
    algorithms: &[&dyn SignatureVerificationAlgorithm],
) -> bool {
    let key = signer.tbs_certificate().subject_public_key_info();
    let key = key.subject_public_key.raw_bytes();
    let mut algorithms = algorithms.iter();
    algorithms.any(|algorithm| algorithm.verify_signature(key, message, signature).is_ok())
}

/// Whether the certificate names `host` in the old way: in its common name, with no other name of that sort.
fn has_common_name(certificate: &Certificate, host: &ServerName) -> bool {
    let content = certificate.tbs_certificate();
    let (Ok(others), Ok(Some(name))) = (
        content.get_extension::<SubjectAltName>(),
        content.subject().common_name(),
    ) else {
        return false;
    };
    let is_address = matches!(host, ServerName::IpAddress(_));
    let mut others = others.into_iter().flat_map(|(_, names)| names.0);
    let is_overruled = others.any(|other| match other {
        GeneralName::DnsName(_) => !is_address,
        GeneralName::IpAddress(_) => is_address,
        _ => false,
    });
    let (name, host) = (name.value().to_lowercase(), host.to_str().to_lowercase());
    let wildcard = host
        .split_once('.')
        .map(|(_, domain)| format!("*.{domain}"));
    !is_overruled && (name == host || (!is_address && Some(name) == wildcard))
}

impl Verifier {
    fn check_issuer(
        &self,
        roots: &Roots,
        der: &CertificateDer,
        intermediates: &[CertificateDer],
        now: UnixTime,
    ) -> Result<(), Error> {
        let algorithms = self.algorithms.all;
        let chain = ParsedCertificate::try_from(der).and_then(|leaf| {
            let store = &roots.store;
            verify_server_cert_signed_by_trust_anchor(&leaf, store, intermediates, now, algorithms)
        });
        let Err(fault) = chain else { return Ok(()) };

        let certificate = parse(der)?;
        let content = certificate.tbs_certificate();
        let [start, end] = [content.validity().not_before, content.validity().not_after];
        let seconds = start.to_unix_duration().as_secs()..=end.to_unix_duration().as_secs();
        if !seconds.contains(&now.as_secs()) {
            return Err(refusal(format!("holds from {start} to {end}; renew it")));
        }
        // One of version 1 has no extensions to obey, so its issuer's signature is all there is to check.
        let signed = content.to_der().map_err(refusal)?;
        let is_issuer = |root: &Certificate| {
            let signature = certificate.signature().raw_bytes();
            content.extensions().is_none()
                && root.tbs_certificate().subject() == content.issuer()
                && has_signed(root, &signed, signature, algorithms)
        };
        if roots.own.contains(&certificate) || roots.own.iter().any(is_issuer) {
            return Ok(());
        }
        tracing::debug!("{fault}");
        let constraints = content.get_extension::<BasicConstraints>();
        let is_authority = matches!(constraints, Ok(Some((_, constraints))) if constraints.ca);
        if is_authority && content.issuer() != content.subject() {
            return Err(refusal(
                "is marked as an authority (CA:TRUE), so its issuer cannot vouch for it; \
                 have it issued without that mark, or give the certificate itself with sslrootcert=FILE",
            ));
        }
        Err(refusal(format!(
            "is not vouched for by a trusted one; give that of its issuer ({}) with sslrootcert=FILE. \
             It must be signed with SHA-256 or better, by a key of {KEYS}",
            content.issuer()
        )))
    }

    fn check_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let mut schemes = self.algorithms.mapping.iter();
        let scheme = schemes.find(|(scheme, _)| *scheme == signed.scheme);
        let algorithms = scheme.map_or(&[][..], |(_, algorithms)| algorithms);
        if has_signed(
            &parse(certificate)?,
            message,
            signed.signature(),
            algorithms,
        ) {
            return Ok(HandshakeSignatureValid::assertion());
        }
        Err(CertificateError::BadSignature.into())
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        intermediates: &[CertificateDer],
        host: &ServerName,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if let Some(roots) = &self.roots {
            self.check_issuer(roots, certificate, intermediates, now)?;
        }
        let has_name = ParsedCertificate::try_from(certificate)
            .and_then(|certificate| verify_server_name(&certificate, host));
        if self.checks_name && has_name.is_err() && !has_common_name(&parse(certificate)?, host) {
            return Err(refusal(format!(
                "is not for {}; connect by the name that it has, or give sslmode=verify-ca",
                host.to_str()
            )));
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.check_signature(message, certificate, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.check_signature(message, certificate, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
