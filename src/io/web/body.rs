//! The bodies of responses: whole, or fed piece by piece by a task.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fs::File;
use std::io::Read;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use http_body_util::{Either, Full};
use hyper::body::{Bytes, Frame};
use tokio::sync::{broadcast, mpsc, watch};
use tokio::time::timeout;

use super::activity::Activity;
use super::site::Topics;

/// The longest that a stream of events stays silent, so that both ends can tell a dead link.
const KEEP_ALIVE_INTERVAL: Duration = Duration::from_secs(2);
const FILE_PIECE_BYTES: u64 = 64 * 1024;

pub(super) type Body = Either<Full<Bytes>, Stream>;

pub(super) struct Stream {
    pieces: mpsc::Receiver<Bytes>,
    activity: Activity,
}

impl hyper::body::Body for Stream {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let piece = std::task::ready!(self.pieces.poll_recv(context));
        self.activity.touch();
        Poll::Ready(piece.map(|bytes| Ok(Frame::data(bytes))))
    }
}

pub(super) fn whole(bytes: impl Into<Bytes>) -> Body {
    Either::Left(Full::new(bytes.into()))
}

/// The queue holds one piece, so `feed` waits for a slow client and nothing piles up.
fn stream<Feed>(activity: Activity, feed: impl FnOnce(mpsc::Sender<Bytes>) -> Feed) -> Body
where
    Feed: Future<Output = ()> + Send + 'static,
{
    let (client, pieces) = mpsc::channel(1);
    tokio::spawn(feed(client));
    Either::Right(Stream { pieces, activity })
}

/// Server-sent events: every topic at first, then those that have changed since.
pub(super) fn events(mut topics: watch::Receiver<Topics>, activity: Activity) -> Body {
    stream(activity, |client| async move {
        let mut sent = BTreeMap::new();
        while let Ok(room) = client.reserve().await {
            let mut text = Vec::new();
            for (&topic, (version, json)) in topics.borrow_and_update().iter() {
                if sent.insert(topic, *version) != Some(*version) {
                    text.extend(
                        [b"event: ", topic.as_bytes(), b"\ndata: ", json, b"\n\n"].concat(),
                    );
                }
            }
            if text.is_empty() {
                text.extend(b"event: alive\ndata: null\n\n");
            }
            room.send(text.into());
            if let Ok(Err(_closed)) = timeout(KEEP_ALIVE_INTERVAL, topics.changed()).await {
                return;
            }
        }
    })
}

pub(super) fn sound(mut sound: broadcast::Receiver<Bytes>, activity: Activity) -> Body {
    stream(activity, |client| async move {
        while let Ok(room) = client.reserve().await {
            match timeout(KEEP_ALIVE_INTERVAL, sound.recv()).await {
                Ok(Ok(pcm)) => room.send(pcm),
                Ok(Err(broadcast::error::RecvError::Closed)) => return,
                // No station is chosen, or the client has missed some.
                _ => {}
            }
        }
    })
}

/// The first `length` bytes of a file.
pub(super) fn file(file: File, length: u64, activity: Activity) -> Body {
    stream(activity, |client| async move {
        let mut rest = file.take(length);
        while let Ok(room) = client.reserve().await {
            let mut piece = Vec::new();
            match rest.by_ref().take(FILE_PIECE_BYTES).read_to_end(&mut piece) {
                Ok(1..) => room.send(piece.into()),
                // After an error the client sees that the length falls short.
                _ => return,
            }
        }
    })
}
