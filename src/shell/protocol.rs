//! What the shell and its worker say to each other, as postcard frames on a socket.

use crate::context::Kernel;
use crate::lang::{Source, Span};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::{self, Read, Write};
use std::sync::Arc;

/// The first frame that a worker receives.
#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    pub json: bool,
    pub interactive: bool,
    pub threads: Option<usize>,
    pub seed: u64,
    pub certify: bool,
    pub kernel: Kernel,
    /// In bytes.
    pub memory: Option<u64>,
}

/// A name and its encoded value, which the shell keeps without looking inside.
pub type Binding = (String, Arc<[u8]>);

#[derive(Serialize, Deserialize)]
pub enum Request {
    Restore(Binding),
    Run(Arc<Source>),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Begin(Span),
    Output(String),
    Notice(String),
    Progress(String, usize, usize),
    Bound(Binding),
    /// Ends a run, with its rendered failure if it had one.
    Done(Result<(), String>),
}

pub fn send(mut socket: impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_extend(message, vec![0_u8; 8]).map_err(io::Error::other)?;
    let length = frame.len() as u64 - 8;
    frame[..8].copy_from_slice(&length.to_le_bytes());
    socket.write_all(&frame)
}

pub fn receive<T: DeserializeOwned>(mut socket: impl Read) -> io::Result<T> {
    let mut length = [0; 8];
    socket.read_exact(&mut length)?;
    let (length, mut frame) = (u64::from_le_bytes(length) as usize, Vec::new());
    frame.try_reserve_exact(length)?;
    frame.resize(length, 0);
    socket.read_exact(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
