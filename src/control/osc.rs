//! Listens for Open Sound Control, on UDP.

use std::fmt;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::str::FromStr;

use rosc::{OscMessage, OscPacket, OscType, decoder};

use super::sink::{Batch, Sink};

/// No UDP packet is larger.
const MAX_PACKET_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OscAddress {
    Loopback(u16),
    Given(SocketAddr),
}

impl FromStr for OscAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let given = || text.to_socket_addrs().ok()?.min_by_key(SocketAddr::is_ipv6);
        match (text.parse(), given()) {
            (Ok(port @ 1..), _) => Ok(Self::Loopback(port)),
            (_, Some(address)) if address.port() > 0 => Ok(Self::Given(address)),
            _ => Err(
                "expected a port from 1 to 65535, or an address and a port such as 0.0.0.0:9000",
            ),
        }
    }
}

impl fmt::Display for OscAddress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Loopback(port) => write!(f, "port {port}"),
            Self::Given(address) => address.fmt(f),
        }
    }
}

pub struct OscListener(UdpSocket);

impl OscListener {
    /// A sender's `localhost` may mean either kind of loopback, so both are bound where both exist.
    pub fn bind(address: OscAddress) -> io::Result<Vec<Self>> {
        let port = match address {
            OscAddress::Given(address) => return Ok(vec![Self(UdpSocket::bind(address)?)]),
            OscAddress::Loopback(port) => port,
        };
        let mut listeners = vec![Self(UdpSocket::bind((Ipv4Addr::LOCALHOST, port))?)];
        match UdpSocket::bind((Ipv6Addr::LOCALHOST, port)) {
            Err(error) if error.kind() == ErrorKind::AddrInUse => return Err(error),
            socket => listeners.extend(socket.ok().map(Self)),
        }
        Ok(listeners)
    }

    pub(super) fn listen(self, mut sink: Sink) {
        let mut buffer = vec![0; MAX_PACKET_BYTES];
        loop {
            match self.0.recv(&mut buffer) {
                Ok(len) => receive(&buffer[..len], &mut sink),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return sink.report(&format!("cannot listen any more: {error}")),
            }
        }
    }
}

/// A bundle acts at once, whatever its time tag, and a damaged one not at all.
pub(super) fn receive(bytes: &[u8], sink: &mut Sink) {
    let Ok(([], packet)) = decoder::decode_udp(bytes) else {
        return sink.report("a packet was dropped, as it is damaged or is not OSC");
    };
    sink.batch(|batch| {
        let mut pending = vec![packet];
        while let Some(packet) = pending.pop() {
            match packet {
                OscPacket::Message(message) => apply(&message, batch),
                OscPacket::Bundle(bundle) => pending.extend(bundle.content.into_iter().rev()),
            }
        }
    });
}

fn apply(message: &OscMessage, batch: &mut Batch) {
    let texts: Vec<String> = message.args.iter().map(text_of).collect();
    let name = message.addr.strip_prefix('/').unwrap_or(&message.addr);
    batch.set(name, &texts.join(" "));
}

/// As text, the single-precision 0.6 stays 0.6, and does not become 0.6000000238.
fn text_of(argument: &OscType) -> String {
    match argument {
        OscType::Float(number) => number.to_string(),
        OscType::Double(number) => number.to_string(),
        OscType::Int(number) => number.to_string(),
        OscType::Long(number) => number.to_string(),
        OscType::Bool(is_on) => is_on.to_string(),
        OscType::String(text) => text.clone(),
        OscType::Char(c) => c.to_string(),
        _ => "(another type)".into(),
    }
}
