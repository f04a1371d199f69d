//! The secrets of one cluster.

use serde::{Deserialize, Serialize};

/// What a coordinator and its clients know of each other. It has no `Debug`, so that it cannot reach a log.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Credentials {
    /// What a client must show.
    pub token: Option<String>,
    /// The name that clients expect in the certificate, whatever address they dial. Without it, the address's host.
    pub name: Option<String>,
    /// In PEM: the certificate that a coordinator presents, and that a client trusts.
    pub certificate: Option<String>,
    /// In PEM: the certificate's private key. Only a coordinator needs it.
    pub key: Option<String>,
}
