using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Kestrel's sockets, each shown to <see cref="OpenConnections"/> before the next is accepted. Middleware would run
/// later, by which time a burst could have taken every file.
/// </summary>
internal sealed class CountedSockets(SocketTransportFactory sockets, OpenConnections open) : IConnectionListenerFactory
{
    public async ValueTask<IConnectionListener> BindAsync(
        EndPoint endpoint,
        CancellationToken cancellationToken = default
    ) => new Listener(await sockets.BindAsync(endpoint, cancellationToken), open);

    private sealed class Listener(IConnectionListener socket, OpenConnections open) : IConnectionListener
    {
        public EndPoint EndPoint => socket.EndPoint;

        public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default)
        {
            var accepted = await socket.AcceptAsync(cancellationToken);
            if (accepted is not null)
            {
                open.Admit(accepted);
            }

            return accepted;
        }

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) =>
            socket.UnbindAsync(cancellationToken);

        public ValueTask DisposeAsync() => socket.DisposeAsync();
    }
}
