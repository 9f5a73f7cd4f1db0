//! Connections: how many there may be, and how long one may do nothing.

use std::convert::Infallible;
use std::io;
use std::net::TcpStream;
use std::ops::ControlFlow;
use std::pin::pin;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::task::JoinHandle;

use super::activity::Activity;
use super::guard::{Access, Guard};
use super::routes::Routes;
use super::site::Site;
use crate::io::tcp::Listener;

/// One more closes the one that has done nothing for longest, so silent clients shut no one out.
pub(super) const MAX_CONNECTIONS: usize = 128;
/// For a request's line and headers.
const MAX_HEAD_BYTES: usize = 16 * 1024;
/// A client that neither asks nor reads for this long is dropped.
const IDLE_TIMEOUT: Duration = Duration::from_secs(20);

/// Serves `site` until the program ends.
pub(crate) fn serve(listener: Listener, site: Arc<Site>, access: Access) -> io::Result<()> {
    let routes = Arc::new(Routes { site, guard: Guard::new(access, listener.address().ip()) });
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let tasks = runtime.handle().clone();
    thread::Builder::new().spawn(move || runtime.block_on(std::future::pending::<()>()))?;

    let mut connections: Vec<(JoinHandle<io::Result<()>>, Activity)> = Vec::new();
    listener.spawn(move |stream, _| {
        connections.retain(|(task, _)| !task.is_finished());
        if connections.len() >= MAX_CONNECTIONS {
            connections.sort_by_cached_key(|(_, activity)| activity.last());
            connections.remove(0).0.abort();
        }
        let activity = Activity::new();
        let task = tasks.spawn(converse(stream, Arc::clone(&routes), activity.clone()));
        connections.push((task, activity));
        ControlFlow::Continue(())
    })
}

async fn converse(stream: TcpStream, routes: Arc<Routes>, activity: Activity) -> io::Result<()> {
    stream.set_nonblocking(true)?;
    let stream = TokioIo::new(tokio::net::TcpStream::from_std(stream)?);
    let service = service_fn(|request| async {
        activity.touch();
        Ok::<_, Infallible>(routes.answer(request, activity.clone()).await)
    });
    let connection =
        http1::Builder::new().max_buf_size(MAX_HEAD_BYTES).serve_connection(stream, service);
    let mut connection = pin!(connection);
    while activity.last().elapsed() < IDLE_TIMEOUT {
        let deadline = activity.last() + IDLE_TIMEOUT;
        if let Ok(result) = tokio::time::timeout_at(deadline.into(), &mut connection).await {
            return result.map_err(io::Error::other);
        }
    }
    Ok(())
}
